"""The provider's page under Settings > Options > Processing."""

from __future__ import annotations

from qgis.PyQt.QtGui import QIcon

from ..algorithms.settings import CONVBIN_PROGRAM, RTKLIB_PROGRAM
from ..algorithms.translation import tr


def add_settings(group: str, icon: QIcon) -> None:
    from processing.core.ProcessingConfig import ProcessingConfig, Setting

    ProcessingConfig.settingIcons[group] = icon
    programs = {
        RTKLIB_PROGRAM: tr("rnx2rtkp: RTKLIB's program for positions (empty: search for it)"),
        CONVBIN_PROGRAM: tr("convbin: RTKLIB's program for raw logs (empty: search for it)"),
    }
    for name, description in programs.items():
        ProcessingConfig.addSetting(Setting(group, name, description, "", valuetype=Setting.FILE))
    ProcessingConfig.readSettings()


def remove_settings() -> None:
    from processing.core.ProcessingConfig import ProcessingConfig

    for name in {RTKLIB_PROGRAM, CONVBIN_PROGRAM} & set(ProcessingConfig.settings):
        ProcessingConfig.removeSetting(name)
