import numpy as np

from hil.studies import Runner
from hil.studies._rough import _study
from hil.studies._rough._kinds import KINDS, Kind


def test_every_kind_is_seeded():
    for kind in KINDS:
        first, again, other = (kind.draw(seed).trial for seed in (1, 1, 2))
        assert np.array_equal(first.samples, again.samples)
        assert not np.array_equal(first.samples, other.samples)


def test_faults_are_counted(monkeypatch):
    kinds = (
        Kind("right", lambda s: s.sine()),
        Kind("5 % off", lambda s: s.sine(1.05)),
        Kind("0.5 % off", lambda s: s.sine(1.005)),
        Kind("refused", lambda s: 0 * s.sine()),
        Kind("rightly refused", lambda s: 0 * s.sine(), measurable=False),
    )
    monkeypatch.setattr(_study, "KINDS", kinds)
    report = _study.rough(Runner(2, 0, ("auto", "ipdft"), 1))
    totals = next(table for table in report.tables if table.name == "totals")
    assert totals.rows == [
        ["auto", 20, 40, 40],
        ["auto, nominal", 20, 40, 40],
        ["ipdft", 20, 0, 40],
    ]
