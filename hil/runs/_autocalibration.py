"""Offers ACAL before a run, and records how far the meters have drifted since the last one."""

from collections.abc import Sequence
from dataclasses import dataclass

from hil.acquisition import Session, Step
from hil.storage import Manifest, MeterTemperature, now
from instruments import SelfCalibrating, wait
from instruments.sheets import DigitizerSheet, MeterFunction


@dataclass(frozen=True)
class _Meter:
    """A meter that can calibrate itself, and the functions in which the run uses it."""

    name: str
    driver: SelfCalibrating
    sheet: DigitizerSheet
    functions: list[MeterFunction]

    @property
    def kinds(self) -> list[str]:
        return list(dict.fromkeys(kind for f in self.functions for kind in f.autocalibrations))

    def read(self, autocalibrated: bool) -> MeterTemperature:
        """Of the ACALs that the functions rest on, the one furthest from today's temperature."""
        temperature = self.driver.temperature()
        kinds = dict.fromkeys(function.autocalibrations[-1] for function in self.functions)
        told = [self.driver.acal_temperature(kind) for kind in kinds]
        known = [each for each in told if each is not None]
        return MeterTemperature(
            meter=self.name,
            time=now(),
            temperature=temperature,
            at_last_acal=max(known, key=lambda then: abs(temperature - then), default=None),
            autocalibrated=autocalibrated,
        )


def offer_autocalibration(session: Session, manifest: Manifest, steps: Sequence[Step]) -> None:
    meters = _self_calibrating(session, steps)
    if not meters:
        return
    found = session.retried(lambda: [meter.read(autocalibrated=False) for meter in meters])
    operator = session.operator
    drifts = {each.meter: each.drift for each in found}
    control = session.bench.calibrator.control
    # ACAL needs dead inputs, which a bench with no source cannot have.
    if control != "none" and operator.wants_autocalibration(drifts, session.simulated):
        if control == "hand":
            session.switch_off()
        _autocalibrate(session, meters)
        found = session.retried(lambda: [meter.read(autocalibrated=True) for meter in meters])
    manifest.temperatures += found
    for meter, each in zip(meters, found, strict=True):
        if each.drift is not None and abs(each.drift) > meter.driver.allowed_drift:
            text = f"Meter “{each.meter}” had drifted {each.drift:+.1f} K since its last ACAL."
            operator.warn(text)
            manifest.warnings.append(text)


def _self_calibrating(session: Session, steps: Sequence[Step]) -> list[_Meter]:
    meters = []
    for entry in session.bench.meter:
        driver, sheet = session.meters[entry.name], entry.sheet
        used = {each.function for step in steps for each in step.meters if each.meter == entry.name}
        functions = [
            function
            for name, function in sheet.functions.items()
            if name in used and function.autocalibrations
        ]
        if functions and isinstance(driver, SelfCalibrating):
            meters.append(_Meter(entry.name, driver, sheet, functions))
    return meters


def _autocalibrate(session: Session, meters: Sequence[_Meter]) -> None:
    operator = session.operator
    for meter in meters:
        minutes = meter.sheet.autocalibration_time / 60
        for kind in meter.kinds:
            operator.progress(0, f"ACAL {kind} on {meter.name}, about {minutes:.2g} minutes")
            meter.driver.autocalibrate(kind, operator.stop)
    if rest := max(meter.sheet.rest_after_autocalibration for meter in meters):
        operator.progress(0, f"The meters rest for {rest / 60:.2g} minutes after ACAL")
        wait(session.calibrator.time, rest, operator.stop)
