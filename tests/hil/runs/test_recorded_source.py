import numpy as np
import pytest

from hil import InputError
from hil.acquisition import Operator, true_quantities
from hil.commissioning import check_bench
from hil.config import load_bench
from hil.runs import check_plan, replay_run, run_plan
from hil.runs._truth import true_terminals
from hil.storage import RunFolder
from tests.hil.benches import bench_data, plan, quantities, save


def recorded(folder, **changes):
    time = np.arange(6000) / 5000
    angle = 2 * np.pi * 59.9 * time + 1
    wave = 0.1 + 3 * np.sin(angle) + 0.12 * np.sin(5 * angle + np.radians(40))
    np.savetxt(folder / "mains.csv", np.c_[time, wave], delimiter=",", header="time,U", comments="")
    table = {"file": "mains.csv", "channels": {"L1": {"voltage": "U"}}} | changes
    return load_bench(save(folder / "bench.toml", bench_data(simulation={"recording": table})))


def test_a_run_measures_the_recorded_shape_and_needs_the_file_no_more(tmp_path, no_certificate):
    loaded = recorded(tmp_path)
    assert check_bench(loaded, Operator())
    checked = check_plan(plan(), loaded)
    bench = checked.bench
    (tmp_path / "mains.csv").unlink()
    run_plan(checked, tmp_path / "run", seed=1)
    replay_run(tmp_path / "run", tmp_path / "again", bus=True)
    for name in ("results.json", "truth.json"):
        (found,) = quantities(tmp_path / "again", name)
        assert found["L1.voltage_h5"]["value"] == pytest.approx(0.04 * 230, rel=2e-3)
    (terminals,) = true_terminals(bench, 1, check_plan(plan(), bench).steps)
    assert true_quantities(terminals, 5)["L1.voltage_h5_phase"][0] == pytest.approx(40, abs=0.2)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"file": "gone.csv"}, "no such file"),
        ({"span": [1, 5]}, "1.2 s recorded"),
        ({"channels": {"L1.current": "I"}}, "no channel 'I', only 'U'"),
    ],
)
def test_a_bad_table_is_explained(tmp_path, change, words):
    with pytest.raises(InputError, match=rf"bench.* simulation\.recording: .*{words}"):
        check_plan(plan(), recorded(tmp_path, **change))


def test_the_runs_own_bench_file_is_no_change_to_a_replay(tmp_path, no_certificate):
    bench = recorded(tmp_path)
    run_plan(check_plan(plan(), bench), tmp_path / "run", seed=1)
    replay_run(tmp_path / "run", tmp_path / "again", bench=bench)
    assert RunFolder.open(tmp_path / "again").manifest.source.changes == []
