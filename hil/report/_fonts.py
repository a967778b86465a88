"""Fonts that are the same on every computer, and the characters that they lack."""

from functools import cache

import typst

from hil._plotting import hangul_folder

_PROBE = b"#sys.inputs.text"


@cache
def _fonts(system: bool) -> typst.Fonts:
    """typst carries Libertinus Serif; NanumGothic adds Hangul."""
    folder = hangul_folder()
    return typst.Fonts(include_system_fonts=system, font_paths=[folder] if folder else [])


def choose_fonts(text: str, system: bool) -> tuple[typst.Fonts, list[str]]:
    """Fonts for `text`, and its characters that none of them has.

    The system's fonts are slow to scan, so they come in only if needed or asked for.
    """
    missing = _missing(sorted({c for c in text if not c.isascii()}), _fonts(False))
    fonts = _fonts(system or bool(missing))
    return fonts, _missing(missing, fonts)


def _missing(characters: list[str], fonts: typst.Fonts) -> list[str]:
    """PDF/A forbids the empty-box glyph, so typst refuses a text that would need it."""
    if not characters:
        return []
    try:
        inputs = {"text": " ".join(characters)}
        typst.compile(
            _PROBE, font_paths=fonts, sys_inputs=inputs, pdf_standards="a-2b", timestamp=0
        )
    except typst.TypstError:
        if len(characters) == 1:
            return characters
        half = len(characters) // 2
        return _missing(characters[:half], fonts) + _missing(characters[half:], fonts)
    return []
