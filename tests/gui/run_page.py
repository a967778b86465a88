"""Works the Run page by clicks and keys."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QLineEdit, QWidget

from tests.hil.benches import plan_data, save

LEFT = Qt.MouseButton.LeftButton


def at(name, volts=10, amperes=1):
    return {"name": name, "frequency": 53, "L1": {"voltage": volts, "current": amperes}}


def open_plan(user, path, *points, **tables):
    page = user.window.run_page
    user.window.context.open(save(path, plan_data(*points, repeats=1) | tables))
    user.until(lambda: page.draft.path == path)
    checked(user)
    return page


def checked(user):
    page = user.window.run_page
    user.until(lambda: page.checker.current)
    return page.verdict.text()


def tab(user, title):
    bar = user.window.run_page.tabs.tabBar()
    index = [bar.tabText(each) for each in range(bar.count())].index(title)
    user.qtbot.mouseClick(bar, LEFT, pos=bar.tabRect(index).center())


def field(user, name):
    widgets = user.window.run_page.findChildren(QWidget)
    (found,) = [each for each in widgets if each.accessibleName() == name and each.isVisible()]
    return found


def _index(table, row, heading):
    column = [entry.heading for entry in table.model.entries].index(heading)
    return table.model.index(row, column)


def cell(table, row, heading):
    return _index(table, row, heading).data()


def pick(user, table, row, heading):
    index = _index(table, row, heading)
    table.view.scrollTo(index)
    user.qtbot.mouseClick(table.view.viewport(), LEFT, pos=table.view.visualRect(index).center())


def type_in_cell(user, table, row, heading, text):
    pick(user, table, row, heading)
    user.qtbot.keyClick(table.view, Qt.Key.Key_F2)
    (editor,) = [each for each in table.view.findChildren(QLineEdit) if each.isVisible()]
    user.type_into(editor, text)
    user.qtbot.keyClick(editor, Qt.Key.Key_Return)
    user.until(lambda: table.view.state() != table.view.State.EditingState)


def question(user, words):
    """Wait for a question with these words, and return its notice."""
    open_ones = user.window.notices.questions
    user.until(lambda: any(words in each.wording for each in open_ones))
    return next(notice for each, notice in open_ones.items() if words in each.wording)


def finished(user):
    runner = user.window.run_page.runner
    user.until(lambda: runner.state == "complete")
    return runner.folder


def verdicts(page):
    table = page.results.points
    return [table.item(row, 1).text() for row in range(table.rowCount())]
