import os
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def quick_disk(monkeypatch):
    """Do not wait for the disk, which only a power cut would show. Killed processes still do."""
    replace = os.replace

    def replace_unflushed(source, target):
        Path(target).unlink(missing_ok=True)  # ext4 flushes a file that replaces another
        replace(source, target)

    monkeypatch.setattr(os, "fsync", lambda _: None)
    monkeypatch.setattr(os, "replace", replace_unflushed)
