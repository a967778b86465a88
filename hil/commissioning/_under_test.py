"""The meter under test's part in a check, with the output off."""

from hil.acquisition import Session
from hil.commissioning._findings import Finding, failure
from instruments import InstrumentError


def try_updates(session: Session) -> Finding | None:
    """For a meter that is read by a profile: wait for an update, as a run does."""
    entry, meter = session.bench.meter_under_test, session.meter_under_test
    if not (entry and entry.profile and meter):
        return None
    try:
        session.await_meter_under_test()
    except InstrumentError as error:
        return failure(meter.name, error)
    return Finding("ok", meter.name, f"its profile gives {', '.join(entry.quantities)}")
