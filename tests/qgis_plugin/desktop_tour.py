"""Run by `qgis --code`: opens and runs every dialog, and leaves pictures and tour.json in the folder TOUR_FOLDER."""

import json
import os
import sys
import threading
import traceback
from importlib.util import find_spec
from pathlib import Path

import processing
from processing.core.ProcessingResults import resultsList
from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from processing.modeler.ModelerParametersDialog import ModelerParametersDialog
from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingModelAlgorithm,
    QgsProject,
    QgsVectorLayer,
)
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QGroupBox, QMessageBox, QScrollArea, QTextEdit
from qgis.utils import iface, plugins

from slipscan.algorithms.dialogs.notice import Notice
from slipscan.algorithms.engine_thread import EngineThread
from slipscan.core.simulate import simulate, write_point_day
from slipscan.core.simulate.photos import write_flight
from slipscan.plugin.stored_models import FOLDER as MODELS

FOLDER = Path(os.environ["TOUR_FOLDER"])
seen = {}
on_main_thread = set()
run = EngineThread.run


def watched_run(thread, work):
    on_main_thread.add(threading.current_thread() is threading.main_thread())
    return run(thread, work)


def open_files():
    return [Path(layer.source().split("|")[0]).stem for layer in QgsProject.instance().mapLayers().values()]


def visit(title, name, parameters, cancel=False):
    on_main_thread.clear()
    dialog = processing.createAlgorithmDialog(f"slipscan:{name}", parameters)
    dialog.show()
    yield
    yield
    dialog.grab().save(str(FOLDER / f"{title}-opened.png"))
    for box in dialog.findChildren(QGroupBox):
        box.setProperty("collapsed", False)
    yield
    form = dialog.mainWidget().findChild(QScrollArea)
    hidden_px = form.widget().width() - form.viewport().width()
    form.widget().grab().save(str(FOLDER / f"{title}-form.png"))
    pickers = {picker.defaultRoot() for picker in dialog.findChildren(QgsFileWidget)}
    ended = []
    dialog.algorithmFinished.connect(lambda succeeded, _: ended.append(succeeded))
    dialog.runButton().click()
    if cancel:
        dialog.cancelButton().click()
    while not ended:
        yield
    yield
    yield
    iface.mapCanvas().waitWhileRendering()
    yield
    dialog.grab().save(str(FOLDER / f"{title}-log.png"))
    iface.mainWindow().grab().save(str(FOLDER / f"{title}-map.png"))
    seen[title] = {
        "succeeded": ended[0],
        "hidden_px": hidden_px,
        "notice": dialog.findChild(Notice).text(),
        "on_main_thread": True in on_main_thread,
        "log": dialog.findChild(QTextEdit, "txtLog").toPlainText(),
        "pickers_start_in": sorted(pickers),
        "active_layer": iface.activeLayer() and iface.activeLayer().name(),
        "reports": [result.name for result in resultsList.getResults()],
        "map_width_deg": iface.mapCanvas().extent().width(),
        "layers": {
            layer.name(): layer.renderer() and layer.renderer().type()
            for layer in (node.layer() for node in QgsProject.instance().layerTreeRoot().findLayers())
        },
    }
    dialog.close()


def batch(rows):
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("slipscan:detect")
    dialog = BatchAlgorithmDialog(algorithm, iface.mainWindow())
    panel = dialog.mainWidget()
    while panel.batchRowCount() < len(rows):
        panel.addRow()
    for wrappers, values in zip(panel.wrappers, rows):
        for wrapper in filter(None, wrappers):
            if wrapper.parameterDefinition().name() in values:
                wrapper.setParameterValue(values[wrapper.parameterDefinition().name()], QgsProcessingContext())
    for row, values in enumerate(rows, 1):
        for name in {"OUTPUT", "CLEANED", "REPORT"} & set(values):
            panel.tblParameters.cellWidget(row, panel.parameter_to_column[name]).setValue(values[name])
    panel.checkLoadLayersOnCompletion.setChecked(True)
    dialog.resize(1366, 400)
    dialog.show()
    yield
    dialog.grab().save(str(FOLDER / "batch-dialog.png"))
    dialog.runAlgorithm()
    while not resultsList.getResults()[-1].name.endswith("[summary]"):
        yield
    seen["batch"] = {"layers": open_files(), "log": dialog.findChild(QTextEdit, "txtLog").toPlainText()}
    seen["batch"]["reports"] = [result.name for result in resultsList.getResults()]
    dialog.close()


def review():
    """Clicks a slip with the plugin's tool and sets it to none, then plots another by the layer's own action."""
    layer, canvas, desktop = iface.activeLayer(), iface.mapCanvas(), plugins["slipscan"].desktop
    first, *_, last = layer.getFeatures()
    desktop.plot.trigger()
    pixel = canvas.getCoordinateTransform().transform(first.geometry().asPoint()).toQPointF().toPoint()
    QTest.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=pixel)
    panel = desktop.panel
    while panel.picture.plot.isNull() and find_spec("matplotlib"):
        yield
    QTest.keyClick(panel.action, Qt.Key.Key_N)
    yield
    iface.mainWindow().grab().save(str(FOLDER / "review-map.png"))
    seen["review"] = {"action": layer.getFeature(panel.rows.currentData())["action"], "legible": panel.width() > 500}
    layer.undoStack().undo()
    yield
    yield
    seen["review"]["after_undo"] = panel.action.currentData()
    layer.undoStack().redo()
    layer.commitChanges()
    layer.actions().doActionFeature(layer.actions().defaultAction("Canvas").id(), last)
    seen["review"]["follows_the_action"] = panel.rows.currentData() == last.id()
    rings = panel.ring.numberOfVertices()
    panel.close()
    seen["review"]["rings"] = [rings, panel.ring.numberOfVertices()]


def designer():
    """Opens the step of a stored model that has a list of files, as a double click in the model designer does."""
    model = QgsProcessingModelAlgorithm()
    model.fromFile(str(MODELS / "cleanaboveelevation.model3"))
    dialog = ModelerParametersDialog(model.childAlgorithm("find").algorithm(), model, "find")
    dialog.show()
    yield
    dialog.grab().save(str(FOLDER / "designer-dialog.png"))
    seen["designer"] = [source.parameterName() for source in dialog.createAlgorithm().parameterSources()["NAV"]]
    dialog.close()


def jobs(sample):
    """In a project that has a grid, with the base as a control point and the results beside the inputs."""
    project, day = QgsProject.instance(), write_point_day(FOLDER / "day", interval_s=15, systems="GE")
    flight = write_flight(sample, FOLDER / "drone")
    for name, values in {
        "staticpoints": {"ROVER": [str(day.rover)], "BASE": [str(day.base)], "FIELD_BOOK": str(day.field_book)},
        "photopositions": {"INPUT": str(flight), "BASE": [str(sample.base)]},
    }.items():
        project.clear()
        control = QgsVectorLayer("Point?crs=EPSG:32650&field=height:double", "Control points", "memory")
        base = QgsFeature(control.fields())
        base.setGeometry(QgsGeometry.fromWkt("Point (259150.792 3379088.049)"))
        base.setAttributes([30.0])
        control.dataProvider().addFeature(base)
        project.addMapLayer(control)
        project.setCrs(control.crs())
        yield
        yield from visit(
            name, name, {**values, "BASE_LAYER": control.id(), "BASE_HEIGHT_FIELD": "height", "BASE_HEIGHT": 0}
        )
        seen[name]["crs"] = iface.activeLayer().crs().authid()
        del seen[name]["layers"]["Control points"]


def tour():
    EngineThread.run = watched_run
    iface.mainWindow().resize(1366, 728)
    sample = simulate(FOLDER / "data", duration_s=180, systems="GE", slips=6, marks=36)
    rover, base, nav = str(sample.rover), str(sample.base), [str(sample.nav)]
    yield from visit("detect", "detect", {"INPUT": rover, "REPAIR": True})
    yield from review()
    yield from visit("applyslips", "applyslips", {})
    for name, parameters in {
        "sampledata": {"DURATION": 2},
        "ionosphereresidual": {"INPUT": rover, "REPORT": None},
        "phasecode": {"INPUT": rover, "NAV": nav, "REPORT": None},
        "comparemethods": {"INPUT": [rover], "SYSTEMS": [2]},
        "scannetwork": {"INPUT": str(FOLDER / "data")},
        "rtklibcompare": {"ROVER": rover, "BASE": base, "NAV": nav, "REPAIR": True},
        "cleanaboveelevation": {"INPUT": rover, "NAV": nav},
        "cleanthenrtklib": {"ROVER": rover, "BASE": base, "NAV": nav},
    }.items():
        QgsProject.instance().clear()
        yield from visit(name, name, parameters)
    yield from jobs(sample)
    QgsProject.instance().clear()
    yield from visit("refused", "detect", {"INPUT": nav[0]})
    yield from visit("cancelled", "detect", {"INPUT": rover, "CLEANED": str(FOLDER / "cancelled.obs")}, cancel=True)
    yield from designer()
    first = {"INPUT": rover, "OUTPUT": str(FOLDER / "rover.gpkg"), "CLEANED": str(FOLDER / "rover.obs")}
    second = {"INPUT": base, "NAV": nav, "CLEANED": str(FOLDER / "base.obs"), "REPORT": str(FOLDER / "base.html")}
    yield from batch([first, second])


def finish():
    (FOLDER / "tour.json").write_text(json.dumps(seen, indent=1))
    os._exit(0)


def crash(*error):
    seen["crash"] = "".join(traceback.format_exception(*error))
    finish()


def stop_at_message_box():
    """Nobody would ever close it."""
    box = QApplication.activeModalWidget()
    if isinstance(box, QMessageBox):
        seen["crash"] = box.text()
        finish()


def advance(steps):
    """Takes one step of the tour, and leaves the time between steps to QGIS."""
    try:
        next(steps)
    except StopIteration:
        finish()
    QTimer.singleShot(150, lambda: advance(steps))


sys.excepthook = crash
watchman = QTimer(timeout=stop_at_message_box)
watchman.start(500)
QTimer.singleShot(0, lambda: advance(tour()))
