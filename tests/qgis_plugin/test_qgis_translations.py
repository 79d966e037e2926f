"""Dialogs, logs, errors and reports follow QGIS's language. tests/test_user_text.py checks the catalogues."""

import html
import re
import runpy
from pathlib import Path
from string import Formatter

import pytest
from qgis.core import QgsProcessingException, QgsSettings, QgsVectorLayer
from qgis_helpers import TEMPORARY, Log

from slipscan.algorithms import ALGORITHMS
from slipscan.algorithms.translation import tr, voice_of
from slipscan.core.simulate import simulate, write_point_day
from slipscan.core.simulate.photos import write_flight
from slipscan.i18n import chosen
from slipscan.plugin.stored_models import stored_models
from slipscan.plugin.translation import follow_qgis

CHINESE = re.compile("[\u4e00-\u9fff]")


@pytest.fixture
def switch_to(provider):
    settings = QgsSettings()

    def switch_to(locale):
        settings.setValue("locale/overrideFlag", True)
        settings.setValue("locale/userLocale", locale)
        follow_qgis()
        provider.refreshAlgorithms()

    yield switch_to
    switch_to("en")
    settings.remove("locale")


@pytest.mark.parametrize(("locale", "report"), [("fr_CA", "Rapport"), ("zh-Hans", "报告"), ("zh-Hant", "Report")])
def test_the_language_follows_qgis(switch_to, locale, report):
    switch_to(locale)
    assert tr("Report") == report


def test_no_dialog_has_a_string_that_skips_translation(switch_to):
    switch_to("zh-Hans")
    for algorithm in [*(kind().create() for kind in ALGORITHMS), *stored_models()]:
        texts = [algorithm.displayName(), algorithm.group(), *re.findall("<p>(.*?)</p>", algorithm.shortHelpString())]
        for parameter in algorithm.parameterDefinitions():
            texts += [parameter.description(), parameter.help()]
            if parameter.type() == "enum" and parameter.name() != "SYSTEMS":
                texts += parameter.options()
        if isinstance(algorithm, ALGORITHMS):
            texts += [output.description() for output in algorithm.outputDefinitions()]
        assert [text for text in texts if not CHINESE.search(text)] == [], algorithm.name()


def test_an_error_names_the_field_in_the_users_language(run, switch_to):
    switch_to("fr")
    with pytest.raises(QgsProcessingException, match="« Fichier d'observation » est vide"):
        run("applyslips", SLIPS=QgsVectorLayer("None?field=time:string", "slips", "memory"), CLEANED="TEMPORARY_OUTPUT")


def masked(template):
    """A translation into a language whose only letter is 字."""
    text = ""
    for words, name, spec, conversion in Formatter().parse(template):
        text += re.sub("[A-Za-z]", "字", words).replace("{", "{{").replace("}", "}}")
        if name is not None:
            text += "字" if "|" in spec else f"{{{name}{'!' + conversion if conversion else ''}:{spec}}}"
    return text


def test_no_english_reaches_a_log_or_a_report_untranslated(provider, switch_to, run, rnx2rtkp, tmp_path, monkeypatch):
    """The search of the source cannot follow a text that is put together on its way."""
    flight = simulate(tmp_path / "a", duration_s=60, systems="GE", slips=3, marks=4, outages=1, lost_epochs=1)
    day = write_point_day(tmp_path / "b", count=2, stay_s=120, interval_s=15, systems="GE")
    pair = {"BASE": flight.base, "NAV": flight.nav}
    monkeypatch.setattr(chosen, "translate", masked)
    provider.refreshAlgorithms()
    said = []
    log = Log()
    log.pushInfo = log.pushWarning = log.setProgressText = said.append
    for name, values in {
        "detect": {"INPUT": flight.rover, "CLEANING": 3, **pair},
        "comparemethods": {"INPUT": flight.rover, "SYSTEMS": [0], "OUTPUT": TEMPORARY},
        "scannetwork": {"INPUT": tmp_path / "a"},
        "rtklibcompare": {"ROVER": flight.rover, "EVENTS": flight.marks, **pair},
        "photopositions": {"INPUT": write_flight(flight, tmp_path / "c"), **pair},
        "staticpoints": {"ROVER": day.rover, "BASE": day.base, "NAV": day.nav, "KNOWN_POINTS": day.known_points},
    }.items():
        page = Path(run(name, log, FOLDER=TEMPORARY, REPORT=TEMPORARY, **values)["REPORT"]).read_text("utf-8")
        said += map(html.unescape, re.split("<[^>]*>", re.sub(r"(?s)<(style|pre|script)\b.*?</\1>", "", page)))
    assert sum("字字" in text for text in said) > 200
    assert {text for text in said if re.search(r"\b[A-Za-z][a-z]+ [a-z]{2,}\b", text)} == set()


def test_every_option_of_a_message_has_a_field(provider, checkout):
    texts = runpy.run_path(str(checkout / "scripts" / "translations.py"))["texts"]()
    options = {name for text in texts for name in re.findall(r"{@(\w+)}", text)}
    assert "nav" in options
    assert [name for name in sorted(options) if "`" in voice_of().name_option(name)] == []
