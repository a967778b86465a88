"""The whole check, in order."""

from collections.abc import Callable
from contextlib import ExitStack
from datetime import date

from hil._errors import HilError
from hil._locks import InUse
from hil.acquisition import Operator, Session, StandIn, Stopped, simulate, user_errors
from hil.commissioning._findings import Finding, Report
from hil.commissioning._live import check_live
from hil.commissioning._survey import check_temperatures, survey
from hil.config import Bench
from hil.report import standards_warnings
from instruments import Cancelled


def check_bench(
    bench: Bench,
    operator: Operator,
    *,
    live: bool = False,
    acal: bool = False,
    simulator: StandIn | None = None,
    report: Callable[[Finding], None] | None = None,
) -> list[Finding]:
    """Examine every instrument, going on past failures. Only the file's addresses are opened.

    `acal` runs ACAL where a meter has it. `live` switches the output on, at a few volts and at most
    about 1 A. `report` hears each finding as it is made.
    Raises Stopped, or OutputMayBeLive if the output cannot be switched off again.
    """
    findings: list[Finding] = []

    def found(finding: Finding) -> None:
        findings.append(finding)
        if report:
            report(finding)

    if simulator is None and bench.simulated:
        simulator = simulate(bench, seed=0)
    try:
        _check_instruments(Session(bench, operator, simulator), found, live, acal)
    except Cancelled:
        raise Stopped("stopped") from None
    _check_standards(bench, found)
    return findings


def _check_instruments(session: Session, report: Report, live: bool, acal: bool) -> None:
    with ExitStack() as cleanup:
        try:
            cleanup.enter_context(session.unconnected())
        except InUse as error:
            advice = "Nothing was sent to the instruments. Check again once the bench is free."
            report(Finding("problem", "bench", str(error), advice))
            return
        except HilError as error:
            advice = "`pyvisa-info` lists the VISA libraries that are installed."
            report(Finding("problem", "VISA", " ".join(str(error).split()), advice))
            return
        usable = survey(session, report)
        if acal and "calibrator" not in usable:
            advice = "ACAL needs an output that is known to be off. Mend the calibrator first."
            report(Finding("warning", "ACAL", "not run", advice))
            acal = False
        elif acal and session.bench.calibrator.control == "none":
            advice = "Take the leads off the meters, and run it from their front panels."
            report(Finding("warning", "ACAL", "not run: the inputs may be live", advice))
            acal = False
        elif acal and session.bench.calibrator.control == "hand":
            with user_errors():
                session.switch_off()
        check_temperatures(session, usable, acal, report)
        if not live:
            return
        if session.bench.calibrator.control == "none":
            report(Finding("warning", "live check", "not run: there is no source of test signals"))
        elif set(session.bench.instruments()) - usable - {"meter under test", "counter"}:
            report(Finding("warning", "live check", "not run", "Mend the problems above first."))
        else:
            check_live(session, report)


def _check_standards(bench: Bench, report: Report) -> None:
    timeless = standards_warnings(bench, date.min)
    overdue = [text for text in standards_warnings(bench, date.today()) if text not in timeless]
    for text in overdue:
        advice = "Have it calibrated, and enter the new values and `due` date in the bench file."
        report(Finding("problem", "standards", text, advice))
    if not overdue:
        report(Finding("ok", "standards", "none is past the `due` date in the bench file"))
    for text in () if bench.simulated else timeless:
        advice = "Enter the values from your standards' certificates in the bench file."
        report(Finding("warning", "standards", text, advice))
