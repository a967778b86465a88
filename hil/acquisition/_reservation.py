"""Keeps a second process off a bench that is in use."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from pyvisa import rname

from hil._locks import exclusive
from hil.config import Bench


@contextmanager
def reserved(bench: Bench) -> Iterator[None]:
    """Each instrument is held by its address, so two files for one bench exclude each other."""
    with ExitStack() as held:
        for name, entry in () if bench.simulated else bench.instruments().items():
            if entry.resource is None:
                continue
            key = f"{_canonical(bench.interface or '')} {_canonical(entry.resource)}"
            held.enter_context(exclusive(key, f"the bench ({name}, {entry.resource})"))
        yield


def _canonical(resource: str) -> str:
    with suppress(ValueError):
        resource = rname.to_canonical_name(resource)
    return re.sub(r"\bLOCALHOST\b", "127.0.0.1", resource.upper())
