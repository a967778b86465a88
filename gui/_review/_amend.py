"""Reissues a run's certificate with corrected details, conditions or limits."""

from pathlib import Path

from PyQt6.QtGui import QShowEvent
from PyQt6.QtWidgets import QHBoxLayout, QLineEdit, QTabWidget, QVBoxLayout

from gui._context import Context
from gui._forms import Hint
from gui._messenger import is_expected
from gui._review._listener import Listener
from gui._review._panel import Panel
from gui._run import CertificateTab, LimitsTab, PlanDraft, plan_of
from gui._widgets import button, label_for
from hil.runs import amend_run
from hil.storage import RunFolder, unused_folder

_ABOUT = (
    "Correct what is wrong, and give a new number. The new certificate names the one that it "
    "replaces, and the reason. Measured data never changes, and this run stays untouched."
)


class AmendPanel(Panel):
    """Its forms are made when it is first shown."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.running = False
        self._run: RunFolder | None = None
        self.draft: PlanDraft | None = None
        self._written = Path()
        self.reason, self.tabs = QLineEdit(), QTabWidget()
        self.reason.setPlaceholderText("As printed, such as: The customer's name was misspelt.")
        self.start = button("Issue the amen&dment", self._start)
        self.result = button("Open the ne&w run", lambda: context.open(self._written))
        self.result.hide()
        row, column = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(label_for("Reaso&n", self.reason))
        row.addWidget(self.reason, 1)
        row.addWidget(self.start)
        row.addWidget(self.result)
        column.setContentsMargins(0, 6, 0, 2)
        column.addWidget(Hint(context, _ABOUT, "muted"))
        column.addLayout(row)
        column.addWidget(self.status)
        column.addWidget(self.tabs, 1)

    def set_run(self, run: RunFolder) -> None:
        self._run = run
        self.reason.clear()
        self.status.clear()
        self.result.hide()
        self.start.setEnabled(not self.running)
        if self.draft:
            self.draft.replace(run.manifest.plan, None)

    def showEvent(self, event: QShowEvent | None) -> None:
        if self._run and not self.draft:
            self.draft = PlanDraft(self._run.manifest.plan, None)
            self.tabs.addTab(CertificateTab(self.context, self.draft), "Details and conditions")
            self.tabs.addTab(LimitsTab(self.context, self.draft), "Limits")

    def _start(self) -> None:
        if not (self._run and self.draft):
            return
        source, data, reason = self._run.path.absolute(), self.draft.snapshot(), self.reason.text()
        if not reason.strip():
            self.status.show_text("Give the reason, which the new certificate prints.")
            self.reason.setFocus()
            return

        def work() -> Path:
            out = unused_folder(source.parent, f"{source.name}-amended")
            amend_run(source, plan_of(data), reason.strip(), out, Listener(self.context))
            return out

        self._set_running(True)
        self.status.show_text("Writing the certificate…", "muted")
        self.context.in_background(work, lambda out: self._done(source, data, out), self._failed)

    def _set_running(self, running: bool) -> None:
        self.running = running
        for widget in (self.start, self.tabs):
            widget.setEnabled(not running)

    def _done(self, source: Path, data: dict[str, object], out: Path) -> None:
        self._set_running(False)
        self.context.say(f"The amended certificate is in {out}.")
        if self.draft and self._run and self._run.path.absolute() == source:
            self._written, self.draft.saved = out, data
            self.status.show_text(f"Issued, in {out}.", "good")
            self.start.setEnabled(False)  # a further correction amends the new one
            self.result.show()

    def _failed(self, error: Exception) -> None:
        self._set_running(False)
        self.status.show_text(self.context.explain(error))
        if not self.isVisible() or not is_expected(error):
            self.context.fail(error)
