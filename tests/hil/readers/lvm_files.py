"""Small LVM files, laid out as LabVIEW writes them."""

import numpy as np

N = 120
WAVES = np.round(5 * np.cos(0.3 * np.arange(N) + np.array([[0], [1]])), 6)


def header(x="One", multi="No"):
    return (
        "LabVIEW Measurement\t\nWriter_Version\t2\nReader_Version\t2\nSeparator\tTab\n"
        f"Decimal_Separator\t.\nMulti_Headings\t{multi}\nX_Columns\t{x}\nTime_Pref\tRelative\n"
        "Date\t2024/03/01\nTime\t10:00:00.25\n***End_of_Header***\t\n"
    )


def segment(x="One", waves=WAVES, steps=(1e-3, 1e-3), x0=(0, 0), clock=0.0, samples=None):
    between = "\t\t" if x == "Multi" else "\t"
    tags = {
        "Samples": [samples or len(wave) for wave in waves],
        "Date": ["2024/03/01"] * 2,
        "Time": [f"10:00:{clock:015.12f}"] * 2,
        "Y_Unit_Label": ["Volts", "mA"],
        "X_Dimension": ["Time"] * 2,
        "X0": [f"{start:.16E}" for start in x0],
        "Delta_X": [f"{step:.6f}" for step in steps],
    }
    lines = ["\t", "Channels\t2\t\t"]
    lines += [f"{tag}\t{between.join(map(str, cells))}\t" for tag, cells in tags.items()]
    names = "U\tX_Value\tI" if x == "Multi" else "U\tI"
    lines += ["***End_of_Header***\t\t\t", f"X_Value\t{names}\tComment"]
    for row in range(max(map(len, waves))):
        t, u, t2, i = (
            f"{value:.6f}" if row < len(wave) else ""
            for wave, step, start in zip(waves, steps, x0, strict=True)
            for value in (start + row * step, wave[row % len(wave)])
        )
        lines.append("\t".join({"No": ["", u, i], "One": [t, u, i], "Multi": [t, u, t2, i]}[x]))
    return "\n".join([*lines, ""])


def lvm(x="One", **options):
    return header(x) + segment(x, **options)


def segmented(x, starts, step=1e-3, by_clock=False):
    """Three segments of 40 samples. `starts` are in samples."""
    return header(x, "Yes") + "".join(
        segment(x, part, (step, step), (0 if by_clock else start * step,) * 2, start * step)
        for part, start in zip(np.split(WAVES, 3, axis=1), starts, strict=True)
    )
