"""The commented example benches and plans that ship with the package."""

import shutil
from pathlib import Path

from hil._errors import InputError


def _folder() -> Path:
    installed = Path(__file__).parent / "examples"
    return installed if installed.is_dir() else Path(__file__).parents[2] / "config"


def example(name: str) -> Path:
    """The bundled file of this name, such as "plan.toml" or "bench-simulated.toml"."""
    return _folder() / name


def write_examples(folder: Path) -> list[Path]:
    """Copy every example into a folder, or none if one would replace a file."""
    sources = sorted(_folder().glob("*.toml"))
    targets = [folder / source.name for source in sources]
    if folder.is_file():
        raise InputError(f"{folder}: is a file, not a folder")
    if taken := [target.name for target in targets if target.exists()]:
        raise InputError(f"{folder}: already holds {', '.join(taken)}; nothing was written")
    folder.mkdir(parents=True, exist_ok=True)
    for source, target in zip(sources, targets, strict=True):
        shutil.copyfile(source, target)
    return targets
