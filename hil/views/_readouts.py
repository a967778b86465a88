"""The rows of the window's table of results, rounded as on the certificate."""

from collections.abc import Iterable
from dataclasses import dataclass

from hil.analysis import PointResult
from hil.report import result_row


@dataclass(frozen=True)
class Readout:
    """One quantity as text, which is empty where there is none. `name` is the quantity's.

    Near a bound, `interval` stands in for the symmetric `uncertainty`. `error` and `limit` carry
    their own unit.
    """

    name: str
    label: str
    value: str
    uncertainty: str = ""
    unit: str = ""
    interval: str = ""
    setpoint: str = ""
    reading: str = ""
    error: str = ""
    limit: str = ""
    verdict: str = ""
    remark: str = ""


def readouts_of(result: PointResult, names: Iterable[str]) -> tuple[Readout, ...]:
    return tuple(_readout(name, result) for name in names)


def _readout(name: str, result: PointResult) -> Readout:
    row = result_row(name, result)
    remark = f"95 % coverage, k = {row['value_coverage_factor']}"
    if row["interval"]:
        remark = "Near a bound, so the 95 % interval is not symmetric"
    error = "{error} ± {error_uncertainty} {error_unit}".format(**row)
    return Readout(
        name=name,
        label=row["label"],
        value=row["measured"],
        uncertainty=row["uncertainty"],
        unit=row["unit"],
        interval=" to ".join(row["interval"] or ()),
        setpoint=row["setpoint"],
        reading=row["reading"],
        error=error if row["error"] else "",
        limit=f"{row['limit']} {row['error_unit']}" if row["limit"] else "",
        verdict=row["verdict"],
        remark=remark,
    )
