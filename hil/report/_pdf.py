"""The certificate's PDF, with the laboratory's logo and template."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typst

from hil._atomic import read_whole
from hil._errors import HilError, InputError
from hil.report._strips import in_strips
from hil.report._typesetter import typesetting

if TYPE_CHECKING:
    from hil.storage import Manifest

_PACKAGE = re.compile(rb'(import|include)\s*"@')


def render_pdf(
    content: dict[str, Any], manifest: Manifest, run: Path | None, warn: Callable[[str], object]
) -> bytes:
    """The logo and template lie in the folder `run` or, before there is one, anywhere."""
    laboratory = manifest.bench.laboratory
    logo, template = _locate(run, laboratory.logo), _locate(run, laboratory.template)
    content = content | {"logo": logo and "/logo" + logo.suffix.lower()}
    issued = int((manifest.issued or manifest.started).timestamp())
    with typesetting(content, system_fonts=bool(template)) as typesetter:
        if typesetter.codes:
            notice = (
                f"No font on this computer has {', '.join(typesetter.codes.values())}, so the PDF "
                "shows the code in place of the character. certificate.xml holds the full text."
            )
            warn(notice)
            content["notices"] = [*content["notices"], notice]
        if logo:
            (typesetter.folder / content["logo"].lstrip("/")).write_bytes(_read(logo))
        if template:
            (typesetter.folder / "certificate.typ").write_bytes(_template(template))
        try:
            # A lab's template has type of its own, which strips would not match.
            if not template:
                strips = partial(typesetter.pdf, "strips.typ", timestamp=issued)
                content["results"] = in_strips(content["results"], typesetter.folder, strips)
            return typesetter.pdf("main.typ", content, issued)
        except typst.TypstError as error:
            raise _explained(error, logo, template) from None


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
