"""The live check measures what the calibrator's manual leaves in doubt, and writes it down."""

import tomllib
from dataclasses import replace
from datetime import date

import pytest

import instruments
from hil import HilError
from hil.acquisition import Operator, Session, simulate
from hil.commissioning import Finding, _conventions, check_bench, write_measured
from hil.commissioning._probe import Probe
from hil.config import example
from instruments.sim._fluke6105a import Source

from ..benches import bench, bench_data

USUAL = {"interharmonic_unit": "absolute", "fluctuation_reference": "harmonic"}
OTHER = {"interharmonic_unit": "percent", "fluctuation_reference": "waveform"}
TRIALS = (_conventions.interharmonic_unit, _conventions.fluctuation_reference)


def saying(options, meters=slice(None)):
    data = bench_data()
    return bench(calibrator=data["calibrator"] | options, meter=data["meter"][meters])


def tried(claimed, world):
    with Session(claimed, Operator(), world) as session:
        return [trial(Probe(session)) for trial in TRIALS]


def measured(findings):
    return {key: value for each in findings for key, value in each.measured.items()}


@pytest.mark.parametrize("meters", [slice(None), slice(1, 2)], ids=["voltage", "current only"])
@pytest.mark.parametrize("actual", [USUAL, OTHER], ids=["usual", "other"])
@pytest.mark.parametrize("claimed", [USUAL, OTHER], ids=["usual", "other"])
def test_both_are_measured_at_a_low_level(claimed, actual, meters, monkeypatch):
    world, capture, peaks = simulate(saying(actual, meters), 1), instruments.capture, []

    def watched(*arguments, **keywords):
        ((name, truth),) = world.terminals().channels.items()
        depth = truth.modulation.depth if truth.modulation else 0
        total = sum(t.rms * (1 + depth if t.order == 3 else 1) for t in truth.tones)
        peaks.append(total / (5 if "voltage" in name else 0.06))
        return capture(*arguments, **keywords)

    monkeypatch.setattr(instruments, "capture", watched)
    findings = tried(saying(claimed, meters), world)
    assert measured(findings) == actual
    assert {each.status for each in findings} == {"ok" if claimed == actual else "problem"}
    assert len(peaks) == 2
    assert max(peaks) < 1.31
    assert not world.output_on


def test_a_third_reading_is_not_taken_for_either(monkeypatch):
    truth = Source._truth

    def halved(*arguments):
        made = truth(*arguments)
        tones = tuple(t if t.order else replace(t, rms=t.rms / 2) for t in made.tones)
        swing = made.modulation and replace(made.modulation, depth=made.modulation.depth / 2)
        return replace(made, tones=tones, modulation=swing)

    monkeypatch.setattr(Source, "_truth", halved)
    findings = tried(bench(), simulate(bench(), 1))
    assert [(each.status, each.measured) for each in findings] == [("problem", {})] * 2
    assert all("No value of" in each.advice for each in findings)


def test_over_a_gateway(rig):
    source = rig.world._source
    source.spec = replace(source.spec, **OTHER)
    with rig.session() as session:
        assert measured([trial(Probe(session)) for trial in TRIALS]) == OTHER


def test_a_waveform_that_the_source_lacks_is_not_a_problem(monkeypatch):
    def no_harmonics(channel, *_):
        if channel.dc or channel.harmonics or channel.flicker or channel.interharmonics:
            raise instruments.SettingsError("it makes only sines")

    monkeypatch.setattr("instruments._fluke6105a._limits._check_waveform", no_harmonics)
    findings = check_bench(saying({}, slice(1)), Operator(), live=True)
    doubts = [(each.status, each.text) for each in findings if each.status != "ok"]
    assert doubts == [("warning", "not tried: L1.voltage: it makes only sines")] * 4


def test_the_command_prints_the_lines_and_writes_them_when_asked(hil, tmp_path, monkeypatch):
    actual = saying(OTHER)
    monkeypatch.setattr("hil.commissioning._check.simulate", lambda _, seed: simulate(actual, seed))
    file = tmp_path / "bench.toml"
    file.write_bytes(before := example("bench-simulated.toml").read_bytes())
    status, output, _ = hil("check", "--bench", file, "--live")
    assert (status, file.read_bytes()) == (1, before)
    assert '    interharmonic_unit = "percent"\n' in output
    hil("check", "--bench", file, "--live", "--write")
    assert tomllib.loads(file.read_text("utf-8"))["calibrator"].items() >= OTHER.items()
    assert f"{date.today()}, SIMULATED" in file.read_text("utf-8")
    assert hil("check", "--bench", file, "--live")[0] == 0


@pytest.mark.parametrize("options", [["--live"], ["--bench", "bench.toml"]])
def test_writing_needs_a_live_check_of_ones_own_file(hil, options):
    status, _, error = hil("check", "--write", *options)
    assert (status != 0, "--write needs" in error) == (True, True)


METER = '[[meter]]\nname = "U"\nresource = "GPIB0::22::INSTR"\nmeasures = "L1.voltage"\n'
FOUND = [Finding("problem", "", "", measured=OTHER)]


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_writing_keeps_every_comment_and_line_end(tmp_path, newline):
    head = '# 전력 표준\n[calibrator]  # ours\nresource = "GPIB0::18::INSTR"\n'
    tail = f"\n# The voltage\n{METER}"
    file = tmp_path / "bench.toml"
    text = f'{head}interharmonic_unit = "absolute"   # ask Fluke\n{tail}'
    file.write_text(text, "utf-8", newline=newline)
    for _ in range(2):
        write_measured(FOUND, str(file))
    after = (
        f'{head}interharmonic_unit = "percent"   # ask Fluke\n'
        f'fluctuation_reference = "waveform" # measured by the live check on {date.today()}\n{tail}'
    )
    assert file.read_bytes() == after.replace("\n", newline).encode()


@pytest.mark.parametrize(
    "table",
    [
        'calibrator = { resource = "GPIB0::18::INSTR" }\n',
        'calibrator.resource = "GPIB0::18::INSTR"\n',
        'calibrator.resource = "GPIB0::18::INSTR"\nname = "b"\ncalibrator.phases = 1\n',
    ],
)
def test_writing_into_a_table_of_another_style(tmp_path, table):
    file = tmp_path / "bench.toml"
    file.write_text(table + METER, "utf-8")
    write_measured(FOUND, file)
    assert tomllib.loads(file.read_text("utf-8"))["calibrator"].items() >= OTHER.items()


def test_a_file_that_was_damaged_meanwhile_is_left_alone(tmp_path):
    file = tmp_path / "bench.toml"
    file.write_text("[calibrator")
    with pytest.raises(HilError, match="not valid TOML"):
        write_measured(FOUND, file)
    assert file.read_text() == "[calibrator"


@pytest.mark.parametrize(("terminals", "status"), [("lower", "ok"), (None, "warning")])
def test_the_check_names_the_units_and_the_routing(terminals, status):
    fitted = saying({"current_option": 50, "current_terminals": terminals})
    findings = {each.text.split(",")[0]: each for each in check_bench(fitted, Operator())}
    assert findings[f"the current leaves by the {terminals or 'upper'} terminals"].status == status
    assert findings["phases fitted: L1 (6105A"].text.endswith("serial SIMULATED)")
