"""The rows of the window's table of results, rounded as on the certificate."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from hil.analysis import PointResult
from hil.config import TOTAL, QuantityKey, QuantityKind
from hil.report import result_row

TOTAL_COLUMN = "Total"


@dataclass(frozen=True)
class Readout:
    """One quantity as text, which is empty where there is none. `name` is the quantity's.

    Near a bound, `interval` stands in for the symmetric `uncertainty`. `error` and `limit` carry
    their own unit. `heading` and `column` are its place in a matrix of lines. `number` and
    `expanded` are its value and U, not rounded. `of_meter` is the error of a meter under test, as
    a readout of its own.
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
    heading: str = ""
    column: str = ""
    kind: QuantityKind | None = None
    number: float | None = None
    expanded: float | None = None
    of_meter: "Readout | None" = None

    @property
    def spread(self) -> str:
        if self.interval:
            return f"({self.interval})"
        return f"± {self.uncertainty}" if self.uncertainty else ""


def readouts_of(result: PointResult, names: Iterable[str]) -> tuple[Readout, ...]:
    return tuple(_readout(name, result) for name in names)


def _readout(name: str, result: PointResult) -> Readout:
    row = result_row(name, result)
    remark = f"95 % coverage, k = {row['value_coverage_factor']}"
    if row["interval"]:
        remark = "Near a bound, so the 95 % interval is not symmetric"
    error = "{error} ± {error_uncertainty} {error_unit}".format(**row)
    key, quantity = QuantityKey.parse(name), result.quantities[name]
    of_meter = None
    if row["reading"] and row["error"]:
        parts = row["error"], row["error_uncertainty"], row["error_unit"]
        of_meter = Readout(name, f"{row['label']}, error", *parts, verdict=row["verdict"])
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
        heading=replace(key, line="").label,
        column=TOTAL_COLUMN if key.line == TOTAL else key.line,
        kind=key.kind,
        of_meter=of_meter,
        number=quantity.value,
        expanded=quantity.expanded_uncertainty,
    )
