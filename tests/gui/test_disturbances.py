import pytest
from PyQt6.QtCore import Qt

from tests.gui.test_capture import field, fill, finish


@pytest.mark.parametrize(
    ("box", "values", "quantity", "expected"),
    [
        ("Flicker", {"Depth, ΔV/V": 0.407, "Changes": 1620}, "pst", 1),
        ("Dip or swell", {"Event level": 120, "Event length": 2.5}, "dip_duration", 0.06),
    ],
)
def test_a_disturbance_is_set_and_captured(user, qtbot, box, values, quantity, expected):
    user.window.capture_page.paced = False
    fill(user, {"Frequency": 50})
    qtbot.keyClick(field(user, box), Qt.Key.Key_Space)
    fill(user, values)
    user.click("Capture")
    result = finish(user).inspection.result
    assert result.quantities[f"L1.voltage_{quantity}"].value == pytest.approx(expected, rel=0.003)
