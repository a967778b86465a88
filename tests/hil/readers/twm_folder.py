"""Write a TWM folder, with SciPy's MAT writer for the records."""

import numpy as np
from scipy.io import savemat


def matrix(name, rows):
    lines = ["; ".join(map(str, row)) for row in rows]
    return "\n".join([f"#startmatrix:: {name}", *lines, f"#endmatrix:: {name}"])


def write_twm(folder, counts, *, groups=1, repeats=1, top="", group="", setup=""):
    """Channel c (from 1) has gain c/1000 and offset c. Each repeat adds 1 to the counts."""
    (folder / "RAW").mkdir(parents=True, exist_ok=True)
    channels, length = np.shape(counts)
    numbers = range(1, channels + 1)
    lines = [
        matrix("channel descriptors", [[f'"HP3458A; sn. {c}"'] for c in numbers]),
        f"channels count:: {channels}\ngroups count:: {groups}",
        "sample data format:: mat-v4\nsample data variable name:: y",
        top,
    ]
    for g in range(1, groups + 1):
        names = [f"G{g:04}-A{r + 1:04}.mat" for r in range(repeats)]
        for r, name in enumerate(names):
            variables = {"temp_data": np.ones((1, 2)), "y": np.int32(counts) + r}
            savemat(folder / "RAW" / name, variables, format="4")
        lines += [
            f"#startsection:: measurement group {g}",
            f"repetitions count:: {repeats}\nsamples count:: {length}",
            matrix("record sample data files", [[f'"RAW\\{name}"'] for name in names]),
            matrix("record samples counts", [[length]] * repeats),
            matrix("record time increments [s]", [[g / 1000]] * repeats),
            matrix("record sample data gains [V]", [[c / 1000 for c in numbers]] * repeats),
            matrix("record sample data offsets [V]", [numbers] * repeats),
            matrix("record relative timestamps [s]", [[c * 1e-6 for c in numbers]] * repeats),
            group,
            f"#endsection:: measurement group {g}",
        ]
    name = "measurement setup configuration"
    lines += [f"#startsection:: {name}", setup, f"#endsection:: {name}"]
    (folder / "session.info").write_text("\n".join(lines), encoding="utf-8", newline="\r\n")
    return folder
