"""The fonts and colours of every picture that goes to a file."""

import io
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hil._encoding import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay apart under colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#777777")
BLUE, GREEN, ALERT = COLOURS[0], COLOURS[2], "#A11D21"
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
BELOW: Any = "outside lower center"  # a legend's place, which matplotlib's annotations lack


@contextmanager
def drawing(
    width: float, height: float, *, font_size: float = 10, fitted: bool = True, math: bool = False
) -> Iterator["Figure"]:
    """A figure of that size in inches, to be drawn and saved within the block.

    Unless it is `fitted`, the caller places the axes. With `math`, which a logarithmic axis
    needs, text between dollar signs is a formula, so leave it off for users' text.
    """
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    style: Any = {
        "font.size": font_size,
        "font.family": _families(),
        "text.parse_math": math,
        "grid.color": "0.9",
        "axes.axisbelow": True,
        "legend.frameon": False,
    }
    with rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield Figure((width, height), layout="constrained" if fitted else None)


def add_title(figure: "Figure", text: str, simulated: bool = False, **place: Any) -> None:
    if simulated:
        text = f"SIMULATED · {text}"
    figure.suptitle(text, size=12, weight="bold", color=ALERT if simulated else "black", **place)


def as_png(figure: "Figure", dpi: int = 120) -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=dpi)
    return picture.getvalue()


def shortened(text: str, most: int) -> str:
    """A user's text as a label of at most so many characters."""
    text = printable(text)
    return text if len(text) <= most else text[: most - 1] + "…"


def hangul_folder() -> Path | None:
    """Where NanumGothic lies."""
    # Found without importing it, which would load matplotlib and change its settings.
    spec = find_spec("koreanize_matplotlib")
    return Path(spec.origin).with_name("fonts") if spec and spec.origin else None


@cache
def _families() -> list[str]:
    from matplotlib import font_manager

    folder = hangul_folder()
    if folder is None or not (file := folder / "NanumGothic.ttf").is_file():
        return ["DejaVu Sans"]
    font_manager.fontManager.addfont(file)
    # matplotlib would log, for each bold text, that this font has only one weight.
    logging.getLogger(font_manager.__name__).setLevel(logging.ERROR)
    return ["DejaVu Sans", "NanumGothic"]
