"""A few words beside a field."""

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QPalette
from PyQt6.QtWidgets import QLabel

from gui._context import Context


class Hint(QLabel):
    """Plain text that wraps, in a colour of the theme. It takes no room while empty."""

    def __init__(self, context: Context, text: str = "", colour: str = "error") -> None:
        super().__init__()
        self._theme, self._colour = context.theme, colour
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self._theme.changed.connect(self._recolour)
        self._recolour()
        self.setText(text)

    def setText(self, text: str | None) -> None:
        super().setText(text)
        # Showing a widget that has no parent yet would open it as a window.
        if not text or self.parent():
            self.setVisible(bool(text))
        else:
            self.setAttribute(Qt.WidgetAttribute.WA_WState_ExplicitShowHide, False)

    def clear(self) -> None:
        self.setText("")

    def show_text(self, text: str, colour: str = "error") -> None:
        """`colour` is a name of the theme's, such as "error", "warning" or "muted"."""
        if colour != self._colour:
            self._colour = colour
            self._recolour()
        self.setText(text)

    def _recolour(self) -> None:
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.WindowText, self._theme.colour(self._colour))
        self.setPalette(palette)
