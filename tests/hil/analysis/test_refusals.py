from dataclasses import replace

import numpy as np
import pytest

from hil import InputError
from hil.analysis import analyse_point, check_point
from hil.config import Analysis

from .synthetic import bench_data, capture, make_bench, make_point, wave, with_response

DATA = bench_data()
BENCH = make_bench(DATA)
POINT = make_point(L1={"voltage": 230, "current": 5})
RECORD = capture(POINT, DATA, size=2048, noise=1e-5, resolution=1e-7)
COUNTS = RECORD.channels[1].counts
NOISE = np.random.default_rng(0).integers(-50, 50, 2048)


def with_current(**changes):
    voltage, current = RECORD.channels
    return replace(RECORD, repeat=2, channels=(voltage, replace(current, **changes)))


def check(point, bench=BENCH, rate=8192, samples=8192, **settings):
    return check_point(point, bench, Analysis(**settings), RECORD.channels, rate, samples)


@pytest.mark.parametrize(
    ("record", "reason"),
    [
        (with_current(counts=np.zeros(2048, int)), "repeat 2: L1.current holds no signal"),
        (with_current(counts=NOISE), "L1.current holds no fundamental"),
        (with_current(counts=COUNTS[:-1]), "differ in length"),
        (with_current(counts=COUNTS * (np.arange(2048) < 1500)), "not steady"),
        (with_current(counts=np.delete(np.append(COUNTS, COUNTS[-1]), 900)), "not steady"),
        (with_current(counts=COUNTS[:0]), "only 0 readings"),
        (with_current(counts=np.clip(COUNTS // 200, -32768, 32767), format="SINT"), "overload"),
        (with_current(scale=float("nan")), "scale"),
        (with_current(scale=1e300), "no finite result"),
        (with_current(shunt="gone"), "no shunt 'gone'"),
        (with_current(meter="gone"), "no meter named 'gone'"),
        (with_current(function="ACV"), "no ACV 1 V range"),
        (with_current(aperture=0.01), "aperture"),
        (with_current(measures="L2.current"), "does not hold it"),
        (replace(RECORD, sample_rate=0.0), "sample rate"),
        (replace(RECORD, sample_rate=9000.0), "but 53 Hz is set"),
        (replace(RECORD, clock="gone"), "no meter named 'gone'"),
    ],
)
def test_an_unusable_record_fails_the_point(record, reason):
    result = analyse_point(POINT, [RECORD, record], BENCH, Analysis())
    assert (result.status, result.quantities) == ("failed", {})
    assert reason in result.reason
    assert result.reason_code


def test_no_records():
    assert "no record" in analyse_point(POINT, [], BENCH, Analysis()).reason


def test_the_same_input_gives_the_same_result():
    first, second = (analyse_point(POINT, [RECORD], BENCH, Analysis()) for _ in range(2))
    assert first.model_dump_json() == second.model_dump_json()
    assert first.warnings == ()


def test_a_reversed_shunt_is_measured_as_it_is_and_pointed_out():
    result = analyse_point(POINT, [with_current(counts=-COUNTS)] * 2, BENCH, Analysis())
    phase = result.quantities["L1.phase"]
    assert abs(phase.value) == pytest.approx(180, abs=0.01)
    assert phase.expanded_uncertainty < 0.01
    assert "check the wiring" in result.warnings[0]


def test_a_set_tone_that_is_missing_is_pointed_out():
    voltage = wave(230, interharmonics=[{"frequency": 1300, "percent": 1}])
    point = make_point(L1={"voltage": voltage, "current": 5})
    result = analyse_point(point, [RECORD], BENCH, Analysis())
    assert "does not stand above the noise" in result.warnings[0]
    assert result.quantities["L1.voltage_ih1"].value < 1e-3
    assert "L1.voltage_ih1_frequency" not in result.quantities


@pytest.mark.parametrize(
    ("lines", "options", "cause"),
    [
        ({"current": wave(5, (99, 1, 0))}, {"rate": 20000}, "outside the ac_dc table of shunt S1"),
        ({"voltage": wave(230, (78, 1, 0))}, {}, "harmonic 78 at 4134 Hz is beyond"),
        ({"voltage": 230}, {"samples": 100}, "take more samples"),
        ({"voltage": 230}, {"method": "magic"}, "unknown method 'magic'"),
        (
            {"voltage": wave(230, interharmonics=[{"frequency": 53.4, "percent": 1}])},
            {},
            "cannot tell the fundamental at 53 Hz from the inter-harmonic",
        ),
    ],
)
def test_a_point_is_refused_before_the_run(lines, options, cause):
    with pytest.raises(InputError, match=cause):
        check(make_point(L1=lines), **options)


def test_tables_are_not_extrapolated():
    bench = make_bench(with_response(bench_data(), highest=1000))
    with pytest.raises(InputError, match="harmonic 19 at 1007 Hz lies outside the response table"):
        check(make_point(L1={"voltage": wave(230, (19, 1, 0))}), bench)
    (warning,) = check(POINT, bench)
    assert "harmonics 19 to 50 are outside" in warning
    result = analyse_point(POINT, [RECORD], bench, Analysis())
    assert warning in result.warnings
    assert "L1.voltage_h18" in result.quantities
    assert "L1.voltage_h19" not in result.quantities


def test_a_line_left_over_beyond_a_table_is_pointed_out():
    """The four strongest lines are fitted and lie inside the table; the fifth is left over."""
    point, data = make_point(L1={"voltage": 230}), with_response(bench_data(), 1000)
    lines = [(f, 0.5, 0) for f in (240, 290, 345, 450)] + [(3000, 0.1, 0)]
    record = capture(point, data, size=2048, noise=1e-6, unset={"L1.voltage": lines})
    result = analyse_point(point, [record], make_bench(data), Analysis(harmonics=3))
    assert any("not set lies outside the response table" in text for text in result.warnings)


def test_warnings_and_reasons_keep_their_codes_when_stored():
    reversed_shunt = analyse_point(POINT, [with_current(counts=-COUNTS)], BENCH, Analysis())
    dead = analyse_point(POINT, [with_current(counts=NOISE)], BENCH, Analysis())
    assert reversed_shunt.warnings[0].fields == {"quantity": "L1.phase"}
    for found, codes in ((reversed_shunt, ("", ["far_from_setpoint"])), (dead, ("no_tone", []))):
        reopened = type(found).model_validate_json(found.model_dump_json())
        assert (reopened.reason_code, [each.code for each in reopened.warnings]) == codes
