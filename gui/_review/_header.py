"""Says what is open, and how far it can be trusted."""

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QPalette
from PyQt6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QSizePolicy, QWidget

from gui._context import Context
from gui._safety_bar import simulated_badge
from hil.views import OpenedPath


class Header(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._theme = context.theme
        self._tint = "note tint"
        self.name, self.about = QLabel(), QLabel()
        self.simulated, self.checksums = simulated_badge(), QLabel()
        self.reading = QPushButton("&Read as…")
        self.reading.setToolTip("Give the sample rate, the decimal mark or the time column")
        self.certificate = QPushButton("Ce&rtificate")
        self.data, self.plot = QPushButton("&Export data…"), QPushButton("Export &plot…")
        self.choose = QPushButton("&Open…")
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for label in (self.name, self.simulated, self.checksums, self.about):
            label.setTextFormat(Qt.TextFormat.PlainText)
            row.addWidget(label, int(label is self.about))
        font = self.name.font()
        font.setBold(True)
        self.name.setFont(font)
        self.checksums.setAutoFillBackground(True)
        self.checksums.setContentsMargins(8, 0, 8, 0)
        self.about.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.about.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        for button in (self.reading, self.certificate, self.data, self.plot, self.choose):
            row.addWidget(button)
        self._theme.changed.connect(self._recolour)

    def show_opened(self, opened: OpenedPath) -> None:
        name = opened.path.absolute().name
        self.name.setText(
            self.name.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, 260)
        )
        self.about.setText(_about(opened))
        self.simulated.setVisible(opened.simulated)
        self.checksums.setVisible(opened.run is not None)
        self.checksums.setText("✗ CHECKSUMS FAIL" if opened.faults else "✓ Checksums hold")
        self._tint = "error tint" if opened.faults else "note tint"
        self._recolour()
        self.reading.setVisible(opened.kind == "recording")
        self.certificate.setVisible(opened.run is not None)
        self.certificate.setEnabled(opened.certificate is not None)

    def _recolour(self) -> None:
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.Window, self._theme.colour(self._tint))
        self.checksums.setPalette(palette)


def _about(opened: OpenedPath) -> str:
    if opened.run is None:
        return opened.kind.capitalize()
    manifest = opened.run.manifest
    kind = f"Replay of {manifest.source.folder}, measured" if manifest.source else "Run of"
    if manifest.amends:
        kind = f"Replaces {manifest.amends.number or 'an earlier certificate'}, measured"
    parts = [f"{kind} {manifest.started:%Y-%m-%d %H:%M}", f"method {manifest.plan.analysis.method}"]
    if manifest.state == "unfinished":
        parts.insert(0, "Unfinished")
    if number := manifest.plan.certificate.number:
        parts.append(f"certificate {number}")
    return " · ".join(parts)
