"""The place of the plot in the review panel."""

from __future__ import annotations

from qgis.PyQt.QtCore import QEvent, QSize, Qt, pyqtSignal
from qgis.PyQt.QtGui import QPixmap
from qgis.PyQt.QtWidgets import QLabel, QSizePolicy

USUAL_SIZE, LEAST_SIZE = QSize(540, 420), QSize(340, 260)


class Picture(QLabel):
    """A plot, or a message in its place. The plot is drawn anew for each size, as scaled text cannot be read."""

    resized = pyqtSignal()

    def __init__(self) -> None:
        super().__init__(alignment=Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop, wordWrap=True)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(LEAST_SIZE)
        self.plot = QPixmap()

    def sizeHint(self) -> QSize:
        return USUAL_SIZE

    def heightForWidth(self, width: int) -> int:
        return -1

    def say(self, message: str) -> None:
        self.plot = QPixmap()
        self.clear()
        self.setText(message)

    def show_png(self, png: bytes) -> None:
        self.plot.loadFromData(png)
        self.plot.setDevicePixelRatio(self.devicePixelRatioF())
        self.setPixmap(self.plot)

    def resizeEvent(self, event: QEvent) -> None:
        self.resized.emit()
