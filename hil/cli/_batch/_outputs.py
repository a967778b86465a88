"""Where plots, reports and the summary go. Only an earlier summary is ever replaced."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from hil import HilError, InputError
from hil._atomic import free_name, write_whole
from hil.cli._batch._outcome import Outcome
from hil.cli._batch._summary import is_summary, render_summary


class Outputs:
    """Files are named after their input, in `folder`, and numbered if the name is taken.

    For a single input, `names` may give the .png and the .pdf. Making an instance checks them all,
    so that a refusal comes before the work.
    """

    def __init__(
        self,
        inputs: Sequence[Path],
        folder: Path | None = None,
        names: Sequence[Path] = (),
        summary: Path | None = None,
    ) -> None:
        self._inputs, self._folder, self._summary = inputs, folder or Path(), summary
        self._names = {name.suffix.lower(): self._folder / name for name in names}
        if self._folder.suffix.lower() in (".png", ".pdf") or self._folder.is_file():
            raise InputError(f"{folder} is not a folder; --out takes a folder")
        for name in self._names.values():
            if os.path.lexists(name):
                raise InputError(f"{name} exists and will not be replaced; give another name")
        if names and (len(inputs) > 1 or len(names) > len(self._names)):
            raise InputError(
                f"{names[-1]}: a name suits only one output; for several, give --out DIR"
            )
        if summary is not None:
            _check_summary(summary, inputs)

    def write(self, outcome: Outcome) -> Outcome:
        """Move an outcome's files to the disk, and note in it their paths or what went wrong."""
        while outcome.files:
            suffix, content = outcome.files.pop(0)
            stem = outcome.source.resolve().stem
            name = self._names.get(suffix, self._folder / f"{stem}-analysis{suffix}")
            try:
                outcome.written.append(_write_new(name, content))
            except OSError as error:
                outcome.fail(HilError(f"{name} cannot be written: {error.strerror or error}"))
            except HilError as error:
                outcome.fail(error)
        return outcome

    def write_summary(self, done: Sequence[Outcome]) -> Path | None:
        """Inputs beyond those done are listed as stopped. Returns the path, if there is one."""
        if self._summary is not None:
            stopped = ["the batch was stopped before this file"]
            rest = [Outcome(source, errors=stopped) for source in self._inputs[len(done) :]]
            self._summary.parent.mkdir(parents=True, exist_ok=True)
            write_whole(self._summary, render_summary([*done, *rest]))
        return self._summary


def _check_summary(path: Path, inputs: Sequence[Path]) -> None:
    if path.suffix.lower() != ".csv":
        raise InputError(f"--summary takes a name that ends in .csv, not {path}")
    if any(path.resolve() == each.resolve() for each in inputs):
        raise InputError(f"{path} is an input and will not be replaced; give another --summary")
    if os.path.lexists(path):
        with suppress(OSError), path.open("rb") as file:
            if is_summary(file.read(1024)):
                return
        raise InputError(f"{path} exists and is no earlier summary; give another --summary")
    if not next(folder for folder in path.resolve().parents if folder.exists()).is_dir():
        raise InputError(f"{path}: {path.parent} is not a folder")


def _write_new(name: Path, content: bytes) -> Path:
    name.parent.mkdir(parents=True, exist_ok=True)
    path = free_name(name.parent, name.stem, name.suffix)
    write_whole(path, content, overwrite=False)
    return path
