"""Views as pictures, on the screen and in files."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import QBuffer, QIODevice, QPoint, QRect, QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QImage, QPainter, QPaintEvent, QTextOption
from PyQt6.QtSvg import QSvgGenerator
from PyQt6.QtWidgets import QWidget

from gui._context import Context
from gui._theme import SIMULATED_COLOUR, Theme
from hil import InputError
from hil._atomic import write_whole

_PNG_SCALE = 2


def save_picture(
    widget: QWidget, draw: Callable[[QPainter], object], path: Path, simulated: bool
) -> None:
    """Write PNG or SVG, or raise HilError. Simulated data gets a band on top."""
    band = QRect(0, 0, widget.width(), widget.fontMetrics().height() + 8 if simulated else 0)
    size = widget.size() + QSize(0, band.height())
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    device: QImage | QSvgGenerator
    if path.suffix.lower() == ".png":
        device = QImage(size * _PNG_SCALE, QImage.Format.Format_RGB32)
        device.setDevicePixelRatio(_PNG_SCALE)
    elif path.suffix.lower() == ".svg":
        device = QSvgGenerator()
        device.setOutputDevice(buffer)
        device.setResolution(widget.logicalDpiX())
        device.setSize(size)
        device.setViewBox(QRect(QPoint(), size))
    else:
        raise InputError(f"{path}: a plot is saved as .png or .svg")
    painter = QPainter(device)
    try:
        painter.setFont(widget.font())
        painter.save()
        painter.translate(0, band.height())
        draw(painter)
        painter.restore()
        if simulated:
            _draw_mark(painter, band)
    finally:
        painter.end()
    if isinstance(device, QImage):
        device.save(buffer, "PNG")
    write_whole(path, buffer.data().data())


def _draw_mark(painter: QPainter, band: QRect) -> None:
    font = painter.font()
    font.setBold(True)
    painter.setFont(font)
    painter.fillRect(band, QColor(SIMULATED_COLOUR))
    painter.setPen(QColor("black"))
    painter.drawText(band, Qt.AlignmentFlag.AlignCenter, "SIMULATED")


class Picture(QWidget):
    """A view that paints itself in `draw`, on the screen and in a file alike."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.theme = context.theme
        self.theme.changed.connect(self.update)

    def draw(self, painter: QPainter, box: QRectF) -> None:
        raise NotImplementedError

    def export(self, path: Path, simulated: bool) -> None:
        save_picture(self, self._paint, path, simulated)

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
