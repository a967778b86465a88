"""Save what a view shows."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import QBuffer, QIODevice, QRectF, Qt
from PyQt6.QtGui import QImage, QPainter, QPaintEvent, QTextOption
from PyQt6.QtSvg import QSvgGenerator
from PyQt6.QtWidgets import QWidget

from gui._context import Context
from gui._theme import Theme
from hil import InputError

_PNG_SCALE = 2


def save_picture(widget: QWidget, draw: Callable[[QPainter], object], path: Path) -> None:
    """Raises InputError unless the name ends in .png or .svg, and OSError if it is not written."""
    path, buffer = Path(path), QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    device: QImage | QSvgGenerator
    if path.suffix.lower() == ".png":
        device = QImage(widget.size() * _PNG_SCALE, QImage.Format.Format_RGB32)
        device.setDevicePixelRatio(_PNG_SCALE)
    elif path.suffix.lower() == ".svg":
        device = QSvgGenerator()
        device.setOutputDevice(buffer)
        device.setResolution(widget.logicalDpiX())
        device.setSize(widget.size())
        device.setViewBox(widget.rect())
    else:
        raise InputError(f"{path}: a plot is saved as .png or .svg")
    painter = QPainter(device)
    try:
        painter.setFont(widget.font())
        draw(painter)
    finally:
        painter.end()
    if isinstance(device, QImage):
        device.save(buffer, "PNG")
    path.write_bytes(buffer.data().data())


class Picture(QWidget):
    """A view that paints itself in `draw`, on the screen and in a file alike."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.theme = context.theme
        self.theme.changed.connect(self.update)

    def draw(self, painter: QPainter, box: QRectF) -> None:
        raise NotImplementedError

    def export(self, path: Path) -> None:
        save_picture(self, self._paint, path)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            self._paint(painter)

    def _paint(self, painter: QPainter) -> None:
        painter.fillRect(self.rect(), self.theme.colour("base"))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.draw(painter, QRectF(self.rect()).adjusted(10, 8, -10, -8))


def draw_advice(painter: QPainter, box: QRectF, text: str, theme: Theme) -> None:
    """What an empty view says."""
    options = QTextOption(Qt.AlignmentFlag.AlignCenter)
    painter.setPen(theme.colour("muted"))
    painter.drawText(box.adjusted(20, 0, -20, 0), text, options)
