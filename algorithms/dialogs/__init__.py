"""What the algorithms add to the dialogs of Processing. Only the desktop imports its modules."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingAlgorithm


def own_dialog(algorithm: QgsProcessingAlgorithm, parent: Any) -> Any:
    """None, for which QGIS shows its usual dialog, if a later QGIS lacks the class that ours builds on."""
    try:
        from .dialog import Dialog
    except ImportError:
        return None
    return Dialog(algorithm.create(), parent=parent)
