"""Whether a counter takes the commands that time an energy meter's pulses."""

from hil.commissioning._findings import Finding, failure
from hil.config import Counter as Entry
from instruments import Counter, InstrumentError


def try_timing(counter: Counter, entry: Entry) -> Finding:
    """No pulse is expected: a meter needs its rated voltage, which no check applies."""
    try:
        counter.start(entry.sheet.plan(period=1.0, periods=3, fewest_readings=3))
        counter.finished()
        counter.stop()
        errors = counter.errors()
    except InstrumentError as error:
        return failure(counter.name, error)
    if errors:
        advice = "Compare the commands with its manual; until then, energy points will fail."
        return Finding("problem", counter.name, f"reports: {'; '.join(errors)}", advice)
    return Finding("ok", counter.name, "takes the commands for timing pulses; none was timed")
