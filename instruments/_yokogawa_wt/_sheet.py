"""The WT210 and WT200, the WT310, and the WT3000 and WT3000E."""

from dataclasses import dataclass

from ..sheets._meter_profile import AnalyserProfile

_FUNCTIONS = {
    "voltage_rms": "U",
    "current_rms": "I",
    "active_power": "P",
    "apparent_power": "S",
    "reactive_power": "Q",
    "power_factor": "LAMBDA",
    "phase": "PHI",
}


@dataclass(frozen=True, kw_only=True, eq=False)
class WtProfile(AnalyserProfile):
    """`identity` matches the model in *IDN?. `select` makes one item, {}, the whole reply."""

    identity: str
    prepare: tuple[str, ...] = (":NUM:FORM ASC", ":NUM:NORM:NUM 1", ":MEAS:AVER:STATE OFF")
    select: tuple[str, ...] = (":NUM:NORM:ITEM1 {}",)
    fetch: str = ":NUM:NORM:VAL?"


def _elements(count: int) -> dict[str, str]:
    return {"frequency": "FU,1"} | {
        f"L{element}.{kind}": f"{function},{element}"
        for element in range(1, count + 1)
        for kind, function in _FUNCTIONS.items()
    }


SHEETS = (
    WtProfile(
        model="WT210",
        maker="Yokogawa",
        identity="7604|2534|WT2[01]0",
        update_time=1.0,
        lag_positive=False,
        items={
            "frequency": "VHZ",
            "L1.voltage_rms": "V",
            "L1.current_rms": "A",
            "L1.active_power": "W",
            "L1.apparent_power": "VA",
            "L1.reactive_power": "VAR",
            "L1.power_factor": "PF",
            "L1.phase": "DEGREE",
        },
        prepare=(":CONF:AVER:STAT OFF",),
        select=(":MEAS:NORM:ITEM:PRES CLE", ":MEAS:NORM:ITEM:{} ON"),
        fetch=":MEAS:NORM:VAL?",
    ),
    WtProfile(
        model="WT310",
        maker="Yokogawa",
        identity="WT31",
        update_time=1.0,
        lag_positive=None,
        items=_elements(1),
    ),
    WtProfile(
        model="WT3000",
        maker="Yokogawa",
        identity="7603|WT300",
        update_time=1.0,
        lag_positive=True,
        items=_elements(3) | {"total.active_power": "P,SIGMA"},
    ),
)
