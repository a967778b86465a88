"""Guides a self-calibration of the bench in use, and shows what it found."""

from html import escape
from pathlib import Path

from PyQt6.QtWidgets import (
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from gui._context import Context
from hil import InputError
from hil.acquisition import HookUp
from hil.commissioning.selfcal import Outcome, Programme, plan_selfcal, self_calibrate, summarise
from hil.storage import unused_folder

_JOB = "self-calibrating"
_ABOUT = (
    "The bench measures its ranges against each other, its gain against aperture and its leakage, "
    "and writes a new bench file. The output is off for each change of leads."
)


class SelfCalibrationPanel(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._bench = context, context.bench
        self._programme: Programme | None = None
        self._refusal = self._ending = ""
        self._outdated = False
        self._step = 0
        self.outcome: Outcome | None = None
        self._new_file = self._folder = Path()
        self.guide, self._bar = QTextBrowser(), QProgressBar()
        self._start, self._stop = QPushButton("Self-calibrate…"), QPushButton("Stop")
        self._use = QPushButton("Use the new bench")
        self._lay_out()
        self._start.clicked.connect(self._choose_file)
        self._stop.clicked.connect(self._bench.stop)
        self._use.clicked.connect(lambda: context.open(self._new_file))
        self._bench.changed.connect(self._show_state)
        self._bench.bench_changed.connect(self._forget)
        self._bench.progressed.connect(self._show_progress)
        context.theme.changed.connect(self._show_guide)

    def _lay_out(self) -> None:
        self.guide.setAccessibleName("Self-calibration")
        self._bar.setAccessibleName("Progress of the self-calibration")
        buttons, column = QHBoxLayout(), QVBoxLayout(self)
        column.setContentsMargins(4, 4, 4, 4)
        for widget in (self._start, self._stop, self._use):
            buttons.addWidget(widget)
        buttons.addWidget(self._bar, 1)
        buttons.addStretch()
        column.addLayout(buttons)
        column.addWidget(self.guide, 1)

    def showEvent(self, event: object) -> None:
        """Planning takes a moment, which only those who look here need spend."""
        if self._programme is None:
            self._plan()

    def set_outdated(self, outdated: bool) -> None:
        self._outdated = outdated
        self._show_state()

    def _forget(self) -> None:
        self._programme, self.outcome, self._step, self._ending = None, None, 0, ""
        if self.isVisible():
            self._plan()

    def _plan(self) -> None:
        self._refusal = ""
        try:
            self._programme = plan_selfcal(self._bench.bench)
        except InputError as error:
            self._refusal = f"Not possible: {error}."
        self._show_guide()

    def _choose_file(self) -> None:
        name = f"{self._bench.path.stem if self._bench.path else 'bench'}-selfcal.toml"
        title, kinds = "The new bench file", "Benches (*.toml)"
        self._context.choose_file(self, title, self._begin, kinds=kinds, save_as=name, new=True)

    def _begin(self, new_file: Path) -> None:
        bench, programme = self._bench, self._programme
        if programme is None:
            return
        folder = unused_folder(new_file.parent, f"{new_file.stem}-records")
        like, seed = bench.path, bench.seed if bench.bench.simulated else None

        def work() -> Outcome:
            bench.release()
            return self_calibrate(programme, new_file, folder, bench.operator, like=like, seed=seed)

        if not bench.job:
            bench.hook_up = None
        if bench.start(_JOB, work, self._finished, self._failed):
            self._new_file, self._folder = new_file, folder
            self.outcome, self._step, self._ending = None, 0, ""
            self._bar.setValue(0)
            self._show_guide()

    def _finished(self, outcome: Outcome) -> None:
        self.outcome = outcome
        self._context.say(f"Wrote {self._new_file}.")
        self._show_guide()

    def _failed(self, error: Exception) -> None:
        notes = getattr(error, "__notes__", [])
        self._step, self._ending = 0, " ".join(["It was not finished.", *notes])
        self._show_guide()

    def _show_progress(self, fraction: float, doing: str) -> None:
        if self._bench.job == _JOB:
            self._bar.setValue(round(100 * fraction))

    def _show_state(self) -> None:
        bench = self._bench
        running = bench.job == _JOB
        self._start.setEnabled(bool(self._programme) and not (bench.job or self._outdated))
        self._stop.setVisible(running)
        self._bar.setVisible(running)
        self._use.setVisible(bool(self.outcome))
        if running and bench.hook_up and bench.hook_up.number != self._step:
            self._step = bench.hook_up.number
            self._show_guide()

    def _show_guide(self) -> None:
        if self.outcome:
            parts = self._results(self.outcome)
        elif self._programme:
            parts = [self._toned(self._ending, "warning")]
            if not self._step:
                parts += [_paragraph(_ABOUT), self._toned(self._programme.outline, "muted")]
                parts += [self._toned(f"{text}.", "warning") for text in self._programme.omissions]
            parts += [self._hook_up(stage.hook_up) for stage in self._programme.stages]
        else:
            parts = [self._toned(self._refusal, "warning")]
        self.guide.setHtml("".join(parts))
        self._show_state()

    def _hook_up(self, hook_up: HookUp) -> str:
        """While it runs, only the present step spells out its actions."""
        if hook_up.number < self._step:
            return self._toned(f"✓ {hook_up.heading}", "good")
        if hook_up.number > self._step > 0:
            return self._toned(f"○ {hook_up.heading}", "muted")
        mark = "● " if self._step else ""
        actions = "".join(f"<li>{escape(action)}</li>" for action in hook_up.actions)
        return (
            f'<p style="margin-bottom: 0"><b>{mark}{escape(hook_up.heading)}</b></p>'
            f'<ul style="margin-top: 2px; margin-left: 20px; -qt-list-indent: 0">{actions}</ul>'
        )

    def _results(self, outcome: Outcome) -> list[str]:
        simulated = " No real instrument was measured." if outcome.table.simulated else ""
        files = f"{self._new_file.name} is written, with the raw records in {self._folder}."
        return [
            f"<p><b>Done.{simulated}</b> {escape(files)}</p>",
            *(self._toned(f"⚠ {text}.", "warning") for text in outcome.warnings),
            self._toned(outcome.remarks, "muted"),
            *(
                f"<p><b>{escape(line.subject)}</b><br>{'<br>'.join(map(escape, line.found))}</p>"
                for line in summarise(outcome.table)
            ),
        ]

    def _toned(self, text: str, colour: str) -> str:
        return _paragraph(text, f"color: {self._context.theme.colour(colour).name()}")


def _paragraph(text: str, style: str = "") -> str:
    return f'<p style="{style}">{escape(text)}</p>' if text else ""
