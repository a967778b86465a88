"""The commented example benches and plans that ship with the package."""

from collections.abc import Mapping
from pathlib import Path

from hil._atomic import write_whole
from hil._errors import InputError


def _folder() -> Path:
    installed = Path(__file__).parent / "examples"
    return installed if installed.is_dir() else Path(__file__).parents[2] / "config"


def example(name: str) -> Path:
    """The bundled file of this name, such as "plan.toml" or "bench-simulated.toml".

    `hil init` writes copies of them all, to edit.
    """
    return _folder() / name


def write_examples(folder: Path, others: Mapping[str, str] | None = None) -> list[Path]:
    """Write every example and `others` into a folder, or none if one would replace a file."""
    texts = {
        path.name: path.read_text(encoding="utf-8") for path in sorted(_folder().glob("*.toml"))
    }
    texts |= others or {}
    if folder.is_file():
        raise InputError(f"{folder}: is a file, not a folder")
    if taken := [name for name in texts if (folder / name).exists()]:
        raise InputError(f"{folder}: already holds {', '.join(taken)}; nothing was written")
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        write_whole(folder / name, text.encode(), overwrite=False)
    return [folder / name for name in texts]
