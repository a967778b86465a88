"""What came of one input."""

from dataclasses import dataclass, field
from pathlib import Path

from hil import HilError, describe_error
from hil.cli._flags import FLAGS
from hil.recordings import Measurement


@dataclass
class Outcome:
    """`files` holds the suffix and content of each file to be written, and `written` their paths.

    `status` is the gravest exit status so far: 1, then 2, then 3, and else 0.
    """

    source: Path
    measurements: list[Measurement] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    status: int = 0
    files: list[tuple[str, bytes]] = field(default_factory=list)
    written: list[Path] = field(default_factory=list)

    def fail(self, error: Exception) -> None:
        if isinstance(error, MemoryError):
            error = HilError("there is too little memory; try --samples, --channel or fewer --jobs")
        text = describe_error(error, FLAGS)
        names_it = isinstance(error, HilError) and error.fields.get("file") == self.source
        self.errors.append(text if names_it else f"{self.source}: {text}")
        self.worsen(error.exit_status if isinstance(error, HilError) else HilError.exit_status)

    def worsen(self, status: int) -> None:
        self.status = min(self.status or status, status)
