"""The estimators side by side."""

from functools import partial

from PyQt6.QtWidgets import QHBoxLayout, QTreeWidgetItem, QVBoxLayout

from estimators import methods
from gui._context import Context
from gui._forms import Choice, Hint
from gui._review._panel import Export, Panel, Selection, channel_entries
from gui._widgets import Remarks, Table, label_for
from hil.views import Trial, compare, export_trials, in_window_words

_HEADINGS = ("Method", "Frequency", "u", "From auto", "Fundamental", "Phase", "Time", "Remarks")
_KEY = (
    "u is the standard uncertainty from the record alone. The fundamental (rms) and its phase are "
    "fitted at each method's frequency. Tick exactly three channels for the three-phase methods."
)


class ComparePanel(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.trials: list[Trial] = []
        self.channel = Choice(letters=16)
        self.table = Table("Estimators", _HEADINGS, range(1, 7))
        self.details, self.remarks = Hint(context, colour="text"), Remarks(context)
        top = QHBoxLayout()
        top.addWidget(label_for("C&hannel", self.channel))
        top.addWidget(self.channel)
        top.addWidget(self.status, 1)
        top.addStretch()
        column = QVBoxLayout(self)
        column.addLayout(top)
        column.addWidget(self.table, 1)
        column.addWidget(self.details)
        column.addWidget(self.remarks)
        column.addWidget(Hint(context, _KEY, "muted"))
        self.channel.currentIndexChanged.connect(lambda: self.select(self.selection))
        self.table.currentItemChanged.connect(self._explain)

    def select(self, selection: Selection | None) -> None:
        super().select(selection)
        self.channel.offer(channel_entries(selection))
        self.trials = []
        self.table.clear()
        self.details.clear()
        self.remarks.show_lines(selection.recording.warnings if selection else ())
        self.status.show_text("Comparing…" if selection else "", "muted")
        if selection is None:
            return
        trials = compare(
            selection.recording,
            self.channel.currentData(),
            selection.span,
            selection.channels,
            selection.nominal,
        )
        found = self.trials

        def work() -> None:
            for trial in trials:
                if self.work.superseded:
                    return
                self.context.post(self._add, found, trial)

        self.work.start(work, self._finish, self.status.show_text)

    def _add(self, found: list[Trial], trial: Trial) -> None:
        if found is not self.trials:
            return
        found.append(trial)
        result = trial.result
        row = self.table.add(
            [
                trial.method,
                _shown(result.frequency, "#.10g", "Hz"),
                _small_hertz(result.u_frequency, ""),
                _small_hertz(None if trial.method == "auto" else trial.difference, "+"),
                _shown(result.fundamental_rms, "#.7g", result.unit),
                _shown(result.phase, "z.4f", "°").replace(" ", ""),
                _shown(trial.seconds and trial.seconds * 1e3, ".1f", "ms"),
                _brief(self._own_remarks(trial)),
            ]
        )
        row.setToolTip(0, methods()[trial.method].summary)
        self.table.fit()
        self.table.setColumnWidth(len(_HEADINGS) - 1, 80)  # it stretches, and so never scrolls

    def _own_remarks(self, trial: Trial) -> list[str]:
        shared = self.selection.recording.warnings if self.selection else ()
        return [in_window_words(remark) for remark in trial.remarks if remark not in shared]

    def _finish(self, _: None) -> None:
        self.status.show_text(self.selection.recording.label if self.selection else "", "muted")
        if self.table.currentItem() is None:
            self.table.setCurrentItem(self.table.topLevelItem(0))
        self.offer(Export("estimators.csv", partial(export_trials, trials=self.trials)), None)

    def _explain(self, row: QTreeWidgetItem | None) -> None:
        if row and self.trials:
            trial = self.trials[self.table.indexOfTopLevelItem(row)]
            lines = [
                f"{trial.method}: {methods()[trial.method].summary}.",
                *self._own_remarks(trial),
            ]
            self.details.setText("\n".join(lines))


def _brief(remarks: list[str]) -> str:
    count = f"({len(remarks)}) " if len(remarks) > 1 else ""
    return count + "; ".join(remarks)


def _small_hertz(value: float | None, sign: str) -> str:
    for scale, unit in ((1.0, "Hz"), (1e3, "mHz"), (1e6, "µHz")):
        if value is None or abs(value) * scale >= 0.9995:
            return _shown(value and value * scale, f"{sign}#.3g", unit)
    return _shown(value and value * 1e9, f"{sign}z.2f", "nHz")


def _shown(value: float | None, style: str, unit: str = "") -> str:
    return "–" if value is None else f"{format(value, style).rstrip('.')} {unit}".strip()
