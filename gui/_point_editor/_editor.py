"""Edits one point, and checks it against the bench at every key."""

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QApplication, QTabWidget, QVBoxLayout, QWidget

from gui._context import Context
from gui._forms import (
    Draft,
    FieldProblem,
    Form,
    Hint,
    Place,
    Row,
    capture_rows,
    place_of,
    pruned,
    with_lists,
)
from gui._point_editor._shape import is_modulated
from gui._point_editor._source import CHANNELS, Given, SourceForm
from gui._point_editor._summary import SummaryLabel
from gui._qt import Signal
from hil._numbers import format_number
from hil.acquisition import ImpossibleSetting
from hil.captures import Summary, build_point, summarise
from hil.config import Analysis, Capture, Point, is_automatic_name, name_disagrees, name_for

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
        self._draft = Draft({})
        self._given: Point | None = None
        self._first_rows: list[Row] = []
        self.source, self.sampling = SourceForm(context), Form(context, self._sampling_rows)
        self._forms = (self.source, self.sampling)
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Settings")
        for form, title in zip(self._forms, _TITLES, strict=True):
            self.tabs.addTab(form, title)
            form.edited.connect(self._edited)
            form.built.connect(self._suggest)
        self._figures, self._remark = SummaryLabel(context), Hint(context)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        column.addWidget(self.tabs, 1)
        column.addWidget(self._figures)
        column.addWidget(self._remark)
        self.tabs.currentChanged.connect(self._remark_on_problem)
        context.bench.bench_changed.connect(self._follow_bench)

    def add_to_sampling(self, label: str, widget: QWidget) -> None:
        """Put a setting that is not the point's above its sampling. Call it before `set_point`."""
        self._first_rows.append(Given("", label, widget=widget))

    def set_point(self, point: Point) -> None:
        self._given = point
        self._draft = Draft(with_lists(point.model_dump(exclude_defaults=True)))
        if is_automatic_name(point.name):
            self._draft.set(("name",), None)
        for form in self._forms:
            form.show_table(self._draft)
        self._check()

    def set_defaults(self, capture: Capture, analysis: Analysis) -> None:
        """The plan's own settings, which stand wherever the point gives none."""
        self._defaults, self.analysis = capture, analysis
        self._check()

    def point(self) -> Point:
        """The point as typed, which the bench may yet refuse. Raises InputError if it is none."""
        draft = Draft(with_lists(self._draft.data))
        for channel in CHANNELS:
            if not is_modulated(draft.get(channel) or {}):
                draft.set((*channel, "modulation"), None)
        for place in draft.unreadable():
            raise ImpossibleSetting(str(draft.get(place)), ".".join(map(str, place)))
        point = build_point({"name": "Point"} | pruned(draft.data))
        return point if "name" in draft.data else self._named(point)

    def _named(self, point: Point) -> Point:
        """A name that no person wrote follows the values, and stays while they do."""
        given = self._given
        if given and is_automatic_name(given.name) and name_for(given) == name_for(point):
            kept = point.model_copy(update={"name": given.name})
            if not name_disagrees(kept):
                return kept
        return point.model_copy(update={"name": name_for(point)})

    def reveal_problem(self) -> None:
        """Bring the field at fault into view."""
        place = self._place()
        for channel in CHANNELS:
            if place[:2] == channel:
                self.source.shape(channel)
        self._show_problem()
        if self._hint():
            self.tabs.setCurrentWidget(self._form())
            QTimer.singleShot(0, lambda: self._form().ensureWidgetVisible(self._hint(), 0, 0))

    def _sampling_rows(self) -> list[Row]:
        return [*self._first_rows, *capture_rows(self._context.bench.bench, "auto")]

    def _follow_bench(self) -> None:
        if self._given:
            for form in self._forms:
                form.rebuild()
            self._check()

    def _edited(self) -> None:
        self._check()
        QTimer.singleShot(0, self._keep_focus_in_view)
        self.edited.emit()

    def _keep_focus_in_view(self) -> None:
        form, focus = self._forms[self.tabs.currentIndex()], QApplication.focusWidget()
        if focus and QWidget.isAncestorOf(form, focus):
            if (hint := self._hint()) and hint.isVisible():
                form.ensureWidgetVisible(hint, 0, 0)
            form.ensureWidgetVisible(focus, 0, 8)

    def _check(self) -> None:
        self.summary = self.problem = None
        try:
            bench = self._context.bench.bench
            self.summary = summarise(self.point(), bench, self.analysis, self._defaults)
        except ImpossibleSetting as error:
            self.problem = error.with_traceback(None)
        self._figures.show_summary(self.summary)
        self._suggest()
        self._show_problem()
        self.checked.emit()

    def _show_problem(self) -> None:
        for index, form in enumerate(self._forms):
            row = form.row_of(self._place())
            form.show_problems([FieldProblem(row, str(self.problem))] if row else [])
            self.tabs.setTabText(index, f"{_TITLES[index]} (!)" if row else _TITLES[index])
        self._remark_on_problem()

    def _remark_on_problem(self) -> None:
        if self.summary:
            warnings = [name_disagrees(self.summary.step.point), *self.summary.warnings]
            self._remark.show_text("\n".join(list(filter(None, warnings))[:2]), "warning")
        elif self._hint() and self._form() is self.tabs.currentWidget():
            self._remark.show_text("No figures until the setting above is mended.", "muted")
        else:
            self._remark.show_text(str(self.problem or ""))

    def _suggest(self) -> None:
        """Show in each blank field what has been chosen for it."""
        chosen = dict.fromkeys(("sample_rate", "samples", "repeats", "aperture"), "")
        name = ""
        if self.summary:
            step, meters = self.summary.step, self.summary.meters
            name = "" if "name" in self._draft.data else step.point.name
            apertures = dict.fromkeys(format_number(each.aperture, -6) for each in meters)
            chosen = {
                "sample_rate": f"{step.sample_rate:.10g}",
                "samples": str(step.samples),
                "repeats": str(step.repeats),
                "aperture": ", ".join(apertures),
            }
        lines = self.source.lines | self.sampling.lines
        texts: dict[Place, str] = {("capture", key): text for key, text in chosen.items()}
        for place, text in (texts | {("name",): name}).items():
            if place in lines:
                lines[place].setPlaceholderText(f"auto: {text}" if text else "auto")

    def _place(self) -> Place:
        return place_of(self.problem.setting if self.problem else "")

    def _form(self) -> Form:
        """The one that holds the setting at fault."""
        return self.sampling if self._place()[:1] == ("capture",) else self.source

    def _hint(self) -> Hint | None:
        return self._form().hint_of(self._place())
