"""With the output off: identities, errors, options and temperatures."""

from typing import Any

from hil.acquisition import CANNOT_SWITCH, NO_SOURCE, Session, sharing_with
from hil.commissioning._counter import try_timing
from hil.commissioning._findings import Finding, Report, failure, no_eoi
from hil.commissioning._under_test import try_updates
from hil.config import Counter, Meter
from instruments import BusTimeout, Cancelled, Identity, InstrumentError, SelfCalibrating

_BY_HAND = f"{CANNOT_SWITCH} It may be live."


def survey(session: Session, report: Report) -> set[str]:
    """Returns the names of the instruments that are fit for the live check."""
    drivers = [session.calibrator, session.clock, *session.meters.values()]
    usable = set()
    for driver in filter(None, [*drivers, session.meter_under_test, session.counter]):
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
    if driver is session.calibrator and (control := session.bench.calibrator.control) != "bus":
        report(Finding("warning", name, _BY_HAND if control == "hand" else NO_SOURCE))
        return True
    address = entry.resource or session.bench.calibrator.resource
    report(Finding("ok", name, f"{condition.identity.text} at {address}"))
    if condition.output_was_on:
        report(Finding("warning", name, "the output had been left ON; it is now off"))
    if condition.errors:
        advice = (
            "They are cleared now, and may be another program's. If they come back, also after "
            "switching the instrument off and on, it needs service."
        )
        report(Finding("problem", name, f"held errors: {'; '.join(condition.errors)}", advice))
    serial, claimed = condition.identity.serial, getattr(entry, "serial", "")
    if claimed and not condition.identity.simulated and serial not in ("", claimed):
        text = f"its serial number is {serial}, but the bench file says {claimed}"
        report(Finding("problem", name, text, "Correct `serial` and the values that go with it."))
    if isinstance(entry, Counter):
        report(try_timing(driver, entry))
    if driver is session.meter_under_test and (found := try_updates(session)):
        report(found)
    if isinstance(entry, Meter):
        report(_memory(entry, driver.memory()))
        stream = entry.sheet.stream_with(entry.options)
        if stream and stream.own_controller:
            report(_controller(entry, sharing_with(entry, session.bench)))
    if driver is session.calibrator:
        report(phases := _phases(session, condition.identity))
        if "current_option" in session.bench.calibrator.options:
            report(_current_option(session))
        if terminals := condition.identity.current_terminals:
            report(_routing(session, terminals))
        return phases.status != "problem"
    return True


def _lacks_eoi(driver: Any, error: InstrumentError) -> bool:
    query, probe = error.command or "", getattr(driver, "answers_without_eoi", None)
    return bool(isinstance(error, BusTimeout) and query.endswith("?") and probe and probe(query))


def _controller(meter: Meter, others: list[str]) -> Finding:
    if not others:
        return Finding("ok", meter.name, "has a controller to itself, so it can stream")
    text = f"cannot stream, since it shares its GPIB controller with {', '.join(others)}"
    return Finding("problem", meter.name, text, "Give it a controller of its own.")


def _memory(meter: Meter, size: int) -> Finding:
    text = f"{size} bytes of reading memory"
    # Each option for more memory that the bench file has wrong, and whether it is in fact fitted.
    wrong = {
        key: size >= needed
        for key, needed in meter.sheet.memory_options.items()
        if meter.options[key] != (size >= needed)
    }
    if not wrong:
        return Finding("ok", meter.name, text)
    settings = " and ".join(f"{key} = {str(fitted).lower()}" for key, fitted in wrong.items())
    advice = f"In this meter's table, set {settings}."
    if size >= meter.memory:
        return Finding("warning", meter.name, f"{text}, more than the bench file uses", advice)
    labels = {option.key: option.label for option in meter.sheet.options}
    claimed = " and ".join(f"“{labels[key]}”" for key in wrong)
    return Finding("problem", meter.name, f"{text}, but the bench file claims {claimed}", advice)


def _phases(session: Session, identity: Identity) -> Finding:
    fitted, claimed = session.calibrator.phases(), session.bench.calibrator.phases
    units = {line: f"{line} ({u.model}, serial {u.serial})" for line, u in identity.units.items()}
    listed = ", ".join(units.get(f"L{phase}", f"L{phase}") for phase in fitted)
    text = f"phases fitted: {listed or 'none'}"
    if set(range(1, claimed + 1)) <= set(fitted):
        return Finding("ok", "calibrator", text)
    advice = "Switch on and cable the auxiliary units, or correct `phases` under [calibrator]."
    return Finding("problem", "calibrator", f"{text}, but the bench file claims {claimed}", advice)


def _routing(session: Session, terminals: str) -> Finding:
    text = f"the current leaves by the {terminals} terminals"
    if session.bench.calibrator.options.get("current_terminals"):
        return Finding("ok", "calibrator", text)
    advice = f'If those are wired, set current_terminals = "{terminals}" under [calibrator].'
    return Finding("warning", "calibrator", f"{text}, as chosen on its front panel", advice)


def _current_option(session: Session) -> Finding:
    entry = session.bench.calibrator
    claimed = entry.options["current_option"]
    try:
        options = session.calibrator.current_options()
    except InstrumentError as error:
        return failure("calibrator", error)
    used = {phase: fitted for phase, fitted in options.items() if phase <= entry.phases}
    listed = [f"{amperes} A on L{phase}" for phase, fitted in used.items() for amperes in fitted]
    text = f"current option: {', '.join(listed) or 'none'}"
    if claimed and any(claimed not in each for each in used.values()):
        text += f", but the bench file claims {claimed} A"
        advice = "Correct or remove `current_option` under [calibrator]."
        return Finding("problem", "calibrator", text, advice)
    if listed and not claimed:
        advice = "To use it, set `current_option` under [calibrator]."
        return Finding("warning", "calibrator", f"{text}, which the bench file omits", advice)
    return Finding("ok", "calibrator", text)


def check_temperatures(session: Session, usable: set[str], acal: bool, report: Report) -> None:
    """For each meter that has ACAL, and the kinds that its usual function relies on."""
    entries = [entry for entry in session.bench.meter if entry.name in usable]
    for done, entry in enumerate(entries):
        name, meter, sheet = entry.name, session.meters[entry.name], entry.sheet
        kinds = sheet.function(sheet.usual_function).autocalibrations
        if not (kinds and isinstance(meter, SelfCalibrating)):
            continue
        minutes, rest = sheet.autocalibration_time / 60, sheet.rest_after_autocalibration / 60
        try:
            for kind in kinds if acal else ():
                doing = f"ACAL {kind} on {name}, about {minutes:.2g} minutes"
                session.operator.progress(done / len(entries), doing)
                meter.autocalibrate(kind, session.operator.stop)
                advice = f"Let it rest for {rest:.2g} minutes before a calibration." if rest else ""
                report(Finding("ok", name, f"ACAL {kind} done", advice))
            report(_drift(name, meter, kinds[-1]))
        except InstrumentError as error:
            report(failure(name, error))


def _drift(name: str, meter: SelfCalibrating, kind: str) -> Finding:
    now, at_acal = meter.temperature(), meter.acal_temperature(kind)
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
