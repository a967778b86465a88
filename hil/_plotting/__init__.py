"""What every plot shares, in the window and in files. It needs no Qt, and loads matplotlib late."""

from hil._plotting._curve import Curve, Floats
from hil._plotting._spectrum import spectrum
from hil._plotting._style import (
    ALERT,
    BELOW,
    BLUE,
    COLOURS,
    DASHES,
    GREEN,
    add_title,
    as_png,
    drawing,
    hangul_folder,
    shortened,
)
