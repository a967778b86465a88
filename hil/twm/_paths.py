"""Files as TWM names them: relative, with backslashes, and in any case."""

from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from hil._encoding import to_utf8
from hil._errors import InputError
from hil.twm._info import Section, parse_info

_LARGEST = 16 << 20


@dataclass(frozen=True)
class File:
    """`name` is what messages call it. No path is followed out of `root`, if there is one."""

    path: Path
    name: str
    root: Path | None = None

    def beside(self, stored: str) -> "File":
        """The file that this one names. Raises InputError if it is missing or out of bounds."""
        relative = PureWindowsPath(stored)
        if not stored.isprintable():
            text = f"{self.name}: the path {stored!r} is damaged"
            raise InputError(text, code="damaged", name=stored)
        path, shown = self.path.parent, Path(self.name).parent
        for part in () if relative.anchor else relative.parts:
            path = _entry(path, part)
            climbs = part == ".." and shown.name not in ("", "..")
            shown = shown.parent if climbs else shown / path.name
        outside = self.root and not path.resolve().is_relative_to(self.root.resolve())
        if relative.anchor or outside:
            text = f"{self.name}: the path {stored} leads out of the folder, so it is not followed"
            raise InputError(text, code="damaged", name=stored)
        if not path.is_file():
            text = f"{self.name}: the file {stored} is missing"
            raise InputError(text, code="missing_file", name=stored)
        return File(path, str(shown), self.root)

    def text(self) -> str:
        try:
            with self.path.open("rb") as stream:
                data = stream.read(_LARGEST + 1)
        except OSError as error:
            raise InputError(f"{self.name}: {error.strerror}", code="unreadable") from None
        if len(data) > _LARGEST:
            text = f"{self.name} is larger than the limit of {_LARGEST >> 20} MiB"
            raise InputError(text, code="too_large", limit=_LARGEST)
        return to_utf8(data).decode().replace("\r\n", "\n")

    def info(self, *types: str) -> Section:
        """A correction file, which must be of one of the `types`."""
        info = parse_info(self.text(), self.name)
        if (found := info.text("type")).lower() not in types:
            text = f"{self.name}: 'type' is {found[:40]!r}, and must be {' or '.join(types)}"
            raise InputError(text, code="damaged")
        return info


def _entry(folder: Path, name: str) -> Path:
    """Windows ignores case, so a folder made there may spell one name in several ways."""
    try:
        if (folder / name).exists():
            return folder / name
        alike = [each for each in folder.iterdir() if each.name.casefold() == name.casefold()]
    except OSError:
        return folder / name[:100]
    return alike[0] if len(alike) == 1 else folder / name
