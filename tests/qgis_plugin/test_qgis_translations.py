"""Every string of the plugin has a translation in the ZIP's compiled catalogues."""

import ast
import re
import zipfile

import pytest
from qgis.core import QgsSettings
from qgis.PyQt.QtCore import QCoreApplication, QTranslator

from slipscan.algorithms import ALGORITHMS
from slipscan.algorithms.translation import CONTEXT, tr
from slipscan.plugin import translation
from slipscan.plugin.stored_models import stored_models

SAME_IN_FRENCH = {"Action", "Satellite", "Satellites", "Signal", "Source", "Station", "Stations", "Test"}
CHINESE = re.compile("[\u4e00-\u9fff]")


@pytest.fixture(scope="module")
def catalogues(plugin_zip, tmp_path_factory):
    folder = tmp_path_factory.mktemp("unpacked")
    with zipfile.ZipFile(plugin_zip) as archive:
        archive.extractall(folder)
    return folder / "slipscan" / "i18n"


@pytest.fixture(scope="module")
def strings(checkout):
    """Found with Python's own parser, as pylupdate5 passes over some calls without a word."""
    paths = [*checkout.glob("algorithms/**/*.py"), *checkout.glob("plugin/**/*.py")]
    nodes = (node for path in paths for node in ast.walk(ast.parse(path.read_text("utf-8"))))
    texts = [node.args[0] for node in nodes if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "tr"]
    assert not [text for text in texts if isinstance(text, ast.JoinedStr)], "an f-string cannot be translated"
    return {text.value for text in texts if isinstance(text, ast.Constant)}


@pytest.fixture
def switch_to(catalogues, monkeypatch):
    monkeypatch.setattr(translation, "TRANSLATIONS", catalogues)
    settings, installed = QgsSettings(), []

    def switch_to(locale):
        settings.setValue("locale/overrideFlag", True)
        settings.setValue("locale/userLocale", locale)
        installed.append(translation.install_translator())

    yield switch_to
    settings.remove("locale")
    for translator in filter(None, installed):
        QCoreApplication.removeTranslator(translator)


@pytest.mark.parametrize("language", ["fr", "zh"])
def test_every_string_is_translated_and_keeps_its_placeholders(catalogues, strings, language):
    translator = QTranslator()
    assert translator.load(str(catalogues / f"slipscan_{language}.qm"))
    assert len(strings) > 200
    for text in strings:
        translated = translator.translate(CONTEXT, text)
        assert translated, text
        assert translated != text or (language == "fr" and text in SAME_IN_FRENCH), text
        assert sorted(re.findall(r"{.*?}", translated)) == sorted(re.findall(r"{.*?}", text)), text


@pytest.mark.parametrize(
    ("locale", "report"),
    [
        ("fr", "Rapport"),
        ("fr_CA", "Rapport"),
        ("zh-Hans", "报告"),
        ("zh_CN", "报告"),
        ("zh-Hant", "Report"),
        ("de", "Report"),
    ],
)
def test_the_language_follows_qgis(switch_to, locale, report):
    switch_to(locale)
    assert tr("Report") == report


def test_no_dialog_has_a_string_that_skips_translation(provider, switch_to):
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
