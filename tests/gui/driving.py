"""Works the window by clicks and keys, finding things by the words on them."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QAbstractButton, QFileDialog, QLineEdit

PATIENCE_MS = 120_000


class Driver:
    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def until_idle(self):
        self.until(lambda: not self.window.context.bench.job)

    def go_to(self, title):
        tabs = self.window.tabs
        place = tabs.tabRect([page.title for page in self.window.pages].index(title)).center()
        self.qtbot.mouseClick(tabs, Qt.MouseButton.LeftButton, pos=place)

    def button(self, label):
        """The visible, enabled button with this label, or None."""
        for each in self.window.findChildren(QAbstractButton):
            if each.text().replace("&", "") == label and each.isVisible() and each.isEnabled():
                return each
        return None

    def click(self, label):
        """Wait for a button, on a page or in a question, and click it."""
        self.until(lambda: self.button(label))
        self.qtbot.mouseClick(self.button(label), Qt.MouseButton.LeftButton)

    def type_into(self, field, text):
        field.setFocus()
        self.qtbot.keyClick(field, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        self.qtbot.keyClick(field, Qt.Key.Key_Delete)
        self.qtbot.keyClicks(field, str(text))

    def choose(self, path):
        """Answer the open file dialog."""
        (dialog,) = [each for each in self.window.findChildren(QFileDialog) if each.isVisible()]
        field = dialog.findChild(QLineEdit, "fileNameEdit")
        field.setText(str(path))
        self.qtbot.keyClick(field, Qt.Key.Key_Return)
        self.window.activateWindow()

    def messages(self):
        return [notice.text for notice in self.window.notices.messages]
