"""Which instruments share a GPIB controller, and so cannot talk at the same time."""

from pyvisa import rname

from hil.config import Bench, Meter


def sharing_with(meter: Meter, bench: Bench) -> list[str]:
    """The names of the others on this meter's controller, as far as their addresses tell."""
    own = _controller(meter.resource)
    return [
        name
        for name, entry in bench.instruments().items()
        if own and name != meter.name and _controller(entry.resource) == own
    ]


def _controller(resource: str | None) -> str | None:
    if resource is None:
        return None  # a source or a clock that is on no bus
    try:
        parsed = rname.parse_resource_name(resource)
    except ValueError:
        return None  # an alias, which only the VISA library can resolve
    if isinstance(parsed, rname.GPIBInstr):
        return f"GPIB{parsed.board}"
    if isinstance(parsed, rname.TCPIPInstr) and "," in parsed.lan_device_name:
        return f"{parsed.host_address} {parsed.lan_device_name.partition(',')[0]}".lower()
    return None
