"""Every PDF is set here. typst gets the content as JSON, so users' text is never read as markup."""

import json
import shutil
import tempfile
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import typst

from hil._atomic import patiently
from hil.report._fonts import choose_fonts
from hil.report._labels import character_code

_SOURCES = Path(__file__).with_name("typst")


class Typesetter:
    """typst can read nothing outside `folder`, which holds our sources and takes further files.

    A character that no font has is set as its code. `codes` holds these, by code point.
    """

    def __init__(self, folder: Path, content: dict[str, Any], system_fonts: bool) -> None:
        self.folder = folder
        self._fonts, missing = choose_fonts(_json(content), system_fonts)
        self.codes = {ord(character): character_code(character) for character in missing}
        for source in _SOURCES.glob("*.typ"):
            shutil.copyfile(source, folder / source.name)

    def pdf(self, main: str, content: dict[str, Any], timestamp: int | None = None) -> bytes:
        """The document whose source is called `main`. Raises typst.TypstError."""
        text = _json(content).translate(self.codes)
        patiently(lambda: (self.folder / "data.json").write_text(text, encoding="utf-8"))
        pdf = typst.compile(
            self.folder / main,
            root=self.folder,
            font_paths=self._fonts,
            timestamp=timestamp,
            pdf_tags=False,
        )
        # typst remembers all its work for ten more documents, so empty ones free that memory.
        for _ in range(11):
            typst.compile(b"", font_paths=self._fonts)
        assert isinstance(pdf, bytes)
        return pdf


@contextmanager
def typesetting(content: dict[str, Any], system_fonts: bool = False) -> Iterator[Typesetter]:
    """A typesetter in a temporary folder, with fonts for the text of `content`."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        yield Typesetter(Path(folder), content, system_fonts)


def _json(content: dict[str, Any]) -> str:
    # Fonts hold whole Hangul syllables; macOS hands over their separate letters.
    return unicodedata.normalize("NFC", json.dumps(content, ensure_ascii=False))
