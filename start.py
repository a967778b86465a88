"""Set up `.venv` if needed, then run `hil` in it, or the tests.

python start.py run        a calibration on the simulated bench
python start.py test       the test suite; further arguments go to pytest
python start.py benchmark  speed and memory against their targets
python start.py --help     every other command
"""

import hashlib
import itertools
import os
import re
import signal
import subprocess
import sys
import threading
import venv
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
SIZES = {"": "1.0 GB", "[test]": "1.3 GB", "[benchmark]": "1.0 GB"}


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def run_pip(*arguments: str) -> None:
    """Install, with a line for each package and a sign of life while pip is silent."""
    command = [str(PYTHON), "-u", "-m", "pip", "install", "--disable-pip-version-check", *arguments]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE) as pip:
        threading.Thread(target=report_packages, args=(pip.stdout,), daemon=True).start()
        for seconds in itertools.count(15, 15):
            try:
                pip.wait(15)
                break
            except subprocess.TimeoutExpired:
                say(f"  still working, after {seconds} s")
    if pip.returncode:
        raise subprocess.CalledProcessError(pip.returncode, "pip install")


def report_packages(output: Iterable[bytes]) -> None:
    count = 0
    with suppress(ValueError):  # pip has ended, and its pipe is closed
        for line in output:
            if package := re.match(rb"Collecting ([\w.-]+)", line):
                count += 1
                say(f"  {count:2}. fetching {package[1].decode()}")
            elif line.startswith(b"Installing collected"):
                say("  unpacking")


def install(extras: str) -> None:
    """Install the project, unless that was done from the same files in the same place."""
    constraints = ROOT / "constraints.txt"
    inputs = (ROOT / "pyproject.toml").read_bytes() + constraints.read_bytes() + bytes(ROOT)
    wanted = hashlib.sha256(inputs).hexdigest()
    stamp = VENV / f"installed{extras}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text(encoding="ascii") == wanted:
        return
    say(f"Installing into {VENV}: about {SIZES[extras]} on disk. This takes a few minutes, once.")
    try:
        if not PYTHON.exists() or not any(VENV.glob("installed*")):
            venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
        run_pip("--constraint", constraints.name, "--editable", f".{extras}")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: the installation failed ({error}). Mend the cause and start again.")
    stamp.write_text(wanted, encoding="ascii")


def hand_over(arguments: list[str]) -> None:
    """Run the environment's Python so that Ctrl-C reaches it, and it can switch the output off."""
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command))


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"error: Python 3.11 or newer is needed; this is {sys.version.split()[0]}.")
    if arguments[:1] == ["test"]:
        install("[test]")
        os.chdir(ROOT)
        hand_over(
            [
                "-m",
                "pytest",
                "-n",
                "auto",
                "--maxprocesses",
                "4",
                "--dist",
                "worksteal",
                *arguments[1:],
            ]
        )
    elif arguments[:1] == ["benchmark"]:
        install("[benchmark]")
        os.chdir(ROOT)
        hand_over(["-m", "benchmarks", *arguments[1:]])
    else:
        install("")
        # -P keeps a user's own `instruments` folder in the working directory from being imported.
        hand_over(["-P", "-m", "hil", *arguments])


if __name__ == "__main__":
    main(sys.argv[1:])
