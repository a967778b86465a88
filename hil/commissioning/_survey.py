"""With the output off: identities, errors, options and temperatures."""

from typing import Any

from hil.acquisition import Session
from hil.commissioning._findings import Finding, Report, failure, no_eoi
from hil.config import Meter
from instruments import BusTimeout, Cancelled, Digitizer, InstrumentError


def survey(session: Session, report: Report) -> set[str]:
    """Returns the names of the instruments that are fit for the live check."""
    drivers = [session.calibrator, session.clock, *session.meters.values()]
    usable = set()
    for driver in filter(None, [*drivers, session.meter_under_test]):
        # Even a check that is stopped at once sees to the calibrator's output.
        if driver is not session.calibrator and session.operator.stop.is_set():
            raise Cancelled
        if _examine(session, driver, report):
            usable.add(driver.name)
    return usable


def _examine(session: Session, driver: Any, report: Report) -> bool:
    name, entry = driver.name, session.bench.instruments()[driver.name]
    try:
        condition = driver.examine()
    except InstrumentError as error:
        report(no_eoi(name) if _lacks_eoi(driver, error) else failure(name, error))
        if driver is session.calibrator:
            advice = "Press STBY on its front panel before you touch any lead."
            report(Finding("warning", name, "if the output was left on, it may be live", advice))
        return False
    report(Finding("ok", name, f"{condition.identity.text} at {entry.resource}"))
    if condition.output_was_on:
        report(Finding("warning", name, "the output had been left ON; it is now off"))
    if condition.errors:
        advice = (
            "They are cleared now, and may be another program's. If they come back, also after "
            "switching the instrument off and on, it needs service."
        )
        report(Finding("problem", name, f"held errors: {'; '.join(condition.errors)}", advice))
    serial, claimed = condition.identity.serial, getattr(entry, "serial", "")
    if claimed and serial not in ("", "SIMULATED", claimed):
        text = f"its serial number is {serial}, but the bench file says {claimed}"
        report(Finding("problem", name, text, "Correct `serial` and the values that go with it."))
    if isinstance(entry, Meter):
        report(_memory(entry, driver.memory()))
    if driver is session.calibrator:
        report(phases := _phases(session))
        report(_current_option(session))
        return phases.status != "problem"
    return True


def _lacks_eoi(driver: Any, error: InstrumentError) -> bool:
    query, probe = error.command or "", getattr(driver, "answers_without_eoi", None)
    return bool(isinstance(error, BusTimeout) and query.endswith("?") and probe and probe(query))


def _memory(meter: Meter, size: int) -> Finding:
    extended, text = meter.is_extended(size), f"{size} bytes of reading memory"
    if extended == meter.extended_memory:
        return Finding("ok", meter.name, text)
    advice = f"In this meter's table, set extended_memory = {str(extended).lower()}."
    if extended:
        return Finding("warning", meter.name, f"{text}, more than the bench file uses", advice)
    return Finding("problem", meter.name, f"{text}, but the bench file claims option 001", advice)


def _phases(session: Session) -> Finding:
    fitted, claimed = session.calibrator.phases(), session.bench.calibrator.phases
    text = f"phases fitted: {', '.join(f'L{phase}' for phase in fitted) or 'none'}"
    if set(range(1, claimed + 1)) <= set(fitted):
        return Finding("ok", "calibrator", text)
    advice = "Switch on and cable the auxiliary units, or correct `phases` under [calibrator]."
    return Finding("problem", "calibrator", f"{text}, but the bench file claims {claimed}", advice)


def _current_option(session: Session) -> Finding:
    entry = session.bench.calibrator
    try:
        options = session.calibrator.current_options()
    except InstrumentError as error:
        return failure("calibrator", error)
    used = {phase: fitted for phase, fitted in options.items() if phase <= entry.phases}
    listed = [f"{amperes} A on L{phase}" for phase, fitted in used.items() for amperes in fitted]
    text = f"current option: {', '.join(listed) or 'none'}"
    if entry.current_option and any(entry.current_option not in each for each in used.values()):
        text += f", but the bench file claims {entry.current_option} A"
        advice = "Correct or remove `current_option` under [calibrator]."
        return Finding("problem", "calibrator", text, advice)
    if listed and not entry.current_option:
        advice = "To use it, set `current_option` under [calibrator]."
        return Finding("warning", "calibrator", f"{text}, which the bench file omits", advice)
    return Finding("ok", "calibrator", text)


def check_temperatures(session: Session, usable: set[str], acal: bool, report: Report) -> None:
    meters = [meter for name, meter in session.meters.items() if name in usable]
    for done, meter in enumerate(meters):
        try:
            if acal:
                doing = f"ACAL DCV on {meter.name}, about 3 minutes"
                session.operator.progress(done / len(meters), doing)
                meter.autocalibrate("DCV", session.operator.stop)
                advice = "Let it rest for 15 minutes before a calibration."
                report(Finding("ok", meter.name, "ACAL DCV done", advice))
            report(_drift(meter))
        except InstrumentError as error:
            report(failure(meter.name, error))


def _drift(meter: Digitizer) -> Finding:
    name, now, at_acal = meter.name, meter.temperature(), meter.acal_temperature()
    if at_acal is None:
        text = f"{now:.1f} °C inside; it does not give the temperature of its last ACAL"
        return Finding("warning", name, text, "Run ACAL before each calibration.")
    drift = round(now - at_acal, 1) + 0.0
    text = f"{now:.1f} °C inside, {drift:+.1f} K since its last ACAL"
    if abs(drift) <= meter.allowed_drift:
        return Finding("ok", name, text)
    advice = (
        f"Its specification holds within {meter.allowed_drift:g} K. Let it warm up, clean its "
        "air filter, and run ACAL (`hil check --acal`)."
    )
    return Finding("problem", name, text, advice)
