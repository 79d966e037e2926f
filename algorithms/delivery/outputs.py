"""The outputs of one run. They appear together when it succeeds, and not at all when it fails or is cancelled."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingOutputHtml,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFileDestination,
    QgsProcessingUtils,
    QgsProperty,
    QgsVectorFileWriter,
)

from ...core.errors import PathLike, SlipScanError
from ...core.files.output import check_output, move_with_outputs, whole_path
from ...core.messages import Message
from ...core.progress import Progress, silent
from ..layers.layer import Layer
from ..titles import file_stem
from .open_files import place_of
from .presenting import present_layer, report_titles
from .sinks import stale_companions, write_layer

# "memory:", "ogr:dbname=...", "postgres://..." or a layer within a file. A drive letter is too short to match.
NOT_A_PLAIN_FILE = re.compile(r"^\w{2,}:|\|")


class Outputs(ExitStack):
    """The run writes inside one `outputs_together`, which holds back its files, its layers and its folder."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: Mapping[str, Any],
        context: QgsProcessingContext,
        open_files: Mapping[str, str],
    ) -> None:
        super().__init__()
        self._open_files = open_files
        self._title: str = algorithm.displayName()
        self._borrowed: dict[str, Layer] = {}
        self._algorithm, self._parameters, self._context = algorithm, dict(parameters), context
        self._targets: dict[str, Path] = {}  # of the outputs that are plain files
        self._written: dict[str, str] = {}
        self._inputs: list[PathLike | None] = []
        self._layers: dict[str, Layer] = {}
        for definition in algorithm.destinationParameterDefinitions():
            if isinstance(definition, QgsProcessingParameterFileDestination):
                target = algorithm.parameterAsFileOutput(parameters, definition.name(), context)
            elif isinstance(definition, QgsProcessingParameterFeatureSink):
                target = self._layer_file(definition.name())
            else:
                continue
            if target:
                self._targets[definition.name()] = Path(target)

    def wants(self, name: str) -> bool:
        return name in self._targets or bool(self._destination(name))

    def target(self, name: str) -> Path | None:
        return self._targets.get(name)

    def require(self, name: str) -> None:
        """Write a file output that was skipped too, as a temporary one."""
        if name not in self._targets:
            self._parameters[name] = QgsProcessing.TEMPORARY_OUTPUT
            self._targets[name] = Path(self._algorithm.parameterAsFileOutput(self._parameters, name, self._context))

    def name_run(self, title: str) -> None:
        """Name the group of the layers, and the report."""
        self._title = title
        self.name_temporary("REPORT", file_stem(title))

    def name_temporary(self, name: str, stem: str) -> None:
        """Give a file that the user left temporary a name that tells it from other runs'."""
        is_temporary = name in self._targets and self._destination(name) == QgsProcessing.TEMPORARY_OUTPUT
        if is_temporary and stem and name not in self._written:
            self._targets[name] = self._targets[name].with_name(stem + self._targets[name].suffix)

    def check(self, inputs: Iterable[PathLike | None]) -> None:
        """Refuse, before the work, outputs that cannot be written or would replace an input or each other."""
        self.protect(inputs)
        seen = set()
        for target in self._targets.values():
            if target.exists() and not target.is_file():
                raise SlipScanError(Message("cannot write: it is not an ordinary file"), target)
            place = place_of(target)
            if place in self._open_files and target.exists():
                cause = Message(
                    "cannot write: the layer “{layer}” has it open. Remove that layer, or choose another name",
                    layer=self._open_files[place],
                )
                raise SlipScanError(cause, target)
            if place in seen:
                raise SlipScanError(Message("two outputs have this name: give each its own file"), target)
            seen.add(place)

    def protect(self, inputs: Iterable[PathLike | None]) -> None:
        """Refuse to replace inputs that only the work has found, such as the files of a folder."""
        self._inputs += inputs
        for target in self._targets.values():
            check_output(target, self._inputs)

    def file(self, name: str) -> Path:
        """Where to write the file output `name`."""
        self._written[name] = str(self._targets[name])
        return self._targets[name]

    def add_layer(self, name: str, layer: Layer) -> None:
        """Add layers from the bottom of the map up. The rows are read by `write_layers`, if the user asked for them."""
        if self.wants(name):
            self._layers[name] = layer

    def present_input(self, identifier: str, layer: Layer) -> None:
        """Style a layer that an earlier step of a model made, if the model is going to open it."""
        self._borrowed[identifier] = layer

    def write_layers(self, progress: Progress) -> None:
        for name in filter(self._targets.__contains__, self._layers):
            target = self.file(name)
            with whole_path(target, self._inputs) as draft:
                try:
                    self._write(name, {name: _redirected(draft)}, draft, progress)
                except SlipScanError as error:
                    raise type(error)(error.cause, error.path and target) from error
            for companion in stale_companions(Path(os.path.realpath(target))):
                move_with_outputs(companion, None)
        progress(1.0)  # the last chance to cancel: a database table cannot be taken back
        for name in self._layers:
            if name not in self._targets:
                self._written[name] = self._write(name, self._parameters, None, silent)

    def present(self) -> dict[str, str]:
        """Once the files are in place: have the layers opened and styled, and return the outputs' values."""
        for name, layer in self._layers.items():
            if name in self._targets:
                self._open_file(name, self._written[name])
            present_layer(layer, self._written[name], self._title, self._context)
        for identifier, layer in self._borrowed.items():
            if self._context.willLoadLayerOnCompletion(identifier):
                present_layer(layer, identifier, self._title, self._context)
        return self._written

    def name_reports(self, results: Mapping[str, Any]) -> None:
        for output in self._algorithm.outputDefinitions():
            if isinstance(output, QgsProcessingOutputHtml) and results.get(output.name()):
                report_titles[results[output.name()]] = self._title

    def _open_file(self, name: str, path: str) -> None:
        """Ask QGIS to open a layer's file if the user ticked that box, which the draft was kept from."""
        destination = self._parameters[name]
        project = getattr(destination, "destinationProject", None)
        if project is not None:
            title = destination.destinationName or self._algorithm.parameterDefinition(name).description()
            details = QgsProcessingContext.LayerDetails(title, project, name, QgsProcessingUtils.LayerHint.Vector)
            self._context.addLayerToLoadOnCompletion(path, details)

    def _write(self, name: str, parameters: Mapping[str, Any], path: Path | None, progress: Progress) -> str:
        return write_layer(self._layers[name], self._algorithm, parameters, name, self._context, path, progress)

    def _destination(self, name: str) -> str:
        """Empty for a layer that is skipped, as in a blank cell of the batch dialog."""
        value = self._parameters.get(name)
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        if isinstance(value, QgsProperty):
            value = value.valueAsString(self._context.expressionContext())[0]
        return str(value or "")

    def _layer_file(self, name: str) -> str:
        """The plain file that a layer output names; empty for a temporary layer, a database or an append."""
        value, text = self._parameters.get(name), self._destination(name)
        appends = isinstance(value, QgsProcessingOutputLayerDefinition) and value.useRemapping()
        if appends or text in ("", QgsProcessing.TEMPORARY_OUTPUT) or NOT_A_PLAIN_FILE.search(text):
            return ""
        known = QgsVectorFileWriter.driverForExtension(Path(text).suffix.lstrip(".").lower())
        return text if known else f"{text}.gpkg"


def _redirected(draft: Path) -> QgsProcessingOutputLayerDefinition:
    redirected = QgsProcessingOutputLayerDefinition(str(draft))
    redirected.createOptions = {"fileEncoding": "UTF-8"}
    return redirected
