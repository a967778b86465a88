"""The addresses of a served bench, and a bench file that points at them."""

from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import Table

from hil._atomic import write_whole
from hil._errors import InputError
from hil.acquisition._simulated import simulated_source_address
from hil.config import Bench, decode
from instruments.sim import Server

_MARK = "# Written by `hil sim serve`, which may replace this file. Delete this line to keep it."


def served_resources(bench: Bench, server: Server) -> dict[str, str]:
    """Each instrument's VISA resource by name, and a Prologix adapter's under `interface`."""
    addresses = {name: entry.resource for name, entry in bench.instruments().items()}
    addresses["calibrator"] = simulated_source_address(bench)
    resources = {name: server.resource(address) for name, address in addresses.items() if address}
    if server.interface:
        if "interface" in resources:
            raise InputError("rename the meter 'interface': the Prologix adapter has that name")
        resources["interface"] = server.interface
    return resources


def write_served_bench(bench: Bench, original: Path, server: Server, path: Path) -> None:
    """Copy `original`, from which `bench` was loaded, with what reaches `server` put in."""
    try:
        _refuse_other_file(path)
        lines, _ = decode(original.read_bytes(), original)
        document = tomlkit.parse(lines.removeprefix(_MARK + "\n"))
        _redirect(document, bench, server)
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, f"{_MARK}\n{tomlkit.dumps(document)}".encode())
    except OSError as error:
        raise InputError(f"{path}: cannot write the bench file: {error.strerror}") from None


def _refuse_other_file(path: Path) -> None:
    if path.is_file():
        with path.open("rb") as file:
            if file.read(len(_MARK)) in (b"", _MARK.encode()):
                return
    if path.exists():
        raise InputError(
            f"{path} exists, and `hil sim serve` did not write it. Choose another name."
        )


def _redirect(document: Any, bench: Bench, server: Server) -> None:
    document["visa"] = "@py"
    if server.interface:
        document["interface"] = server.interface
    else:
        document.pop("interface", None)
    if not bench.calibrator.resource:
        front_panel = server.resource(simulated_source_address(bench))
        source = document.setdefault("calibrator", {"model": bench.calibrator.model})
        _update(source, {"resource": front_panel})
    tables = [document.get(key) for key in ("calibrator", "clock", "meter_under_test", "counter")]
    entries = [bench.calibrator, bench.clock, bench.meter_under_test, bench.counter, *bench.meter]
    for table, entry in zip([*tables, *document["meter"]], entries, strict=True):
        if entry and entry.resource:
            table["resource"] = server.resource(entry.resource)
    # A client's waits are real. One that was too short stays so, to give the same results.
    if bench.calibrator.settling_time >= server.settling_time:
        waits = {"ramp_time": 0} if "ramp_time" in bench.calibrator.options else {}
        _update(document["calibrator"], waits | {"settling_time": server.settling_time})
    for key in ("logo", "template"):  # the copy may lie in another folder
        if file := getattr(bench.laboratory, key):
            document["laboratory"][key] = file


def _update(table: Any, values: dict[str, Any]) -> None:
    """New keys go above the table's last comments, which are about the next table."""
    body = table.value.body if isinstance(table, Table) else []
    trailing = []
    while body and body[-1][0] is None:
        trailing.append(body.pop())
    table.update(values)
    body.extend(reversed(trailing))
