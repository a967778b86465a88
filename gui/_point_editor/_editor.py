"""Edits one point, and checks it against the bench at every key."""

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QApplication, QFrame, QScrollArea, QTabWidget, QVBoxLayout, QWidget

from gui._context import Context
from gui._forms import Hint, format_number
from gui._point_editor._form import Data, Form
from gui._point_editor._sampling import SamplingForm
from gui._point_editor._source import SourceForm
from gui._point_editor._summary import SummaryLabel
from gui._qt import Signal
from hil.acquisition import ImpossibleSetting
from hil.captures import Summary, build_point, summarise
from hil.config import Analysis, Capture, Point

_TITLES = ("Source", "Sampling")


class PointEditor(QWidget):
    """`summary` is None while the settings are impossible, and `problem` then says why.

    `edited` follows the operator's changes, and `checked` every check, whatever its cause.
    """

    edited = Signal()
    checked = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self.summary: Summary | None = None
        self.problem: ImpossibleSetting | None = None
        self.analysis, self._defaults = Analysis(), Capture()
        self._kept: Data = {}
        self.source, self.sampling = SourceForm(context), SamplingForm(context)
        self._forms: tuple[Form, ...] = (self.source, self.sampling)
        self._areas = [_scrolling(form) for form in self._forms]
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Settings")
        for form, area, title in zip(self._forms, self._areas, _TITLES, strict=True):
            self.tabs.addTab(area, title)
            form.edited.connect(self._edited)
        self._figures, self._remark = SummaryLabel(context), Hint(context)
        self._shown: Hint | None = None
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        column.addWidget(self.tabs, 1)
        column.addWidget(self._figures)
        column.addWidget(self._remark)
        self.tabs.currentChanged.connect(self._remark_on_problem)
        context.bench.bench_changed.connect(self._follow_bench)

    def set_point(self, point: Point) -> None:
        self._kept = point.model_dump(include={"limits"})
        self.source.set_point(point)
        self.sampling.set_capture(point.capture)
        self._check()

    def set_defaults(self, capture: Capture, analysis: Analysis) -> None:
        """The plan's own settings, which stand wherever the point gives none."""
        self._defaults, self.analysis = capture, analysis
        self._check()

    def point(self) -> Point:
        """The point as typed, which the bench may yet refuse. Raises InputError if it is none."""
        return build_point(self.source.data() | {"capture": self.sampling.data()} | self._kept)

    def reveal_problem(self) -> None:
        """Bring the field at fault into view."""
        if place := self._place():
            index, key = place
            self.tabs.setCurrentIndex(index)
            self.source.reveal(key)
            QTimer.singleShot(0, self._scroll_to_problem)

    def _scroll_to_problem(self) -> None:
        if place := self._place():
            self._areas[place[0]].ensureWidgetVisible(self._shown, 0, 0)

    def _follow_bench(self) -> None:
        self.source.follow_bench()
        self._check()

    def _edited(self) -> None:
        self._check()
        QTimer.singleShot(0, self._keep_focus_in_view)
        self.edited.emit()

    def _keep_focus_in_view(self) -> None:
        area, focus = self._areas[self.tabs.currentIndex()], QApplication.focusWidget()
        if focus and QWidget.isAncestorOf(area, focus):
            if self._shown and self._shown.isVisible():
                area.ensureWidgetVisible(self._shown, 0, 0)
            area.ensureWidgetVisible(focus, 0, 8)

    def _check(self) -> None:
        self.summary = self.problem = None
        try:
            bench = self._context.bench.bench
            self.summary = summarise(self.point(), bench, self.analysis, self._defaults)
        except ImpossibleSetting as error:
            self.problem = error.with_traceback(None)
        self._figures.show_summary(self.summary)
        self._suggest()
        place = self._place()
        hint = self._forms[place[0]].hints[place[1]] if place else None
        if self._shown and self._shown is not hint:
            self._shown.clear()
        if hint:
            hint.show_text(str(self.problem))
        self._shown = hint
        for index, title in enumerate(_TITLES):
            self.tabs.setTabText(index, f"{title} (!)" if place and place[0] == index else title)
        self._remark_on_problem()
        self.checked.emit()

    def _remark_on_problem(self) -> None:
        if self.summary:
            self._remark.show_text("\n".join(self.summary.warnings[:2]), "warning")
        elif self._shown and QWidget.isVisibleTo(self._shown, self):
            self._remark.show_text("No figures until the setting above is mended.", "muted")
        else:
            self._remark.show_text(str(self.problem or ""))

    def _suggest(self) -> None:
        if not self.summary:
            self.sampling.suggest()
            return
        step = self.summary.step
        apertures = dict.fromkeys(format_number(each.aperture, -6) for each in self.summary.meters)
        self.sampling.suggest(
            sample_rate=f"{step.sample_rate:.10g}",
            samples=str(step.samples),
            repeats=str(step.repeats),
            aperture=", ".join(apertures),
        )

    def _place(self) -> tuple[int, str] | None:
        """The form, and its nearest hint's key, for the setting at fault."""
        key = self.problem.setting if self.problem else ""
        while key:
            for index, form in enumerate(self._forms):
                if key in form.hints:
                    return index, key
            key = key.rpartition(".")[0]
        return None


def _scrolling(form: Form) -> QScrollArea:
    body = QWidget()
    column = QVBoxLayout(body)
    column.setContentsMargins(8, 8, 8, 8)
    column.addWidget(form)
    column.addStretch()
    area = QScrollArea()
    area.setWidget(body)
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area
