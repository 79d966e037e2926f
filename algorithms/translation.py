"""How the plugin speaks: in QGIS's language, and with the dialogs' fields for the options that a message refers to."""

from __future__ import annotations

from qgis.core import QgsApplication, QgsProcessingAlgorithm

from ..core.messages import Voice, keyword, without_unit
from ..i18n import chosen

PROVIDER_ID = "slipscan"
MAIN_TOOLS = ("detect", "rtklibcompare")
# The fields that can stand for a library keyword, best first. Any other field is named like its keyword.
FIELDS_OF_OPTION = {
    "base_output": ("CLEANED_BASE",),
    "clear_flags": ("CLEAR_FLAGS", "CLEANING"),
    "prune": ("PRUNE", "CLEANING"),
    "repair": ("REPAIR", "CLEANING"),
    "folders": ("INPUT",),
    "rovers": ("ROVER",),
    "output": ("CLEANED",),
    "rover": ("ROVER", "INPUT"),
    "source": ("INPUT", "ROVER"),
}
PROGRAM_OF_OPTION = {"program": "rnx2rtkp", "convbin": "convbin"}


def tr(text: str) -> str:
    """For labels and help. Give it a literal, which scripts/translations.py collects, and `format` the result."""
    return chosen.translate(text)


def voice_of(algorithm: QgsProcessingAlgorithm | None = None) -> Voice:
    """An option that this algorithm lacks is named with a tool that has it, if possible a main one."""
    provider = QgsApplication.processingRegistry().providerById(PROVIDER_ID)
    tools = sorted(provider.algorithms(), key=lambda tool: tool.name() in MAIN_TOOLS) if provider else []
    elsewhere = {
        field.name(): tr("“{0}” (in the tool “{1}”)").format(field.description(), tool.displayName())
        for tool in tools
        for field in tool.parameterDefinitions()
    }
    own = algorithm.parameterDefinitions() if algorithm else ()
    here = {field.name(): tr("“{0}”").format(field.description()) for field in own}

    def name_option(option: str) -> str:
        if option in PROGRAM_OF_OPTION:
            setting = tr("“{0}” under Settings > Options > Processing > Providers > SlipScan")
            return setting.format(PROGRAM_OF_OPTION[option])
        names = FIELDS_OF_OPTION.get(option, (without_unit(option).upper(),))
        return next((known[name] for known in (here, elsewhere) for name in names if name in known), keyword(option))

    return Voice(name_option, tr, chosen.language)
