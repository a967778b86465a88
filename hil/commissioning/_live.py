"""The live check: triggers, wiring, and then the calibrator's unconfirmed commands."""

from collections.abc import Callable
from functools import partial

from hil._errors import InputError
from hil.acquisition import ImpossibleSetting, Session, StaysOff
from hil.commissioning import _conventions, _waveforms, _wiring
from hil.commissioning._findings import Finding, Report, failure
from hil.commissioning._probe import Probe
from instruments import InstrumentError, Refused, SettingsError

Trial = tuple[str, Callable[[], Finding]]

_WAVEFORM_TRIALS = {
    "harmonic phase": _conventions.harmonic_phase,
    "fluctuating harmonic": _conventions.fluctuation_reference,
    "flicker": _conventions.flicker_depth,
    "inter-harmonics": _conventions.interharmonic_unit,
    "dip": _waveforms.dip,
    "plain sine": _waveforms.plain_sine,
}
_REFUSED = (
    "Look at the calibrator's display and its leads. If they are in order, compare the command "
    "with its manual and report the difference; until then, points that need it will fail."
)


def check_live(session: Session, report: Report) -> None:
    probe = Probe(session)
    for meter in session.bench.meter:
        if meter.measures not in probe.levels:
            text = "not tried: it has no shunt of its own that can carry the calibrator's current"
            advice = "Add a [[shunt]] of 0.1 A or more to the bench file."
            report(Finding("problem", f"{meter.measures} wiring", text, advice))
    if not probe.levels:
        return
    try:
        session.connect()  # tells the session whether the instruments are simulated
        _run(probe, _stages(probe), report)
    except InstrumentError as error:
        report(failure("live check", error))
    except StaysOff as error:
        report(Finding("problem", "live check", str(error), "Then check again."))
    except InputError as error:
        advice = "The bench file allows no test signal; look at its [limits] and phases."
        report(Finding("problem", "live check", str(error), advice))


def _stages(probe: Probe) -> list[list[Trial]]:
    """A stage means something only if those before it found nothing wrong."""
    meters = [meter.name for meter in probe.bench.meter if meter.measures in probe.levels]
    return [
        [(f"{name} trigger", partial(_wiring.trigger, probe, name)) for name in meters],
        [(f"{name} wiring", partial(_wiring.channel, probe, name)) for name in probe.levels],
        [("all channels", partial(_wiring.together, probe))],
        [
            (subject, partial(_if_possible, probe, subject, trial))
            for subject, trial in _WAVEFORM_TRIALS.items()
            if probe.bench.calibrator.control == "bus"  # they try its commands
        ],
    ]


def _if_possible(probe: Probe, subject: str, trial: Callable[[Probe], Finding]) -> Finding:
    """Not every source makes every waveform, and no plan can ask it for one that it does not."""
    try:
        return trial(probe)
    except (ImpossibleSetting, SettingsError) as error:
        return Finding("warning", subject, f"not tried: {error}")


def _run(probe: Probe, stages: list[list[Trial]], report: Report) -> None:
    done, total = 0, sum(map(len, stages))
    for stage in stages:
        sound = True
        for subject, trial in stage:
            probe.session.operator.progress(done / total, f"Trying: {subject}")
            try:
                finding = trial()
            except InstrumentError as error:
                report(finding := _failed(subject, error))
                probe.session.connect()
            else:
                report(finding)
            sound &= finding.status != "problem"
            done += 1
        if not sound and done < total:
            text = f"{total - done} of its {total} trials were not run"
            report(Finding("warning", "live check", text, "Mend the problems above first."))
            return


def _failed(subject: str, error: InstrumentError) -> Finding:
    if isinstance(error, Refused) and error.instrument == "calibrator":
        return Finding("problem", subject, f"not taken by the {error}", _REFUSED)
    return failure(subject, error)
