"""Finding a tool and filling in its dialog, also in a QGIS that lacks the modules that our conveniences build on."""

import fnmatch
import re
import sys
import threading
from pathlib import Path
from unittest.mock import MagicMock

import pytest
from qgis.core import QgsApplication, QgsProcessingContext
from qgis.gui import QgsMapCanvas, QgsProcessingToolboxProxyModel
from qgis.PyQt.QtCore import QModelIndex
from qgis_helpers import TEMPORARY, released_model

import slipscan
from slipscan.algorithms.dialogs import suggestions
from slipscan.algorithms.dialogs.notice import Notice
from slipscan.algorithms.parameters import navigation_filter, observation_filter
from slipscan.core.simulate import simulate


@pytest.fixture
def dialog_of(project, qgis_iface, monkeypatch):
    import processing

    for module in ("processing.gui.ParametersPanel", "processing.modeler.ModelerParametersDialog"):
        __import__(module)
        monkeypatch.setattr(f"{module}.iface", None)  # the stand-in has no browser
    monkeypatch.setattr("processing.tools.general.iface", qgis_iface)
    return lambda name, **values: processing.createAlgorithmDialog(f"slipscan:{name}", values)


def found_in_toolbox(word):
    toolbox = QgsProcessingToolboxProxyModel(None, QgsApplication.processingRegistry())
    toolbox.setFilterString(word)

    def under(parent):
        for index in (toolbox.index(row, 0, parent) for row in range(toolbox.rowCount(parent))):
            algorithm = toolbox.toolboxModel().algorithmForIndex(toolbox.mapToSource(index))
            yield from [algorithm.id()] if algorithm else under(index)

    return {name.split(":")[1] for name in under(QModelIndex()) if name.startswith("slipscan:")}


@pytest.mark.parametrize(
    ("word", "wanted", "unwanted"),
    [
        ("drone", "photopositions", "staticpoints"),
        ("geotag", "photopositions", "detect"),
        ("PPK", "photopositions", "phasecode"),
        ("static", "staticpoints", "photopositions"),
        ("RINEX", "detect", None),
    ],
)
def test_the_toolbox_finds_the_right_tool(provider, word, wanted, unwanted):
    assert wanted in found_in_toolbox(word) - {unwanted}
    assert unwanted not in found_in_toolbox(word)


@pytest.mark.parametrize(
    ("kinds", "names"),
    [(observation_filter, "A.DAT a.dat A.OBS A.UBX a.24O a.24d.Z a.tar"), (navigation_filter, "A.NAV a.24N A.SP3")],
)
def test_the_file_picker_lists_what_receivers_write(provider, kinds, names):
    patterns = re.search(r"\((.*?)\)", kinds())[1].split()
    assert all(any(fnmatch.fnmatchcase(name, pattern) for pattern in patterns) for name in names.split())


@pytest.mark.parametrize(
    ("step", "switches"),
    [(0, {}), (1, {"REPAIR": True}), (2, {"REPAIR": True, "CLEAR_FLAGS": True}), (3, {"PRUNE": True})],
)
def test_each_step_of_cleaning_is_its_earlier_switches(run, dialog_of, tmp_path, step, switches):
    sample = simulate(tmp_path, duration_s=90, systems="G", slips=2, outages=2)
    slipscan.clean(sample.rover, tmp_path / "library.obs", **{name.lower(): True for name in switches})
    for values in ({"CLEANING": step}, switches):
        cleaned = run("detect", INPUT=sample.rover, CLEANED=TEMPORARY, **values)["CLEANED"]
        assert Path(cleaned).read_bytes() == (tmp_path / "library.obs").read_bytes()
    shown = dialog_of("detect", INPUT=str(sample.rover), **switches).createProcessingParameters()
    assert shown["CLEANING"] == step
    assert not set(shown) & set(switches)


def test_editing_a_step_of_a_stored_model_keeps_its_repair(dialog_of):
    from processing.modeler.ModelerParametersDialog import ModelerParametersDialog

    model = released_model("cleanthenrtklib", "1.1.0")
    dialog = ModelerParametersDialog(model.childAlgorithm("detect").algorithm(), model, "detect")
    assert [source.staticValue() for source in dialog.createAlgorithm().parameterSources()["CLEANING"]] == [1]


def test_typing_a_path_waits_for_no_search_and_run_does(dialog_of, flight, monkeypatch):
    searched, may_end = [], threading.Event()
    monkeypatch.setattr(suggestions, "nav_beside", lambda path: searched.append(path) or [flight.nav] * may_end.wait(9))
    dialog = dialog_of("rtklibcompare", ROVER=[str(flight.rover)])
    base = dialog.mainWidget().wrappers["BASE"].widget
    for end in range(len(str(flight.base)) + 1):
        base.setFilePath(str(flight.base)[:end])
    may_end.set()
    assert dialog.createProcessingParameters()["NAV"] == [str(flight.nav)]
    assert searched == [str(flight.rover), str(flight.base)]


@pytest.mark.parametrize("name", ["rtklibcompare", "staticpoints", "photopositions", "cleanthenrtklib"])
def test_a_missing_rtklib_is_said_before_the_run(provider, dialog_of, monkeypatch, name):
    monkeypatch.setenv("PATH", "")
    dialog = dialog_of(name)
    accepted, cause = provider.algorithm(name).checkParameterValues({}, QgsProcessingContext())
    assert not accepted
    for text in (cause, dialog.findChild(Notice).text()):
        assert re.search(r"github.com/rtklibexplorer.*Providers .* SlipScan", text)


def test_the_plugin_loads_and_its_dialogs_open_without_processings_classes(provider, dialog_of, flight, monkeypatch):
    from slipscan.plugin.desktop import Desktop

    for ours in ("algorithms.dialogs.dialog", "algorithms.dialogs.widgets", "plugin.results_viewer"):
        monkeypatch.delitem(sys.modules, f"slipscan.{ours}", raising=False)
    for gone in ("gui.AlgorithmDialog", "gui.wrappers", "core.ProcessingResults", "core.ProcessingConfig"):
        monkeypatch.setitem(sys.modules, f"processing.{gone}", None)
    assert type(provider)().load()
    canvas = QgsMapCanvas()
    Desktop(MagicMock(mapCanvas=lambda: canvas, mainWindow=lambda: None)).remove()
    for algorithm in provider.algorithms():
        assert type(dialog_of(algorithm.name())).__name__ == "AlgorithmDialog"
    dialog = dialog_of("detect", INPUT=str(flight.rover))
    assert dialog.createProcessingParameters()["INPUT"] == str(flight.rover)
