"""Dialogs, logs, errors and reports follow QGIS's language. tests/test_user_text.py checks the catalogues."""

import re
import runpy

import pytest
from qgis.core import QgsProcessingException, QgsSettings, QgsVectorLayer

from slipscan.algorithms import ALGORITHMS
from slipscan.algorithms.translation import tr, voice_of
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


def test_every_option_of_a_message_has_a_field(provider, checkout):
    texts = runpy.run_path(str(checkout / "scripts" / "translations.py"))["texts"]()
    options = {name for text in texts for name in re.findall(r"{@(\w+)}", text)}
    assert "nav" in options
    assert [name for name in sorted(options) if "`" in voice_of().name_option(name)] == []
