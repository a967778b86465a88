"""Starts the window, or says what this computer lacks for one."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from hil import HilError

_INSTALL = (
    "On Debian or Ubuntu: sudo apt install libegl1 libgl1 libdbus-1-3 libfontconfig1 "
    "libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0\n"
    "On Fedora: sudo dnf install mesa-libEGL mesa-libGL libxkbcommon-x11 xcb-util-cursor "
    "xcb-util-wm xcb-util-keysyms"
)
_PROBE = "from PyQt6.QtGui import QGuiApplication; QGuiApplication([''])"


def main(files: Sequence[Path] = (), bench: Path | None = None, seed: int | None = None) -> int:
    """Show the window until it is closed, and return the exit status."""
    check_desktop()
    from gui._application import run

    return run(files, bench, seed)


def check_desktop() -> None:
    """Raise HilError where Qt would abort the process."""
    try:
        import PyQt6.QtWidgets  # noqa: F401
    except ImportError as error:
        advice = _INSTALL if sys.platform == "linux" else "Reinstall it: pip install -U PyQt6"
        raise HilError(f"the window's library, Qt, cannot be loaded ({error}).\n{advice}") from None
    if sys.platform != "linux":
        return
    if not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise HilError(
            "there is no display to open the window on. Start it from a desktop, or connect "
            "with `ssh -X`. Every other command works without one."
        )
    probe = subprocess.run([sys.executable, "-P", "-c", _PROBE], capture_output=True, check=False)
    if probe.returncode:
        said = probe.stderr.decode(errors="replace").strip().partition("\n")[0]
        raise HilError(
            f"Qt cannot open a window ({said}). Either the display cannot be reached, or system "
            f"libraries are missing.\n{_INSTALL}"
        )
