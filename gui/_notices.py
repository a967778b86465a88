"""Messages and questions, shown inside the window so that Output Off stays in reach."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeySequence, QShortcut
from PyQt6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from gui._context import Context
from gui._messenger import Question

_MOST_MESSAGES = 2
_MOST_LINES = 4
_MOST_LETTERS = 600


class Notice(QFrame):
    def __init__(self, level: str, text: str) -> None:
        super().__init__()
        self.level, self.text = level, text
        self.setObjectName("notice")
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(10, 4, 6, 4)
        brief = "\n".join(text.splitlines()[:_MOST_LINES])[:_MOST_LETTERS]
        if level == "note":  # a question is answered as a whole, so none of it is left out
            brief = text.strip()
        heading = {"error": "Error: ", "warning": "Warning: "}.get(level, "")
        label = QLabel(heading + (brief if brief == text.strip() else f"{brief} …"))
        label.setTextFormat(Qt.TextFormat.PlainText)
        label.setWordWrap(True)
        label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.row.addWidget(label, 1)

    def add_button(self, label: str, action: Callable[[], object]) -> QPushButton:
        button = QPushButton(label)
        button.setAutoDefault(True)
        button.clicked.connect(lambda: action())
        self.row.addWidget(button)
        return button


class Notices(QWidget):
    """`messages` are the warnings and errors on show, and `questions` those still open."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(3)
        self.messages: list[Notice] = []
        self.questions: dict[Question, Notice] = {}
        context.message.connect(self._show_message)
        context.asked.connect(self._show_question)
        context.withdrawn.connect(self._withdraw)
        context.theme.changed.connect(self._restyle)
        self.hide()

    def _show_message(self, level: str, text: str) -> None:
        if level == "note" or any(each.text == text for each in self.messages):
            return
        notice = Notice(level, text)
        notice.add_button("Dismiss", partial(self._dismiss, notice))
        self.messages.append(notice)
        self._add(notice)
        if len(self.messages) > _MOST_MESSAGES:
            # A warning must not push an error out of sight.
            self._dismiss(min(self.messages, key=lambda each: each.level == "error"))

    def _show_question(self, question: Question) -> None:
        for earlier in [each for each in self.questions if each.wording == question.wording]:
            self._withdraw(earlier)
        notice = self.questions[question] = Notice("note", question.wording)
        entry = QLineEdit() if question.wants_text else None

        def answer(action: Callable[[], object] | None) -> None:
            question.text = entry.text() if entry else ""
            self._withdraw(question)
            if action:
                action()

        actions = [partial(answer, action) for action in question.answers.values()]
        if entry:
            entry.setAccessibleName(question.wording)
            entry.returnPressed.connect(actions[0])
            notice.row.addWidget(entry)
        buttons = list(map(notice.add_button, question.answers, actions))
        within = Qt.ShortcutContext.WidgetWithChildrenShortcut
        QShortcut(QKeySequence("Escape"), notice, actions[-1], context=within)
        self._add(notice)
        # A key that was meant for something else must never answer "Energise".
        (entry or buttons[-1]).setFocus()

    def _add(self, notice: Notice) -> None:
        self._column.addWidget(notice)
        self._restyle()
        self.show()
        notice.show()

    def _dismiss(self, notice: Notice) -> None:
        self.messages.remove(notice)
        self._remove(notice)

    def _withdraw(self, question: Question) -> None:
        if notice := self.questions.pop(question, None):
            self._remove(notice)

    def _remove(self, notice: Notice) -> None:
        notice.hide()
        notice.deleteLater()
        self.setVisible(bool(self.messages or self.questions))

    def _restyle(self) -> None:
        theme = self._context.theme
        for notice in (*self.messages, *self.questions.values()):
            tint = theme.colour(f"{notice.level} tint").name()
            edge = theme.colour("good" if notice.level == "note" else notice.level).name()
            notice.setStyleSheet(
                f"#notice {{ background: {tint}; border-left: 4px solid {edge}; }}"
            )
