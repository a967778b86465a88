import numpy as np
import pytest

from tests.gui.test_review import go_to_tab, opened


def test_the_quality_tab_asks_for_the_voltage_and_zooms_to_an_event(user, tmp_path):
    time = np.arange(12_000) / 1000
    waves = 325.27 * np.sin(2 * np.pi * (50 * time[:, None] - np.arange(3) / 3))
    waves[7000:7200, 0] *= 0.4
    path, header = tmp_path / "dip.csv", "Time (s),Ua (V),Ub (V),Uc (V)"
    np.savetxt(path, np.column_stack([time, waves]), "%.4f", ",", header=header, comments="")
    _, space = opened(user, path)
    panel = space.quality
    go_to_tab(user, panel)
    user.until(lambda: "give “Nominal voltage”" in panel.status.text())
    user.type_into(panel.voltage, 230)
    user.until(lambda: panel.quality)
    row = panel.events.topLevelItem(0)
    assert [row.text(column) for column in range(3)] == ["dip", "7.0100", "0.2100"]
    assert panel.chart.series[0].data.low == pytest.approx(40, abs=0.5)
    panel.events.setCurrentItem(row)
    left, right = panel.chart.x_range()
    assert 6.5 < left < 7.01 < 7.22 < right < 7.5
    panel.trend.setCurrentText("Flicker")
    assert [series.axis[0] for series in panel.chart.series] == ["Pinst"] * 3
    panel.data.write(tmp_path / "events.csv")
    assert "dip,7.0" in (tmp_path / "events.csv").read_text("utf-8-sig")
