"""The instruments of the bench in use: their state, the check's findings and the bus log."""

from functools import partial
from html import escape
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import (
    QHBoxLayout,
    QPushButton,
    QTabWidget,
    QTextBrowser,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from gui._bench._log import BusLog
from gui._bench._selfcal import SelfCalibrationPanel
from gui._context import Context
from gui._forms import Hint
from gui._theme import Toned
from gui._words import counted
from hil.commissioning import Finding, check_bench
from instruments.sheets import DigitizerSheet

# From worst to best.
_STATUS = {
    "problem": Toned("✗ Problem", "error"),
    "warning": Toned("⚠ Warning", "warning"),
    "ok": Toned("✓ OK", "good"),
}
_LIVE = "The live check switches the output on, at 5 V and up to 1 A."
_UNCHECKED = (
    "Check examines every instrument with the output off, and says what to do about each problem. "
    "Live check also tries the triggers, wiring and waveforms, at 5 V and up to 1 A."
)


class Instruments(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._bench = context, context.bench
        self.findings: list[Finding] = []
        self._verdict = ""
        self._outdated = False
        self._connect, self._disconnect = QPushButton("&Connect"), QPushButton("D&isconnect")
        self._check, self._live = QPushButton("Chec&k"), QPushButton("&Live check")
        self._acal = QPushButton("ACAL…")
        self._acal.setToolTip("Autocalibrate the meters")
        self._acal.clicked.connect(self._ask_for_acal)
        self._connect.clicked.connect(self._start_connecting)
        self._disconnect.clicked.connect(self._bench.disconnect_bench)
        self._check.clicked.connect(lambda: self._start_check(live=False))
        self._live.clicked.connect(self._ask_for_live_check)
        self._hint = Hint(context, colour="warning")
        self.table, self.report = QTreeWidget(), QTextBrowser()
        self.log, self.tabs = BusLog(self._bench.operator.log), QTabWidget()
        self.selfcal = SelfCalibrationPanel(context)
        self._lay_out()
        self._bench.changed.connect(self._show_state)
        self._bench.progressed.connect(self._progressed)
        self._bench.bench_changed.connect(self._forget)
        context.theme.changed.connect(self._show_findings)
        self._show_findings()

    def _lay_out(self) -> None:
        self.table.setHeaderLabels(["Instrument", "State", "Address and identity"])
        self.table.setRootIsDecorated(False)
        self.table.setAlternatingRowColors(True)
        self.table.setAccessibleName("Instruments")
        self.report.setAccessibleName("Findings")
        self.tabs.addTab(self.report, "Findin&gs")
        self.tabs.addTab(self.selfcal, "Self-calibratio&n")
        self.tabs.addTab(self.log, "&Bus log")
        buttons, column = QHBoxLayout(), QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(buttons)
        for button in (self._connect, self._disconnect, self._check, self._live, self._acal):
            button.setMinimumWidth(button.fontMetrics().horizontalAdvance(button.text()) + 8)
            buttons.addWidget(button)
        column.addWidget(self._hint)
        column.addWidget(self.table)
        column.addWidget(self.tabs, 1)

    def set_outdated(self, outdated: bool) -> None:
        """While the form shows another bench than the one in use, a check would mislead."""
        self._outdated = outdated
        self.selfcal.set_outdated(outdated)
        self._hint.setText("Apply or revert the edits to connect or check." if outdated else "")
        self._show_state()

    def _forget(self) -> None:
        self.findings, self._verdict = [], ""
        self._show_findings()

    def _start_connecting(self) -> None:
        def failed(error: Exception) -> None:
            # The driver's own error knows its instrument.
            fault: Any = error.__cause__
            if getattr(fault, "instrument", "") in self._bench.bench.instruments():
                advice = "Check says what to do about it."
                self._found(Finding("problem", fault.instrument, fault.cause, advice))

        if self._bench.start("connecting", self._bench.session, failed=failed):
            self._forget()

    def _ask_for_live_check(self) -> None:
        self._context.ask(_LIVE, {"Go on": lambda: self._start_check(live=True), "Cancel": None})

    def _with_acal(self) -> list[DigitizerSheet]:
        sheets = [meter.sheet for meter in self._bench.bench.meter]
        return [each for each in sheets if each.function(each.usual_function).autocalibrations]

    def _ask_for_acal(self) -> None:
        sheets = self._with_acal()
        minutes = sum(each.autocalibration_time for each in sheets) / 60
        rest = max(each.rest_after_autocalibration for each in sheets) / 60
        wording = f"ACAL takes about {minutes:.0f} min, with the output off."
        if rest:
            wording += f" Then let the meters rest for {rest:.0f} min."
        start = partial(self._start_check, live=False, acal=True)
        self._context.ask(wording, {"Run ACAL": start, "Cancel": None})

    def _progressed(self, fraction: float, doing: str) -> None:
        if self._bench.job == "checking":
            self._end(escape(f"{doing}…"))

    def _start_check(self, live: bool, acal: bool = False) -> None:
        def work() -> list[Finding]:
            self._bench.release()
            return check_bench(
                self._bench.bench,
                self._bench.operator,
                live=live,
                acal=acal,
                report=lambda finding: self._context.post(self._found, finding),
            )

        unfinished = "The check was not finished."
        if self._bench.start("checking", work, self._checked, lambda _: self._end(unfinished)):
            self.findings = []
            self._end("Checking…")
            self.tabs.setCurrentWidget(self.report)

    def _found(self, finding: Finding) -> None:
        self.findings.append(finding)
        self._show_findings()

    def _checked(self, findings: list[Finding]) -> None:
        statuses = [finding.status for finding in findings]
        counts = {status: statuses.count(status) for status in ("problem", "warning")}
        words = [counted(count, noun) for noun, count in counts.items() if count]
        verdict = ", with ".join(words if counts["problem"] else ["All is well", *words])
        if self._bench.simulated:
            verdict += ". No real instrument was checked"
        self._end(f"{verdict}.")

    def _end(self, verdict: str) -> None:
        self._verdict = verdict
        self._show_findings()

    def _ranked(self) -> list[Finding]:
        return sorted(self.findings, key=lambda finding: list(_STATUS).index(finding.status))

    def _show_findings(self) -> None:
        colour = self._context.theme.colour
        rows = []
        for each in self._ranked():
            status = _STATUS[each.status]
            advice = f"<br><i>{_plain(each.advice)}</i>" if each.advice else ""
            rows.append(
                f'<tr><td style="white-space: pre; color: {colour(status.colour).name()}">'
                f"{status.text}</td><td><b>{escape(each.subject)}</b>: {_plain(each.text)}"
                f"{advice}</td></tr>"
            )
        if rows or self._verdict:
            html = f'<b>{self._verdict}</b><table cellpadding="3">{"".join(rows)}</table>'
        else:
            html = f'<p style="color: {colour("muted").name()}">{_UNCHECKED}</p>'
        self.report.setHtml(html)
        self._show_state()

    def _state(self, name: str, identified: bool) -> Toned:
        bench = self._bench
        if identified and bench.connected:
            return Toned("● Connected", "good")
        if identified and bench.job not in ("", "checking", "connecting", "disconnecting"):
            return Toned("● In use", "good")
        if worst := next((each for each in self._ranked() if each.subject == name), None):
            return _STATUS[worst.status]
        unread = bench.connected and name == "meter under test"
        return Toned("○ Read in runs" if unread else "○ Not connected", "muted")

    def _show_state(self) -> None:
        bench = self._bench
        ready = not (bench.job or self._outdated)
        self._connect.setEnabled(ready and not bench.connected)
        self._disconnect.setEnabled(bench.connected and not bench.job)
        self._check.setEnabled(ready)
        self._live.setEnabled(ready)
        self._acal.setEnabled(ready and bool(self._with_acal()))
        identities = {each.name: each.identity for each in bench.identities}
        self.table.clear()
        for name, entry in bench.bench.instruments().items():
            state, colour = self._state(name, name in identities)
            details = f"{entry.resource or 'No address'}\n{identities.get(name, entry.model)}"
            item = QTreeWidgetItem(self.table, [name, state, details])
            item.setForeground(1, self._context.theme.colour(colour))
            item.setToolTip(2, f"<pre>{escape(details)}</pre>")
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)
        for column in (0, 1):
            self.table.setColumnWidth(column, min(self.table.sizeHintForColumn(column) + 12, 160))
        rows = min(self.table.topLevelItemCount(), 5)
        header = self.table.header()
        margin = (header.sizeHint().height() if header else 0) + 2 * self.table.frameWidth()
        self.table.setFixedHeight(rows * self.table.sizeHintForRow(0) + margin)


def _plain(text: str) -> str:
    return escape(text.replace("`", ""))
