"""Where the manual is: inside the package once installed, and in `docs` in a checkout."""

from pathlib import Path


def manual_folder() -> Path:
    """Its first page is README.md."""
    installed = Path(__file__).parent / "manual"
    return installed if installed.is_dir() else Path(__file__).parents[1] / "docs"
