"""What every plot shares, in the window and in files. It needs no Qt."""

from hil._plotting._curve import Curve, Floats
from hil._plotting._spectrum import spectrum
