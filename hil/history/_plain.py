"""An item's history as plain data, for other programs."""

from typing import Any

from hil.history._items import Item, ListedRun, Series

_FORMAT = 1


def item_as_data(item: Item) -> dict[str, Any]:
    """Errors, uncertainties, limits and drifts are in each series' `unit`."""
    entry, due = item.latest, item.due
    return {
        "format": _FORMAT,
        "item": entry.item,
        "manufacturer": entry.manufacturer,
        "model": entry.model,
        "serial": entry.serial,
        "simulated": entry.simulated,
        "due": due.date.isoformat() if due else None,
        "interval_assumed": due.is_assumed if due else None,
        "runs": [_run(run) for run in item.runs],
        "series": [_series(item, series) for series in item.series],
    }


def _run(run: ListedRun) -> dict[str, Any]:
    entry = run.entry
    return {
        "folder": str(run.folder),
        "id": entry.id,
        "date": entry.started.date().isoformat(),
        "number": entry.number,
        "customer": entry.customer,
        "verdict": entry.verdict or None,
        "adjusted": entry.follows_adjustment,
        "standing": str(run.standing),
        "replaced_by": run.replaced_by or None,
    }


def _series(item: Item, series: Series) -> dict[str, Any]:
    latest, drift = series.latest, item.drift(series)
    scale = latest.scale
    reaches = drift.reaches(latest.limit) if drift and latest.limit else None
    return {
        "point": series.point,
        "quantity": latest.quantity,
        "unit": latest.shown_unit,
        "drift_per_year": drift.per_year * scale if drift else None,
        "drift_uncertainty": drift.expanded_uncertainty * scale if drift else None,
        "reaches_limit": reaches.isoformat() if reaches else None,
        "errors": [
            {
                "date": run.entry.started.date().isoformat(),
                "run": run.entry.id,
                "error": stated.error * scale,
                "expanded_uncertainty": stated.expanded_uncertainty * scale,
                "limit": None if stated.limit is None else stated.limit * scale,
                "verdict": stated.verdict,
            }
            for run, stated in series.observations
        ],
    }
