"""How a run behaves towards QGIS: its thread, its messages, its manual, and a Python that is too old."""

import ast
import re
import sys
import threading
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from qgis.core import QgsApplication, QgsProcessingException
from qgis.PyQt.QtCore import QUrl
from qgis_helpers import TEMPORARY, Log

import slipscan
from slipscan.algorithms.engine_thread import EngineThread
from slipscan.algorithms.translation import voice_of
from slipscan.core.errors import SlipScanError, located
from slipscan.core.jobs import clean as pipeline
from slipscan.core.messages import joined, option, worded


def test_the_engine_has_its_own_thread_and_the_log_keeps_processings(run, station, monkeypatch):
    engine, logging, detect = set(), set(), pipeline.detect

    def watched(*arguments, **options):
        engine.add(threading.get_ident())
        return detect(*arguments, **options)

    class Watching(Log):
        def pushInfo(self, text):
            logging.add(threading.get_ident())

    monkeypatch.setattr(pipeline, "detect", watched)
    assert run("detect", Watching(), INPUT=station.rover)["SLIP_COUNT"] == 8
    assert logging == {threading.get_ident()}
    assert len(engine - logging) == 1


def test_an_error_in_a_relayed_call_reaches_the_caller():
    thread = EngineThread()
    with pytest.raises(ZeroDivisionError):
        thread.run(lambda: thread.in_qgis(divmod, 1, 0))


def test_cancel_says_so(run, station):
    log = Log(cancel_at=10)
    assert run("detect", log, INPUT=station.rover) == {}
    assert (log.warnings, log.errors) == (["Cancelled."], [])


@pytest.mark.parametrize(
    ("keyword", "shown"),
    [
        ("nav", "“Navigation or SP3 files”"),
        ("base_output", "“Cleaned base”"),
        ("prune", "“Prune”"),
        ("snr_mask_dbhz", "“Signal strength mask (dB-Hz)” (in the tool “Run RTKLIB before and after cleaning”)"),
        ("convbin", "“convbin” under Settings > Options > Processing > Providers > SlipScan"),
    ],
)
def test_a_message_names_fields_and_leaves_file_names_alone(provider, keyword, shown):
    message = located(option(keyword), "/data/a --base {b}.obs")
    assert worded(message, voice_of(provider.algorithm("detect"))) == f"/data/a --base {{b}}.obs: {shown}"


def test_the_engines_thread_speaks_in_the_dialogs_voice(run, station, monkeypatch):
    def refuse(*arguments, **options):
        raise SlipScanError(joined([worded(option("nav")), option("rtcm_date")]))

    monkeypatch.setattr(pipeline, "detect", refuse)
    with pytest.raises(QgsProcessingException, match="“Navigation or SP3 files”, “Date of an RTCM log”"):
        run("detect", INPUT=station.rover)


@pytest.mark.parametrize("extension", ["gpkg", "shp"])
def test_a_file_that_a_layer_has_open_is_refused_before_the_work(run, opened, project, station, tmp_path, extension):
    target = tmp_path / f"held.{extension}"
    opened("detect", INPUT=station.rover, OUTPUT=target)
    log = Log()
    with pytest.raises(QgsProcessingException, match=r"held\..*the layer “(held|Slips)” has it open"):
        run("detect", log, INPUT=station.rover, OUTPUT=target, CLEANED=tmp_path / "clean.obs")
    assert log.shares == []
    assert not (tmp_path / "clean.obs").exists()
    project.clear()
    assert run("detect", INPUT=station.rover, OUTPUT=target)["OUTPUT"] == str(target)


def test_temporary_files_are_named_for_their_run(run, flight):
    result = run("detect", INPUT=flight.rover, REPAIR=True, REPORT=TEMPORARY)
    assert Path(result["REPORT"]).name == "SIMULATED_ROVER_2024-03-12.html"
    assert Path(result["CLEANED"]).name == "simulated-rover-cleaned.obs"


def test_help_opens_a_page_whose_links_all_lead_somewhere(provider):
    def page_of(path, anchor):
        text = path.read_text("utf-8")
        assert not anchor or f'id="{anchor}"' in text, (path, anchor)
        return text

    for algorithm in provider.algorithms():
        url = QUrl(algorithm.helpUrl())
        assert "<h1" in page_of(Path(url.toLocalFile()), url.fragment())
    manual = Path(QUrl(provider.algorithm("detect").helpUrl()).toLocalFile())
    links = [urlsplit(link) for link in re.findall(r'<a href="([^":]*)"', manual.read_text("utf-8"))]
    assert links
    for link in links:
        page_of(manual.with_name(link.path) if link.path else manual, unquote(link.fragment))


def test_python_3_8_is_told_what_it_needs(provider, monkeypatch, capsys):
    registry = QgsApplication.processingRegistry()
    before = len(registry.providers())
    monkeypatch.setattr(sys, "version_info", (3, 8, 10, "final", 0))
    plugin = slipscan.classFactory(None)
    plugin.initGui()
    plugin.unload()
    assert "needs Python 3.9 or later, and this QGIS has Python 3.8" in capsys.readouterr().err
    assert len(registry.providers()) == before


def test_a_second_copy_says_so_and_leaves_the_first_working(provider, capsys):
    plugin = slipscan.classFactory(None)
    plugin.initGui()
    plugin.unload()
    assert "installed twice" in capsys.readouterr().err
    assert QgsApplication.processingRegistry().algorithmById("slipscan:detect")


def test_what_runs_before_that_message_suits_python_3_8(checkout):
    """Only these modules may be imported by then, and they may subscript no built-in type when they are loaded."""
    early = {
        "__init__",
        "core/__init__",
        "core/earlier_paths",
        "core/errors",
        "core/messages",
        "core/version",
        "i18n",
        "i18n/__init__",
    }
    early |= {"plugin/__init__", "plugin/plugin", "plugin/translation"}
    for name in early - {"i18n"}:
        module = ast.parse((checkout / f"{name}.py").read_text("utf-8"), feature_version=(3, 8))
        for statement in module.body:
            if isinstance(statement, ast.ImportFrom) and statement.level:
                imported = (statement.module or statement.names[0].name).replace(".", "/")
                assert (Path(name).parents[statement.level - 1] / imported).as_posix() in early
            elif isinstance(statement, ast.Assign):
                generics = (ast.unparse(node.value) for node in ast.walk(statement) if isinstance(node, ast.Subscript))
                assert not set(generics) & {"dict", "list", "set", "tuple", "type", "Callable"}, name
