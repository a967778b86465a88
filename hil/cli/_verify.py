from pathlib import Path
from typing import Annotated

import typer


def command(folder: Annotated[Path, typer.Argument(metavar="DIR", help="The run.")]) -> None:
    """Check the files of a run or a self-calibration against their checksums."""
    from hil import HilError
    from hil._encoding import printable
    from hil.cli._console import warn
    from hil.storage import RunFolder, SelfcalFolder

    run = SelfcalFolder.open(folder) if SelfcalFolder.is_at(folder) else RunFolder.open(folder)
    for name in run.unlisted():
        warn(printable(f"{name} is not listed in {run.manifest_name}, so it was not checked"))
    faults = run.faults()
    for name, fault in faults.items():
        print(f"{name}: {fault}")
    count = len(run.manifest.checksums) + 1
    if faults:
        raise HilError(f"{run.path}: {len(faults)} of {count} files are changed or missing")
    if run.manifest.state != "complete":
        if isinstance(run, SelfcalFolder):
            warn("the self-calibration was not finished")
        else:
            warn("the run is unfinished; `hil resume` completes it")
    print(f"{run.path}: all {count} files match their checksums.")
