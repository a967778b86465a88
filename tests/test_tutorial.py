"""The tutorial, followed by a user who has installed the wheel and has no checkout."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from markdown_it import MarkdownIt
from pypdf import PdfReader

ROOT = Path(__file__).resolve().parents[1]
TUTORIAL = ROOT / "docs/use/tutorial.md"
WHERE = """
import importlib.util, json
from hil._manual import manual_folder
packages = ("hil", "gui", "estimators", "instruments")
found = [importlib.util.find_spec(name).origin for name in packages]
print(json.dumps([*found, str(manual_folder())]))
"""


def install_wheel(folder):
    """What the tutorial's `pip install` does, but with the dependencies that are here already."""
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--no-cache-dir"]
    offline = ["--quiet", "--no-index", "--no-deps"]
    build = ["wheel", *offline, "--no-build-isolation", "--wheel-dir", folder, ROOT]
    subprocess.run([*pip, *build], check=True)
    (wheel,) = folder.glob("*.whl")
    site = folder / "site"
    subprocess.run([*pip, "install", *offline, "--no-compile", "--target", site, wheel], check=True)
    return site


class User:
    """Works in an empty folder. `site` comes before the checkout on Python's path."""

    def __init__(self, site, folder):
        self.site, self.folder = site, folder
        self.environment = os.environ | {"PYTHONPATH": str(site), "PYTHONUTF8": "1"}
        folder.mkdir()

    def run(self, *command):
        done = subprocess.run(
            command, cwd=self.folder, env=self.environment, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, f"{command}: {done.stderr}"
        return done.stdout

    def type(self, line):
        program, *arguments = shlex.split(line)
        return self.run(shutil.which(program, path=self.site / "bin"), *arguments)

    def follow(self, page):
        prose = ""
        for token in MarkdownIt().parse(page.read_text(encoding="utf-8")):
            lines = token.content.splitlines()
            if token.type == "inline":
                prose = token.content
            elif token.info == "toml":
                name = re.search(r"`(\S+)`:$", prose)[1]
                (self.folder / name).write_text(token.content, encoding="utf-8")
            elif token.info == "console":
                printed = self.type(lines[0].removeprefix("$ ")).splitlines()
                assert set(map(outline, lines[1:])) <= set(map(outline, printed)), printed
            elif token.type == "fence" and "pip install" not in token.content:
                for line in lines:
                    self.type(line)


def outline(line):
    """A line without its figures, since dates and last digits differ from computer to computer."""
    return " ".join(re.sub(r"-?\d[\d.]*", "0", line).replace("\\", "/").split())


def contents(folder):
    files = (file for file in folder.rglob("*") if file.is_file())
    return {file.relative_to(folder): file.read_bytes() for file in files}


def test_the_tutorial_runs_from_an_installed_wheel(tmp_path):
    site = install_wheel(tmp_path)
    user = User(site, tmp_path / "work")
    for place in json.loads(user.run(sys.executable, "-c", WHERE)):
        assert Path(place).is_relative_to(site)
    assert contents(site / "hil/manual") == contents(ROOT / "docs")

    user.follow(TUTORIAL)

    assert contents(ROOT / "config").items() <= contents(user.folder / "lab").items()
    first, amended = (
        " ".join(PdfReader(user.folder / run / "certificate.pdf").pages[0].extract_text().split())
        for run in ("runs/first", "runs/amended")
    )
    assert "Exmaple Power Ltd" in first
    for words in ("Example Power Ltd", "2026-001A", "Replaces 2026-001", "Misspelt customer"):
        assert words in amended
