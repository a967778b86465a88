import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtGui import QImage, QWheelEvent
from PyQt6.QtWidgets import QApplication

from gui._plots import BudgetChart, Plot, Points, Series
from gui._results import RecordView
from hil import InputError
from hil.views import inspect_recording
from hil.views._readings import TREND_LENGTH
from tests.hil.views.test_inspection import TIME, inspected, recorded

Key, Held, LEFT = Qt.Key, Qt.KeyboardModifier, Qt.MouseButton.LeftButton
TABS = ("Waveforms", "Spectrum", "Harmonics", "Phasors", "Residual", "Trend")


@pytest.fixture(scope="module")
def captures():
    return [inspected(noise=1e-6, rng=np.random.default_rng(seed)) for seed in (1, 2)]


@pytest.fixture(scope="module")
def mains():
    angle = math.tau * 50 * TIME
    return inspect_recording(
        recorded(("<b>U", "V", 100 * np.cos(angle)), ("I", "A", np.sin(angle)), ("x", "", 0 * TIME))
    )


@pytest.fixture
def view(context, qtbot):
    made = RecordView(context, span_selector=True)
    qtbot.addWidget(made)
    made.resize(900, 560)
    made.show()
    return made


def show_tab(view, title):
    view.tabs.setCurrentIndex([view.tabs.tabText(n) for n in range(view.tabs.count())].index(title))


def pixel(plot, x):
    QApplication.processEvents()
    box = plot.panel.vb
    return plot.mapFromScene(box.mapViewToScene(QPointF(x, np.mean(box.viewRange()[1]))))


def test_two_cursors_read_values_and_their_difference_from_the_keyboard(view, mains, qtbot):
    view.show_inspection(mains)
    plot = view.current_view()
    plot.zoom_to(0.98, 1.02)
    qtbot.keyClick(plot, Key.Key_Right)
    qtbot.keyClick(plot, Key.Key_B)
    for _ in range(5):
        qtbot.keyClick(plot, Key.Key_Right, Held.ShiftModifier)
    first, second, difference = plot.readout.text().splitlines()
    assert first.startswith("A: 1 s; 100 V")
    assert second.startswith("B: 1.01 s; -100 V")
    assert difference.startswith("B − A: 10 ms (100 Hz); -200 V")
    assert [panel.y_axis.labelUnits for panel in plot.panels] == ["V", "A", ""]


def test_a_click_near_a_line_of_the_spectrum_reads_its_peak(view, captures, qtbot):
    view.show_inspection(captures[0])
    show_tab(view, "Spectrum")
    plot = view.current_view()
    qtbot.mouseClick(plot.viewport(), LEFT, pos=pixel(plot, 159) + QPoint(3, 0))
    assert "; -26.02 dB" in plot.readout.text()


def test_zoom_selection_and_items_stay_as_captures_arrive(view, captures, qtbot):
    view.show_inspection(captures[0])
    plot = view.current_view()
    opening = plot.x_range()
    qtbot.keyClick(plot, Key.Key_Plus)
    second = captures[0].readouts[1].name
    zoomed, items = plot.x_range(), set(plot.scene().items())
    with qtbot.waitSignal(view.quantity_chosen, check_params_cb=lambda name: name == second):
        view.readouts.list.selectRow(1)
    view.show_inspection(captures[1])
    assert np.ptp(zoomed) == pytest.approx(np.ptp(opening) / 2)
    assert plot.x_range() == zoomed == tuple(plot.panels[1].vb.viewRange()[0])
    assert set(plot.scene().items()) == items
    assert view.readouts.list.currentIndex().row() == 1
    assert view.readouts.rows == captures[1].readouts
    qtbot.keyClick(plot, Key.Key_Home)
    assert plot.x_range() == pytest.approx(opening)


@pytest.mark.parametrize("tab", [*(each for each in TABS if each != "Phasors"), "empty"])
def test_no_zoom_overflows_on_any_axis(view, captures, context, qtbot, tab):
    if tab == "empty":
        plot = Plot(context, "Order", "", "Level", "%", whole_x=True, decades=True)
        qtbot.addWidget(plot)
        plot.show()
    else:
        view.show_inspection(captures[0])
        show_tab(view, tab)
        plot = view.current_view()
    plot.grab()
    panel = [each for each in plot.panels if each.isVisible()][-1]
    for axis in (panel.y_axis, panel.x_axis):
        for turn in (-6000, 6000):
            for _ in range(12):
                middle = axis.mapRectToScene(axis.rect()).center()
                at = QPointF(plot.mapFromScene(middle))
                far, up = plot.viewport().mapToGlobal(at), QPoint(0, turn)
                idle = Qt.MouseButton.NoButton, Held.NoModifier, Qt.ScrollPhase.NoScrollPhase
                wheel = QWheelEvent(at, far, QPoint(), up, *idle, False)
                QApplication.sendEvent(plot.viewport(), wheel)
            plot.grab()  # pytest-qt fails the test for an exception in painting
            for low, high in panel.vb.viewRange():
                assert 1e-13 * max(abs(low), abs(high)) < high - low < 1e6


def test_a_hidden_tab_waits_until_it_is_shown(view, captures):
    view.show_inspection(captures[0])
    plot = view.current_view()
    show_tab(view, "Phasors")
    view.show_inspection(captures[1])
    assert view.current_view().rows()[1] == ("L1 current", "5 A", "-60.000°")
    assert plot.series[0].data is captures[0].traces[0].waveform
    show_tab(view, "Waveforms")
    assert plot.series[0].data is captures[1].traces[0].waveform


def test_the_trend_keeps_only_the_newest_captures(view, captures):
    view.show_inspection(captures[0])
    for _ in range(TREND_LENGTH + 7):
        view.add_to_trend(captures[0])
    show_tab(view, "Trend")
    points = view.current_view().series[0].data
    assert (points.start, points.stop) == (8, TREND_LENGTH + 7)
    assert points.errors[0] == captures[0].quantities["frequency"].expanded_uncertainty


def test_dragging_an_edge_gives_the_span_in_samples(view, mains, qtbot):
    view.show_inspection(mains)
    plot = view.current_view()
    start, end = pixel(plot, 0), pixel(plot, 1)
    with qtbot.waitSignal(view.span_changed) as changed:
        for place in (start + QPoint(0, 2), start):
            qtbot.wait(15)
            qtbot.mouseMove(plot.viewport(), place)
        qtbot.mousePress(plot.viewport(), LEFT, pos=start)
        for place in (start + QPoint(20, 0), end):
            qtbot.wait(15)
            qtbot.mouseMove(plot.viewport(), place)
        qtbot.mouseRelease(plot.viewport(), LEFT, pos=end)
    assert changed.args == [pytest.approx(5000, abs=50), 20_000]


def test_every_tab_is_exported_and_says_what_to_do_once_cleared(view, mains, context, tmp_path):
    view.show_inspection(mains)
    for tab in TABS:
        show_tab(view, tab)
        QApplication.processEvents()
        view.export_plot(tmp_path / "plot.svg", simulated=False)
        words = "".join(ElementTree.parse(tmp_path / "plot.svg").getroot().itertext())
        assert ("<b>U" in words, "SIMULATED" in words) == (True, False)
    context.theme.choose("dark")
    view.export_plot(tmp_path / "plot.png", simulated=False)
    assert QImage(str(tmp_path / "plot.png")).pixelColor(4, 4) == context.theme.colour("base")
    with pytest.raises(InputError, match="png or"):
        view.export_plot(tmp_path / "plot.doc", simulated=False)
    view.clear()
    view.export_plot(tmp_path / "plot.svg", simulated=False)
    assert "Capture or open" in (tmp_path / "plot.svg").read_text(encoding="utf-8")


def test_a_shortened_budget_still_adds_up(context, captures, qtbot, tmp_path):
    chart, power = BudgetChart(context), captures[0].quantities["L1.active_power"]
    qtbot.addWidget(chart)
    chart.show_quantity("L1.active_power", power)
    bars = chart.bars(4)
    assert bars[-1][0] == f"{len(power.budget) - 3} others"
    assert math.hypot(*(u for *_, u in bars)) == pytest.approx(power.standard_uncertainty)
    chart.export(tmp_path / "budget.svg", simulated=False)
    assert bars[0][0] in (tmp_path / "budget.svg").read_text(encoding="utf-8")


def test_stacked_axes_make_room_for_long_ticks(context, qtbot):
    plot = Plot(context, "Time", "s")
    qtbot.addWidget(plot)
    plot.resize(700, 400)
    plot.show()
    fine = Series("f", Points([0, 1], [50.000001, 50.000009]), axis=("Frequency", "Hz"))
    plot.show_series([fine, Series("x", Points([0, 1], [0, 5]), axis=("Phase", "°"))])
    upper, lower = (panel.y_axis for panel in plot.panels)
    tick_and_label = plot.fontMetrics().horizontalAdvance("50.000005") + plot.fontMetrics().height()
    qtbot.waitUntil(lambda: upper.width() == lower.width() > tick_and_label)


def test_an_svg_keeps_bars_that_are_parts_in_a_billion_of_their_values(context, qtbot, tmp_path):
    plot = Plot(context, "Capture", "", "Frequency", "Hz")
    qtbot.addWidget(plot)
    plot.resize(600, 400)
    plot.show()
    plot.show_series([Series("f", Points([1, 2], [53, 53], [2e-7, 1e-7]), "points")])
    QApplication.processEvents()
    plot.export(tmp_path / "plot.svg", simulated=False)
    paths = ElementTree.parse(tmp_path / "plot.svg").iterfind(".//{*}path")
    strokes = (re.findall(r"M[\d.]+,([\d.]+) L[\d.]+,([\d.]+)", each.get("d")) for each in paths)
    (bars,) = [each for each in strokes if len(each) == 2]
    first, second = (abs(float(top) - float(bottom)) for top, bottom in bars)
    assert first == pytest.approx(2 * second, rel=0.01)
    assert first > 200
