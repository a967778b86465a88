"""A stand-in for PyVISA that insists on one exact exchange."""

from collections import deque

from pyvisa.constants import StatusCode
from pyvisa.errors import VisaIOError

from instruments import Bus


def timeout():
    return VisaIOError(StatusCode.error_timeout)


class Time:
    def __init__(self):
        self.seconds = 0.0

    def now(self):
        return self.seconds

    def sleep(self, seconds):
        self.seconds += seconds


class Script:
    """Steps are "name COMMAND", or ("name COMMAND", outcome).

    An outcome is a reply (text gains CR LF), a status byte, or an exception to raise.
    The commands <clear> and <poll> stand for device clear and serial poll.
    """

    def __init__(self, *steps, **options):
        self.steps = deque((step, None) if isinstance(step, str) else step for step in steps)
        self.entries = []
        self.opened = []
        self.time = Time()
        self.bus = Bus(self, time=self.time, **{"transcript": self, **options})

    def link(self, name):
        return self.bus.link(name, name)

    def record(self, entry):
        self.entries.append(entry)

    def open_resource(self, address):
        self.opened.append(address)
        return _Resource(self, address)

    def take(self, action):
        # Not an AssertionError: the link would take any Exception for a broken connection.
        if not self.steps or self.steps[0][0] != action:
            raise Unexpected(f"got {action!r}, expected {list(self.steps)[:1]}")
        outcome = self.steps.popleft()[1]
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome

    def __enter__(self):
        return self

    def __exit__(self, kind, *_):
        if kind is None:
            assert list(self.steps) == []


class Unexpected(BaseException):
    pass


class _Resource:
    def __init__(self, script, name):
        self.script, self.name, self.output = script, name, b""

    def write_raw(self, data):
        reply = self.script.take(f"{self.name} {data.decode().removesuffix(chr(10))}")
        self.output += reply.encode() + b"\r\n" if isinstance(reply, str) else reply or b""

    def read_bytes(self, count, break_on_termchar):
        if not self.output:
            raise timeout()
        count = min(count, self.output.find(b"\n") + 1 or count)
        data, self.output = self.output[:count], self.output[count:]
        return data

    def clear(self):
        self.output = b""
        self.script.take(f"{self.name} <clear>")

    def read_stb(self):
        return self.script.take(f"{self.name} <poll>")

    def close(self):
        pass


def to(name, *steps):
    """The steps, addressed to one instrument."""
    return [f"{name} {s}" if isinstance(s, str) else (f"{name} {s[0]}", s[1]) for s in steps]


def twice(query, reply):
    return [(query, reply)] * 2
