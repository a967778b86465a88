"""The PDF. typst gets the content as JSON, so users' text is never read as markup."""

from __future__ import annotations

import json
import re
import shutil
import tempfile
import unicodedata
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typst

from hil._atomic import patiently, read_whole
from hil._errors import HilError, InputError
from hil.report._fonts import choose_fonts
from hil.report._labels import character_code
from hil.report._strips import in_strips

if TYPE_CHECKING:
    from hil.storage import Manifest

_SOURCES = Path(__file__).with_name("typst")
_PACKAGE = re.compile(rb'(import|include)\s*"@')


def render_pdf(
    content: dict[str, Any], manifest: Manifest, run: Path | None, warn: Callable[[str], object]
) -> bytes:
    """The logo and template lie in the folder `run` or, before there is one, anywhere."""
    laboratory = manifest.bench.laboratory
    logo, template = _locate(run, laboratory.logo), _locate(run, laboratory.template)
    content = content | {"logo": logo and "/logo" + logo.suffix.lower()}
    fonts, missing = choose_fonts(_json(content), system=bool(template))
    codes = _codes(missing)
    if codes:
        notice = (
            f"No font on this computer has {', '.join(codes.values())}, so the PDF shows the code "
            "in place of the character. certificate.xml holds the full text."
        )
        warn(notice)
        content["notices"] = [*content["notices"], notice]
    # typst can read nothing outside this folder.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        root = Path(folder)
        for source in _SOURCES.glob("*.typ"):
            shutil.copyfile(source, root / source.name)
        if logo:
            (root / content["logo"].lstrip("/")).write_bytes(_read(logo))
        if template:
            (root / "certificate.typ").write_bytes(_template(template))

        def compiled(main: str, data: dict[str, Any]) -> bytes:
            text = _json(data).translate(codes)
            patiently(lambda: (root / "data.json").write_text(text, encoding="utf-8"))
            issued = int((manifest.issued or manifest.started).timestamp())
            return _compile(root / main, fonts, issued)

        try:
            # A lab's template has type of its own, which strips would not match.
            if not template:
                strips = partial(compiled, "strips.typ")
                content["results"] = in_strips(content["results"], root, strips)
            return compiled("main.typ", content)
        except typst.TypstError as error:
            raise _explained(error, logo, template) from None


def typeset(source: Path, content: dict[str, Any], files: dict[str, bytes]) -> bytes:
    """Another document in the certificate's style. A character with no font shows as its code."""
    text = _json(content)
    fonts, missing = choose_fonts(text, system=False)
    text = text.translate(_codes(missing))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        root = Path(folder)
        for path in (source, _SOURCES / "style.typ"):
            shutil.copyfile(path, root / path.name)
        for name, data in (files | {"data.json": text.encode()}).items():
            (root / name).write_bytes(data)
        try:
            return _compile(root / source.name, fonts)
        except typst.TypstError as error:
            raise HilError(f"the report could not be typeset: {error.message}") from None


def _codes(characters: list[str]) -> dict[int, str]:
    return {ord(character): character_code(character) for character in characters}


def _compile(main: Path, fonts: typst.Fonts, timestamp: int | None = None) -> bytes:
    pdf = typst.compile(
        main, root=main.parent, font_paths=fonts, timestamp=timestamp, pdf_tags=False
    )
    # typst remembers all its work for ten more documents, so empty ones free that memory.
    for _ in range(11):
        typst.compile(b"", font_paths=fonts)
    assert isinstance(pdf, bytes)
    return pdf


def _json(content: dict[str, Any]) -> str:
    # Fonts hold whole Hangul syllables; macOS hands over their separate letters.
    return unicodedata.normalize("NFC", json.dumps(content, ensure_ascii=False))


def _locate(run: Path | None, name: str | None) -> Path | None:
    if not name:
        return None
    path = run / name if run else Path(name)
    if run and not path.resolve().is_relative_to(run.resolve()):
        raise InputError(f"{path}: a logo or template must lie in the run folder")
    return path


def _read(path: Path) -> bytes:
    try:
        return read_whole(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def _template(path: Path) -> bytes:
    source = _read(path)
    if _PACKAGE.search(source):
        raise InputError(
            f"{path}: imports a typst package, but a certificate is made with no network"
        )
    return source


def _explained(error: typst.TypstError, logo: Path | None, template: Path | None) -> HilError:
    if logo and re.search(r"image\(|logo\.\w+:\d", error.diagnostic):
        return InputError(f"{logo}: not a usable logo: {error.message}")
    if template:
        place = re.search(r"certificate\.typ:(\d+)", error.diagnostic)
        line = f", line {place[1]}" if place else ""
        return InputError(f"{template}{line}: {error.message}")
    return HilError(f"the certificate could not be typeset: {error.message}")
