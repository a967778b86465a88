"""Keeps units readable on a stream with a legacy code page, as a Windows pipe has."""

import codecs
import re
import sys
import unicodedata

_HANDLER = "hil-spell-out"
# Nearest first. The Greek mu and the micro sign look alike, and a code page may have either.
_SPELLINGS = {
    "µ": ("μ", "u"),
    "μ": ("µ", "u"),
    "Ω": ("ohm",),
    "°": ("deg",),
    "±": ("+/-",),
    "×": ("x",),
    "·": ("*",),
    "√": ("sqrt",),
    "∞": ("inf",),
    "≤": ("<=",),
    "≥": (">=",),
    "…": ("...",),
    "Δ": ("d",),
    "π": ("pi",),
    "φ": ("phi",),
    "σ": ("sigma",),
    **dict.fromkeys("−–—─", ("-",)),
    **dict.fromkeys("“”„", ('"',)),
    **dict.fromkeys("‘’", ("'",)),
}
_EXPONENT = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")


def spell_out_what_streams_lack() -> None:
    for number, stream in enumerate((sys.stdout, sys.stderr)):
        if hasattr(stream, "reconfigure"):
            # The error names only "charmap", so each stream's handler must know its code page.
            handler = _Speller(stream.encoding)
            codecs.register_error(f"{_HANDLER}-{number}", handler)
            stream.reconfigure(errors=f"{_HANDLER}-{number}")


class _Speller:
    def __init__(self, encoding: str) -> None:
        self._encoding = encoding

    def __call__(self, error: UnicodeError) -> tuple[str, int]:
        if not isinstance(error, UnicodeEncodeError):
            raise error
        if exponent := _EXPONENT.match(error.object, error.start):
            digits = unicodedata.normalize("NFKC", exponent[0]).replace("−", "-")
            return f"^{digits}", exponent.end()
        letter = error.object[error.start]
        for spelling in _SPELLINGS.get(letter, ()):
            if spelling.encode(self._encoding, "ignore"):
                return spelling, error.start + 1
        # A letter of a name is given by its code, so that nothing is lost.
        return letter.encode("ascii", "backslashreplace").decode(), error.start + 1
