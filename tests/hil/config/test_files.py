import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hil import InputError, InputWarning
from hil.cli._app import main
from hil.config import example, load_bench, load_plan

POINT = '[[point]]\nname = "Prüfung"\nfrequency = 50\n'
PLAN = POINT + "L1.voltage = { fundamental = 230 }\n"
BENCH = example("bench-real.toml").read_text(encoding="utf-8")


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / "file.toml"
        path.write_bytes(text.encode(encoding))
        return path

    return save


def test_only_the_points_are_required(saved):
    plan = load_plan(saved("[[point]]\nfrequency = 50\nL2.voltage = 230\nL2.current = 5\n"))
    (point,) = plan.points
    assert point.name == "Point 1"
    assert {name: wave.fundamental for name, wave in point.channels().items()} == {
        "L2.voltage": 230,
        "L2.current": 5,
    }
    assert (point.angle("L2.voltage"), point.angle("L2.current")) == (-120, 0)


def test_a_point_overrides_only_the_capture_keys_it_gives(saved):
    plan = load_plan(saved(f"[capture]\nsamples = 100\nrepeats = 2\n{PLAN}capture.samples = 200\n"))
    capture = plan.capture_for(plan.points[0])
    assert (capture.samples, capture.repeats) == (200, 2)


def test_the_table_2_plan_has_the_papers_eight_points():
    plan = load_plan(example("plan-table2.toml"))
    found = {
        (point.frequency, wave.fundamental, tone.order, tone.percent, tone.phase)
        for point in plan.points
        for wave in point.channels().values()
        for tone in wave.harmonics
    }
    assert found == {(60, v, k, 10, p) for v in (110, 220) for k in (3, 49) for p in (0, 180)}
    assert (len(plan.points), plan.capture.sample_rate, plan.capture.samples) == (8, 8192, 8192)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            POINT + "L1.voltage = { fundamentl = 230 }",
            "point 1 (\"Prüfung\"), L1.voltage: unknown key 'fundamentl'; "
            "did you mean 'fundamental'?",
        ),
        (POINT + 'L1.voltage = { fundamental = "230 V" }', "must be a number"),
        (POINT + "L1.voltage = { fundamental = true }", "must be a number"),
        (POINT + "L1.voltage = { fundamental = nan }", "finite"),
        (POINT + "L1.voltage = { fundamental = -1 }", "greater than 0"),
        (POINT + "L1.voltage = { fundamental = 1, phase = 3 }", "phase reference"),
        (POINT + "L1.voltage = { fundamental = 1, harmonics = [{ order = 3 }] }", "either percent"),
        (POINT, "sets no voltage or current"),
        (PLAN + PLAN, "'Prüfung' is given twice"),
        (PLAN.replace("Prüfung", "a\\u0007"), "control character U+0007"),
        ("format = 2\n" + PLAN, "newer release"),
        ("", "has no points"),
        ("[[point]\n", "line 1"),
        (BENCH, "this is a bench file"),
    ],
)
def test_a_bad_plan_is_refused_with_its_file_place_and_cause(saved, text, message):
    path = saved(text)
    with pytest.raises(InputError) as refusal:
        load_plan(path)
    assert message in str(refusal.value)
    assert str(refusal.value).startswith(str(path))
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("GPIB0::23", "GPIB0::22", "is given twice"),
        ("{ value = 0, u = 29e-6 }", "{ value = 12, u = 3 }", "12e-6"),
        ("{ value = 0, u = 36e-9 }", "{ value = 0, u = 36 }", "in seconds"),
        ("{ value = 0.16, u = 2.5e-6 }", "0.16", "needs its uncertainty"),
        ("{ value = 0.16, u = 2.5e-6 }", "{ value = 0.16, expanded = 1e-6 }", "coverage factor"),
        ("range = 1000", "range = 300", "no 300 V range"),
        ("frequency = 10000", "frequency = 5", "must rise"),
        ('# logo = "logo.png"', 'logo = "logo.png"', "there is no file"),
        ('# meter = "current meter"', 'meter = "voltage meter"', "measures a current"),
    ],
)
def test_a_bad_bench_is_refused(saved, old, new, message):
    with pytest.raises(InputError, match=message):
        load_bench(saved(BENCH.replace(old, new)))


def test_an_expanded_uncertainty_is_divided_by_its_coverage_factor(saved):
    bench = load_bench(saved(BENCH.replace("u = 2.5e-6", "expanded = 6e-6, k = 2")))
    assert bench.shunt[0].resistance.u == 3e-6


def test_the_data_sheet_fills_in_what_a_calibration_lacks():
    meter = load_bench(example("bench-real.toml")).meter[0]
    given_range, other = meter.corrections("DCV", 1000), meter.corrections("DCV", 10)
    assert (given_range.pole.u, "pole" in given_range.assumed) == (6e3, False)
    assert (other.pole.value, "pole" in other.assumed) == (120e3, True)
    assert other.gain_error.u == pytest.approx(50e-6 / 3**0.5)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_files_saved_by_other_editors_read_the_same(saved, encoding, line_end):
    assert load_plan(saved(PLAN.replace("\n", line_end), encoding)) == load_plan(saved(PLAN))


@given(st.data())
def test_a_mutated_file_gives_a_model_or_an_input_error(tmp_path_factory, data):
    name, load = data.draw(st.sampled_from([("plan", load_plan), ("bench-simulated", load_bench)]))
    raw = example(f"{name}.toml").read_bytes()
    start = data.draw(st.integers(0, len(raw)))
    end = start + data.draw(st.integers(0, 30))
    patch = data.draw(st.binary(max_size=4) | st.sampled_from([b"[]", b"{}", b"0", b'""', b"-"]))
    path = tmp_path_factory.getbasetemp() / "mutated.toml"
    path.write_bytes(raw[:start] + patch + raw[end:])
    with contextlib.suppress(InputError):
        assert load(path).format == 1


NAMES = [
    ("cp1252", "Prüfung, Größe 5 µA"),
    ("cp1252", "Étalonnage à 23 °C"),
    ("cp1251", "Поверка счётчика"),
    ("cp1251", "Точка 1"),
    ("cp949", "전력 교정"),
    ("cp932", "電力の校正表"),
    ("gbk", "功率校准"),
]


@pytest.mark.parametrize(("encoding", "name"), NAMES)
def test_a_guessed_code_page_shows_how_the_text_was_read(saved, monkeypatch, encoding, name):
    monkeypatch.setattr("locale.getencoding", lambda: "utf-8")
    with pytest.warns(InputWarning, match=f"{encoding}.*{name}.*save the file as UTF-8"):
        assert load_plan(saved(PLAN.replace("Prüfung", name), encoding)).points[0].name == name


@pytest.mark.parametrize(
    ("own", "encoding", "name"),
    [("cp936", "gbk", "功率"), ("cp1250", "cp1250", "Měření"), ("cp1252", "cp949", "전력 교정")],
)
def test_this_computers_code_page_wins_if_it_gives_words(saved, monkeypatch, own, encoding, name):
    monkeypatch.setattr("locale.getencoding", lambda: own)
    with pytest.warns(InputWarning):
        assert load_plan(saved(PLAN.replace("Prüfung", name), encoding)).points[0].name == name


@pytest.mark.parametrize(("encoding", "name"), NAMES)
def test_a_code_page_in_comments_only_needs_no_warning(saved, recwarn, encoding, name):
    plan = load_plan(saved(f"# {name}\n" + PLAN.replace("ü", "ue"), encoding))
    assert (plan.points[0].name, recwarn.list) == ("Pruefung", [])


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf_16_needs_no_byte_order_mark(saved, encoding):
    text = "# Поверка счётчика электрической энергии\n" * 20 + PLAN
    assert load_plan(saved(text, encoding)) == load_plan(saved(PLAN))


def test_the_command_line_shows_a_guess_as_one_plain_warning(saved, capsys):
    with pytest.raises(SystemExit):
        main(["run", str(saved(POINT, "cp1252"))])
    (line,) = (line for line in capsys.readouterr().err.splitlines() if "UTF-8" in line)
    assert line.startswith("warning: ")
    assert "'Prüfung'" in line


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("frequency\xa0= 50", "no-break space"),
        ("frequency = 1\u202f000", "narrow no-break space"),
        ("\u200bfrequency = 50", "zero width space"),
        ("name = \u201ca\u201d", "left double quotation mark"),
        ("frequency = \u221250", "minus sign"),
        ("frequency \uff1d 50", "fullwidth equals sign"),
    ],
)
def test_a_character_that_only_looks_like_toml_is_named(saved, line, name):
    with pytest.raises(InputError, match=f"line 2.*there is a {name} "):
        load_plan(saved(f"[[point]]\n{line}\n"))
