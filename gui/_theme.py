"""Light and dark themes, with colours that colour-blind users can tell apart."""

from typing import NamedTuple

from PyQt6.QtCore import QObject, QSettings, Qt
from PyQt6.QtGui import QColor, QGuiApplication, QPalette
from PyQt6.QtWidgets import QApplication

from gui._qt import Signal

CHOICES = ("system", "light", "dark")
SIMULATED_COLOUR = "#CC79A7"

# After Okabe and Ito. Meaning is always given in words or shapes too.
_SERIES = {
    False: ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#B07A00", "#3A3A3A"),
    True: ("#56B4E9", "#E69F00", "#2FC49A", "#E08FBC", "#F0E442", "#D0D0D0"),
}
_NAMED = {
    # name: (light, dark)
    "window": ("#F2F3F5", "#26282C"),
    "base": ("#FFFFFF", "#1B1C1F"),
    "stripe": ("#F5F7FA", "#23252A"),
    "button": ("#FAFAFB", "#383B41"),
    "text": ("#1B1C1F", "#E8E9EB"),
    "muted": ("#62666D", "#A3A7AE"),
    "disabled": ("#9A9EA5", "#74787F"),
    "accent": ("#0072B2", "#2B7FB8"),
    "good": ("#00649C", "#6EC1F0"),
    "warning": ("#8A5A00", "#F0B84A"),
    "error": ("#B3380A", "#FF9466"),
    "note tint": ("#DDECF7", "#1F3A4D"),
    "warning tint": ("#FBEFCF", "#4A3B14"),
    "error tint": ("#FADDD0", "#56281A"),
}
_Role = QPalette.ColorRole
_ROLES = {
    "window": (_Role.Window,),
    "base": (_Role.Base, _Role.ToolTipBase),
    "stripe": (_Role.AlternateBase,),
    "button": (_Role.Button,),
    "text": (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText),
    "muted": (_Role.PlaceholderText,),
    "accent": (_Role.Highlight, _Role.Accent),
    "good": (_Role.Link,),
}


class Toned(NamedTuple):
    """Words, and the name of their colour in the theme."""

    text: str
    colour: str


class Theme(QObject):
    changed = Signal()

    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        self._settings = settings
        QApplication.setStyle("Fusion")
        self.choose(str(settings.value("theme", "system")))

    def choose(self, choice: str) -> None:
        self.choice = choice if choice in CHOICES else "system"
        self._settings.setValue("theme", self.choice)
        hints = QGuiApplication.styleHints()
        system_is_dark = hints is not None and hints.colorScheme() == Qt.ColorScheme.Dark
        self.dark = system_is_dark if self.choice == "system" else self.choice == "dark"
        palette = QPalette(self.colour("button"), self.colour("window"))
        for name, roles in _ROLES.items():
            for role in roles:
                palette.setColor(role, self.colour(name))
        palette.setColor(_Role.HighlightedText, QColor("white"))
        for role in (*_ROLES["text"], *_ROLES["muted"]):
            palette.setColor(QPalette.ColorGroup.Disabled, role, self.colour("disabled"))
        QApplication.setPalette(palette)
        if self.dark:
            # Fusion outlines a tick box in a darker window colour, which would vanish here.
            palette.setColor(_Role.Window, self.colour("muted"))
            for kind in ("QCheckBox", "QRadioButton"):
                QApplication.setPalette(palette, kind)
        self.changed.emit()

    def colour(self, name: str) -> QColor:
        """A colour by its use: "text", "base", "muted", "good", "warning", "error" and so on."""
        return QColor(_NAMED[name][self.dark])

    def series(self, index: int) -> QColor:
        """The colour of a plot's curve."""
        colours = _SERIES[self.dark]
        return QColor(colours[index % len(colours)])
