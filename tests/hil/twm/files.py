"""TWM's correction files for a circuit whose behaviour is found by nodal analysis."""

import numpy as np
from scipy.io import savemat

from tests.hil.readers.twm_folder import matrix

RATE, APERTURE = 6400.0, 1e-4
# Exaggerated, so that every element shows.
SERIES = {"Zca": (2.0, 3e-5), "Zcal": (3.0, 5e-5), "Zcb": (4.0, 8e-5)}
SHUNTING = {"Yca": (4e-9, 0.02), "Ycb": (9e-9, 0.01)}
INPUTS = [(2e-9, 1e-6), (3e-9, 2e-6)]  # Cp and Gp of the high and the low channel
LOW_ARM, HIGH_ARM, SHUNT = 200.0, 9800.0, 8.0
KEYS = {
    "Zca": "output terminals series impedance path",
    "Zcal": "output terminals series impedance path (low-side)",
    "Zcb": "output cable series impedance path",
    "Yca": "output terminals shunting admittance path",
    "Ycb": "output cable shunting admittance path",
}


def write(path, *lines):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\r\n")
    return path


def section(name, *lines):
    return "\n".join([f"#startsection:: {name}", *lines, f"#endsection:: {name}"])


def write_table(path, rows, amplitudes=None):
    """`amplitudes` is None for a table of one dimension, and empty if nothing depends on them."""
    axis = [] if amplitudes is None else [";".join(map(str, ["f \\ a", *amplitudes]))]
    return write(path, "comment", "labels", *axis, *(";".join(map(str, row)) for row in rows))


def solve(branches, held, injected):
    """The volts at each node. `branches` are (node, node, admittance)."""
    nodes = list(dict.fromkeys(node for each in branches for node in each[:2]))
    index = {node: number for number, node in enumerate(nodes)}
    y, right = np.zeros((len(nodes), len(nodes)), complex), np.zeros(len(nodes), complex)
    for first, second, admittance in branches:
        ends = [index[first], index[second]]
        y[np.ix_(ends, ends)] += admittance * np.array([[1, -1], [-1, 1]])
    for node, amperes in injected.items():
        right[index[node]] = amperes
    for node, volts in held.items():
        y[index[node]], right[index[node]] = np.eye(len(nodes))[index[node]], volts
    return dict(zip(nodes, np.linalg.solve(y, right), strict=True))


def _half(name, hertz):
    ohms, henries = SERIES[name]
    return 2 / (ohms + 2j * np.pi * hertz * henries)


def _across(name, hertz):
    farads, loss = SHUNTING[name]
    return 2 * np.pi * hertz * farads * (loss + 1j)


def _bare(kind, hertz):
    return [
        ("top", "return", 1 / (SHUNT if kind == "shunt" else LOW_ARM)),
        ("top", "mid high", _half("Zca", hertz)),
        ("mid high", "high", _half("Zca", hertz)),
        ("return", "mid low", _half("Zcal", hertz)),
        ("mid low", "low", _half("Zcal", hertz)),
        ("mid high", "mid low", _across("Yca", hertz)),
    ]


def _driven(kind, branches, held):
    """With a volt or an ampere at the input."""
    if kind == "shunt":
        return solve(branches, held, {"top": 1})
    return solve([*branches, ("in", "top", 1 / HIGH_ARM)], held | {"in": held["return"] + 1}, {})


def digitized(kind, hertz, differential, common_mode=0.3):
    """The volts at each channel, for each volt across a divider or ampere out of a shunt."""
    branches, sides = _bare(kind, hertz), ["high", "low"] if differential else ["high"]
    ground = "ground" if differential else "low"
    for side, (farads, siemens) in zip(sides, INPUTS, strict=False):
        branches += [
            (side, f"{side} cable", _half("Zcb", hertz)),
            (f"{side} cable", ground, _across("Ycb", hertz)),
            (f"{side} cable", f"{side} channel", _half("Zcb", hertz)),
            (f"{side} channel", ground, siemens + 2j * np.pi * hertz * farads),
        ]
    held = {"return": common_mode, "ground": 0} if differential else {"return": 0}
    volts = _driven(kind, branches, held)
    leaving = (volts["top"] - volts["return"]) / SHUNT
    leaving += (volts["mid low"] - volts["return"]) * _half("Zcal", hertz)
    scale = leaving if kind == "shunt" else 1
    return [(volts[f"{side} channel"] - volts[ground]) / scale for side in sides]


def write_transducer(folder, kind, frequencies=range(0, 3301, 50)):
    """Calibrated at its open terminals. The paths differ in case from the files."""
    nominal, gains, phases, arms = SHUNT if kind == "shunt" else 50.0, [], [], []
    for hertz in frequencies:
        volts = _driven(kind, _bare(kind, hertz), {"return": 0})
        output = volts["high"] - volts["low"]
        ratio = abs(output) if kind == "shunt" else 1 / abs(output)
        gains.append([hertz, ratio / nominal, 3e-6])
        phases.append([hertz, -np.angle(output), 2e-6])
        arm = 1 / solve(_bare(kind, hertz), {"low": 0}, {"high": 1})["high"]
        arms.append([hertz, 1 / arm.real, arm.imag / (2 * np.pi * hertz) if hertz else 0, 0, 0])
    write_table(folder / "csv" / "gain.csv", gains, [])
    write_table(folder / "csv" / "phase.csv", phases, [])
    write_table(folder / "csv" / "Zlo.csv", arms)
    for name, values in (SERIES | SHUNTING).items():
        write_table(folder / "csv" / f"{name}.csv", [["", *values, 0, 0]])
    return write(
        folder / f"{kind}.info",
        f"type:: {kind}\nname:: the {kind}\nserial number:: 7",
        f"nominal ratio:: {nominal}\nnominal ratio uncertainty:: {nominal * 4e-6}",
        "amplitude transfer path:: CSV\\Gain.csv\nphase transfer path:: csv\\phase.CSV",
        "rvd low side impedance path:: csv\\zlo.csv",
        *(f"{key}:: csv\\{name}.csv" for name, key in KEYS.items()),
    )


def write_channel(folder, number, *sections):
    write_table(folder / f"Yin{number}.csv", [["", *INPUTS[number - 1], 0, 0]])
    admittance = section("input admittance", matrix("value", [[f"..\\Yin{number}.csv"]]))
    return write(folder / f"chn{number}" / "channel.info", "type:: channel", admittance, *sections)


def figure(name, value, u):
    return section(name, matrix("value", [value]), matrix("uncertainty", [u]))


GAINS, OFFSETS, SHIFTS = [1.001, 0.998], [0.01, -0.02], [1e-6, 4e-6]


def write_measurement(folder, kind, differential, tones, size=640):
    """`tones` are the input's peak phasors by frequency. The channels have errors of their own."""
    time, volts = np.arange(size) / RATE, np.outer(OFFSETS, np.ones(size))
    for hertz, phasor in tones.items():
        for side, each in enumerate(digitized(kind, hertz, differential)):
            # The mean over the aperture that ends at the sample's time.
            ends = np.exp(2j * np.pi * hertz * (time + SHIFTS[side] - SHIFTS[0]))
            turn = 2j * np.pi * hertz * APERTURE
            mean = ends * (1 - np.exp(-turn)) / turn if hertz else ends
            volts[side] += (phasor * each * mean).real / GAINS[side]
    write_transducer(folder / "T", kind)
    for side in (0, 1):
        own = figure("nominal gain", [GAINS[side]], [0]), figure("dc offset", [OFFSETS[side]], [0])
        write_channel(folder / "DIGITIZER", side + 1, *own)
    write(
        folder / "DIGITIZER" / "digitizer.info",
        "type:: digitizer",
        matrix("channel identifiers", [["ONE"], ["TWO"]]),
        matrix("channel correction paths", [["chn1\\channel.info"], ["CHN2\\channel.info"]]),
        figure("interchannel timeshift", SHIFTS, [0, 0]),
    )
    savemat(folder / "y.mat", {"y": volts}, format="4")
    write(
        folder / "session.info",
        matrix("channel descriptors", [["one"], ["two"]]),
        "channels count:: 2\ngroups count:: 1",
        "sample data format:: mat-v4\nsample data variable name:: y",
        section(
            "measurement group 1",
            "repetitions count:: 1",
            matrix("aperture [s]", [[APERTURE]]),
            matrix("record sample data files", [["Y.MAT"]]),
            matrix("record samples counts", [[size]]),
            matrix("record time increments [s]", [[1 / RATE]]),
            matrix("record sample data gains [V]", [[1, 1]]),
            matrix("record sample data offsets [V]", [[0, 0]]),
            matrix("record relative timestamps [s]", [[0, 0]]),
        ),
        section(
            "measurement setup configuration",
            "digitizer corrections path:: digitizer\\Digitizer.info",
            matrix("transducer paths", [[f"t\\{kind}.info"]]),
            matrix("transducer to digitizer channels mapping", [[1, 2 if differential else 0]]),
        ),
    )
    return folder
