"""Shared by the QGIS tests."""

import os
import zipfile
from pathlib import Path

from qgis.core import (
    QgsDateTimeRange,
    QgsExpression,
    QgsFeatureRequest,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsRenderContext,
    QgsVectorLayer,
    QgsVectorLayerTemporalContext,
)
from qgis.PyQt.QtCore import QDateTime

TEMPORARY = "TEMPORARY_OUTPUT"
FORMATS = ("gpkg", "geojson", "shp")


class Log(QgsProcessingFeedback):
    """Keeps what an algorithm says, and presses Cancel once the bar has passed `cancel_at` per cent."""

    def __init__(self, cancel_at=None):
        super().__init__()
        self.warnings, self.errors, self.shares = [], [], []
        self.progressChanged.connect(self.shares.append)
        if cancel_at is not None:
            self.progressChanged.connect(lambda share: share >= cancel_at and self.cancel())

    def pushWarning(self, text):
        self.warnings.append(text)

    def reportError(self, text, fatalError=False):
        self.errors.append(text)


def released_model(name, release):
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(Path(__file__).with_name(f"released-{name}-{release}.model3")))
    return model


def as_layer(output):
    layer = QgsVectorLayer(str(output), "output") if isinstance(output, (str, os.PathLike)) else output
    assert layer.isValid()
    return layer


def features(output):
    return list(as_layer(output).getFeatures())


def events(slips):
    """The (satellite, time) of each slip of a table."""
    return {(slip.satellite, slip.time) for slip in slips if slip.kind == "slip"}


def layer_events(output):
    return {(row["satellite"], row["time"].toPyDateTime()) for row in features(output) if row["kind"] == "slip"}


def legend(layer):
    return [item.label() for item in layer.renderer().legendSymbolItems()]


def symbols(layer, feature):
    context = QgsRenderContext()
    context.setExpressionContext(layer.createExpressionContext())
    context.expressionContext().setFeature(feature)
    renderer = layer.renderer().clone()
    renderer.startRender(context, layer.fields())
    found = [symbol.clone() for symbol in renderer.symbolsForFeature(feature, context)]
    renderer.stopRender(context)
    return found


def map_tip(layer):
    context = layer.createExpressionContext()
    context.setFeature(features(layer)[0])
    return QgsExpression.replaceExpressionText(layer.mapTipTemplate(), context)


def shown_between(layer, start, end):
    context = QgsVectorLayerTemporalContext()
    context.setLayer(layer)
    frame = QgsDateTimeRange(QDateTime(start), QDateTime(end), True, False)
    condition = layer.temporalProperties().createFilterString(context, frame)
    return list(layer.getFeatures(QgsFeatureRequest().setFilterExpression(condition)))


def with_header(source, target, label, content):
    """A copy of a RINEX file in which one header record has other content."""
    lines = source.read_bytes().split(b"\n")
    (at,) = [at for at, line in enumerate(lines) if line[60:].strip() == label.encode()]
    lines[at] = content.encode().ljust(60) + label.encode()
    target.write_bytes(b"\n".join(lines))
    return target


def fresh_profile(plugin_zip, folder, more_settings=""):
    """Installs the ZIP in a new profile. Gives the environment of a stock QGIS, which sees no pip package of ours."""
    profile = folder / "profiles" / "default"
    with zipfile.ZipFile(plugin_zip) as archive:
        archive.extractall(profile / "python" / "plugins")
        (name,) = [Path(entry).parent for entry in archive.namelist() if entry.endswith("metadata.txt")]
    (profile / "QGIS").mkdir()
    (profile / "QGIS" / "QGIS3.ini").write_text(
        f"[PythonPlugins]\n{name}=true\nprocessing=true\n"
        # The rest keeps QGIS 3.22 to 3.40 off the network.
        "[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\nhttpsfeedqgisorg\\disabled=true\n"
        "[fonts]\ndownloadMissingFonts=false\n"
        "[app]\nnews-feed\\items\\httpsfeedqgisorg\\disabled=true\n"
        "[qgis]\ncheckVersion=false\nallowVersionCheck=false\n"
        "[plugin-manager]\nautomatically-check-for-updates=false\n" + more_settings
    )
    return {"PATH": "/usr/bin:/bin", "HOME": str(folder), "LANG": "C.UTF-8", "QGIS_CUSTOM_CONFIG_PATH": str(folder)}
