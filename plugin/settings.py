"""The provider's page under Settings > Options > Processing."""

from __future__ import annotations

from qgis.PyQt.QtGui import QIcon

from ..algorithms.settings import RTKLIB_PROGRAM
from ..algorithms.translation import tr


def add_settings(group: str, icon: QIcon) -> None:
    from processing.core.ProcessingConfig import ProcessingConfig, Setting

    ProcessingConfig.settingIcons[group] = icon
    description = tr("RTKLIB's rnx2rtkp program (leave empty to search PATH)")
    ProcessingConfig.addSetting(Setting(group, RTKLIB_PROGRAM, description, "", valuetype=Setting.FILE))
    ProcessingConfig.readSettings()


def remove_settings() -> None:
    from processing.core.ProcessingConfig import ProcessingConfig

    if RTKLIB_PROGRAM in ProcessingConfig.settings:
        ProcessingConfig.removeSetting(RTKLIB_PROGRAM)
