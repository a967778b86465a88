"""Offers ACAL before a run, and records how far the meters have drifted since the last one."""

from collections.abc import Sequence

import instruments
from hil.acquisition import Session, Step
from hil.storage import Manifest, MeterTemperature, now

_REST_SECONDS = 15 * 60


def offer_autocalibration(session: Session, manifest: Manifest, steps: Sequence[Step]) -> None:
    used = [setup for step in steps for setup in step.meters]
    names = list(dict.fromkeys(setup.meter for setup in used))
    found = session.retried(lambda: [_read(session, name, False) for name in names])
    operator = session.operator
    if operator.wants_autocalibration(
        {each.meter: each.drift for each in found}, session.simulated
    ):
        kinds = ["DCV", *["AC"] * any(setup.function == "DSDC" for setup in used)]
        for name in names:
            for kind in kinds:
                operator.progress(0, f"ACAL {kind} on {name}, about 3 minutes")
                session.meters[name].autocalibrate(kind, operator.stop)
        operator.progress(0, "The meters rest for 15 minutes after ACAL")
        instruments.wait(session.calibrator.time, _REST_SECONDS, operator.stop)
        found = session.retried(lambda: [_read(session, name, True) for name in names])
    manifest.temperatures += found
    for each in found:
        if each.drift is not None and abs(each.drift) > session.meters[each.meter].allowed_drift:
            text = f"Meter “{each.meter}” had drifted {each.drift:+.1f} K since its last ACAL."
            operator.warn(text)
            manifest.warnings.append(text)


def _read(session: Session, name: str, autocalibrated: bool) -> MeterTemperature:
    meter = session.meters[name]
    return MeterTemperature(
        meter=name,
        time=now(),
        temperature=meter.temperature(),
        at_last_acal=meter.acal_temperature(),
        autocalibrated=autocalibrated,
    )
