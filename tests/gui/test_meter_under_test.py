from gui._bench._draft import BenchDraft
from hil.config import load_bench
from tests.gui.test_bench import Bench
from tests.hil import benches

PART = ("meter_under_test",)
OWN = {
    "profile": "Modbus",
    "resource": "ASRL3::INSTR",
    "parity": "even",
    "word_order": "low-first",
    "registers": {"L1.voltage_rms": {"address": 10, "type": "uint16", "scale": 0.01}},
    "scale": {"L1.voltage_rms": 2.0},
}


def test_a_profile_is_chosen_in_the_editor(user):
    page = Bench(user)
    page.show("Meter under test")
    page.field("Profile").setCurrentText("Eastron SDM630")
    assert page.problems()[0].startswith("must be a socket or a serial port")
    page.enter("Address", "TCPIP::127.0.0.1::502::SOCKET")
    page.enter("Device ID", "7")
    assert page.problems() == []
    meter = page.editor.form.draft.bench().meter_under_test
    assert (meter.profile, meter.sheet.device_id, meter.queries) == ("SDM630", 7, {})


def test_a_labs_own_profile_keeps_its_keys_and_shows_its_problems_in_place(tmp_path):
    before = load_bench(benches.save(tmp_path / "b.toml", benches.bench_data(meter_under_test=OWN)))
    draft = BenchDraft(before, None, None)
    assert draft.bench() == before
    draft.set((*PART, "registers", 0, "type"), "float")
    assert [each.place for each in draft.problems()] == [(*PART, "registers", 0, "type")]
    draft.set((*PART, "profile"), "WT310")
    assert draft.bench().meter_under_test.sheet.model == "WT310"
