import datetime

import pytest

from tests.hil.history.archive import issue


def rows(table):
    items = map(table.topLevelItem, range(table.topLevelItemCount()))
    return [[item.text(column) for column in range(table.columnCount())] for item in items]


def test_an_items_errors_drift_and_replaced_run_never_mix_with_simulated_ones(user, tmp_path):
    runs = tmp_path / "runs"
    issue(runs / "first", 2021, 10)
    second = issue(runs / "second", 2023, 50)
    issue(runs / "amended", 2023, 50, of=second, reason="typo")
    issue(runs / "rehearsal", 2022, 900, simulated=True)
    (issue(runs / "broken", 2020).path / "results.json").write_text("{}")
    page = user.window.history_page
    user.go_to("History")
    user.until(lambda: page.item.plot.series)
    assert [(row[1], row[3]) for row in rows(page.item.runs)] == [
        ("amended", ""),
        ("second", "REPLACED by amended"),
        ("first", ""),
    ]
    drawn = {each.name: each.data for each in page.item.plot.series}
    assert drawn["Error ± U (95 %)"].values == pytest.approx([10, 50])
    assert drawn["Error ± U (95 %)"].errors == pytest.approx([10, 10])
    assert drawn["Drift"].values == pytest.approx([10, 50])
    assert (drawn[""].low, drawn[""].high) == pytest.approx((-100, 100))
    page.item.plot.place_cursor(datetime.date(2023, 1, 1).toordinal())
    assert page.item.plot.readout.text().startswith("2023-03-31; ")
    assert page.item.drift.text().startswith("Drift: (20.0 ± 7.1) µV/V a year")
    assert ["2024-03-31", "overdue"] in [row[:2] for row in rows(page.due)]
    assert "broken" in page.skipped.toPlainText()
    assert not user.window.safety.simulated.isVisible()
    page.kind.choose(True)
    assert [row[1] for row in rows(page.item.runs)] == ["rehearsal"]
    assert "2024-03-31" not in [row[0] for row in rows(page.due)]
