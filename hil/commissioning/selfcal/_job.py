"""A whole self-calibration, from a bench to its raw records and a new bench file."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from hil._atomic import PathLike, hurried_by, refuse_existing
from hil._errors import HilError, InputError
from hil._locks import exclusive
from hil._windows import awake
from hil.acquisition import Operator, Session, reserved, simulate, user_errors
from hil.commissioning.selfcal._bench_file import table_text, write_bench
from hil.commissioning.selfcal._estimating import Estimate, estimate
from hil.commissioning.selfcal._measuring import Keeper, Measuring
from hil.commissioning.selfcal._programme import Programme
from hil.config import Bench, SelfCalibration
from hil.storage import TRANSCRIPT, SelfcalFolder, now

_TABLE = "selfcal.toml"


@dataclass(frozen=True)
class Outcome:
    """`bench` is what the new file holds. `misclosure` is the ladder's, over its uncertainty."""

    bench: Bench
    table: SelfCalibration
    misclosure: float | None
    warnings: list[str]

    @property
    def remarks(self) -> str:
        """What goes below the values."""
        closure = "The ladder has no loop to check it."
        if self.misclosure is not None:
            closure = f"The ladder closes to {self.misclosure:.1f} times its uncertainty."
        return (
            f"± is a standard uncertainty. {closure} Every range's response rests on that of "
            f"{self.table.reference}. No absolute gain was measured."
        )


def self_calibrate(
    programme: Programme,
    new_file: PathLike,
    out: PathLike,
    operator: Operator,
    *,
    like: PathLike | None = None,
    seed: int | None = None,
) -> Outcome:
    """Keep the raw records in the new folder `out`, and write `new_file`, which must not exist.

    It gets the comments of the file `like`. `seed` fixes a simulated bench's hidden errors, which
    the new file then keeps. Raises InputError before anything is switched on, and HilError if the
    work cannot go on.
    """
    bench, new_file, out = programme.bench, Path(new_file), Path(out)
    _check_target(new_file, out)
    for text in programme.omissions:
        operator.warn(text)
    if bench.simulated:
        seed = secrets.randbelow(2**32) if seed is None else seed
    elif seed is not None:
        operator.warn("the seed is not used: only a bench simulated in this process takes one")
        seed = None
    with reserved(bench):
        pass  # so that a bench in use leaves no folder behind
    with exclusive(str(out.resolve()), f"the folder {out}"), awake(), hurried_by(operator.stop):
        folder = SelfcalFolder.create(out, bench, seed)
        with _sealed(folder):
            found = _measure(programme, folder, operator)
            for text in found.warnings:
                operator.warn(text)
            warnings = folder.manifest.warnings = [*programme.omissions, *found.warnings]
            source = Path(like) if like else None
            table = table_text(found.table, source)
            folder.write(_TABLE, table.encode("utf-8"))
            folder.manifest.state, folder.manifest.finished = "complete", now()
    calibrated = _pinned(bench, seed).model_copy(update={"selfcal": found.table})
    try:
        write_bench(calibrated, table, new_file, source)
    except HilError as error:
        error.add_note(f"Nothing is lost: add the text of {out / _TABLE} to a copy of the bench.")
        raise
    return Outcome(calibrated, found.table, found.misclosure, warnings)


def measure_bench(programme: Programme, session: Session, keep: Keeper, name: str) -> Estimate:
    """The measurements and what follows from them, on a bench that is connected."""
    readings = Measuring(programme, session, keep).carry_out()
    return estimate(programme, readings, name, date.today(), session.simulated)


def _check_target(new_file: Path, out: Path) -> None:
    """Half an hour's work must not end at a mistyped name."""
    refuse_existing(new_file, "write_bench")
    folder = new_file.resolve().parent
    if out.resolve() in (new_file.resolve(), folder):
        raise InputError(f"{new_file}: must lie outside {out}, whose files never change")
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"{new_file}: cannot be written: {folder} is no folder to write in")


def _measure(programme: Programme, folder: SelfcalFolder, operator: Operator) -> Estimate:
    bench, manifest, simulator = programme.bench, folder.manifest, None
    if bench.simulated:
        # A recorded shape would replace the test signals.
        plain = bench.simulation.model_copy(update={"recording": None})
        simulator = simulate(bench.model_copy(update={"simulation": plain}), manifest.seed or 0)
    with Session(bench, operator, simulator, folder.path / TRANSCRIPT) as session:
        manifest.instruments, manifest.simulated = session.identities, session.simulated
        return measure_bench(programme, session, folder.add_record, manifest.id)


@contextmanager
def _sealed(folder: SelfcalFolder) -> Iterator[None]:
    """However it ends, the manifest has the checksum of all that was written."""

    def seal() -> None:
        if (folder.path / TRANSCRIPT).is_file():
            folder.note(TRANSCRIPT)
        folder.save()

    try:
        with user_errors():
            yield
    except BaseException as error:
        with suppress(HilError, OSError):
            seal()
        if count := len(folder.manifest.captures):
            error.add_note(f"The captures so far ({count}) are kept in {folder.path}.")
            error.add_note("The leads may not be in their usual places: look before the next run.")
        raise
    seal()


def _pinned(bench: Bench, seed: int | None) -> Bench:
    """What was measured holds for one set of simulated instruments only."""
    if seed is None or bench.simulation.seed is not None:
        return bench
    simulation = bench.simulation.model_copy(update={"seed": seed})
    return bench.model_copy(update={"simulation": simulation})
