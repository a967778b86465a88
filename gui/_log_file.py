"""The window's log file: its warnings and errors, with a traceback for each failure."""

import datetime
import traceback
from contextlib import suppress
from pathlib import Path

from hil import __version__

_LARGEST = 1 << 20


class LogFile:
    """Writing never raises. `writable` says whether the last entry reached the file.

    The file is open only while an entry is written, so that two windows can share it. Past 1 MB it
    becomes `window.old.log`.
    """

    def __init__(self, folder: Path) -> None:
        self.path = folder / "window.log"
        self.writable = True
        self._last = ""

    def write(self, text: str, error: BaseException | None = None) -> None:
        entry = f"{text}\n"
        if error is not None:
            entry += "".join(traceback.format_exception(error))
        if entry == self._last and self.writable:
            return  # a fault in painting comes again with every frame
        self._last = entry
        with suppress(OSError):
            if self.path.stat().st_size > _LARGEST:
                self.path.replace(self.path.with_suffix(".old.log"))
        now = datetime.datetime.now().astimezone().isoformat(timespec="seconds")
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a", encoding="utf-8", errors="backslashreplace") as file:
                file.write(f"{now} [{__version__}] {entry}")
        except OSError:
            self.writable = False
        else:
            self.writable = True
