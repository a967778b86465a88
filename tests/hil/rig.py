"""A simulated bench that a test can meddle with, reached in this process or over VXI-11."""

import pyvisa

import hil.runs._procedure
from hil.acquisition import Operator, Session, simulate, write_served_bench
from hil.config import load_bench
from hil.runs import check_plan, run_plan
from instruments import Link
from instruments._time import WallTime
from tests.hil.benches import bench_data, save


class Rig(Operator):
    """Is its own operator, who agrees to everything. `sent` holds (instrument, command, live)."""

    def __init__(self, folder, monkeypatch, cleanup, served):
        super().__init__()
        self.folder, self.states, self.warnings, self.sent = folder / "run", [], [], []
        self._due = []
        original = save(folder / "bench.toml", bench_data())
        self.bench = load_bench(original)
        self.world = simulate(self.bench, 1)
        self._manager = self.world.resource_manager()
        monkeypatch.setattr(hil.runs._procedure, "simulate", lambda *_: self.world)
        if served:
            server = cleanup.enter_context(self.world.serve())
            write_served_bench(self.bench, original, server, folder / "served.toml")
            self.bench = load_bench(folder / "served.toml")
            self._manager = pyvisa.ResourceManager("@py")
            monkeypatch.setattr(WallTime, "sleep", lambda _, seconds: self.world.sleep(seconds))
            monkeypatch.setattr(WallTime, "now", lambda _: self.world.now())
        write = Link.write

        def noted(link, command):
            self.sent.append((link.name, command, self.world.output_on))
            for due in [each for each in self._due if self.count(each[0]) >= each[1]]:
                self._due.remove(due)
                due[2]()
            write(link, command)

        monkeypatch.setattr(Link, "write", noted)

    def count(self, start):
        return sum(command.startswith(start) for _, command, _ in self.sent)

    def before(self, start, action, occurrence=1):
        """Do something once, just before the drivers send a command that starts so."""
        self._due.append((start, occurrence, action))

    def press_standby(self):
        with self._manager.open_resource(self.bench.calibrator.resource) as second_client:
            second_client.write_raw(b"OUTP:STAT OFF\n")

    def run(self, plan):
        return run_plan(check_plan(plan, self.bench), self.folder, self)

    def session(self):
        return Session(self.bench, self, self.world if self.bench.simulated else None)

    def allows_voltage(self, volts):
        return True

    def has_fitted(self, shunts):
        return True

    def warn(self, text):
        self.warnings.append(text)

    def output_changed(self, state):
        self.states.append(state)
