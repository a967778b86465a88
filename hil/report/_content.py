"""What a certificate says, as plain data. The PDF and the DCC are both made from it.

A detail that the lab has not given is None. Labs' templates read these keys, so keys are only
ever added, and CONTENT_FORMAT rises if the meaning of one changes.
"""

from __future__ import annotations

import datetime
from typing import TYPE_CHECKING, Any

from hil import __version__
from hil.config import ChannelKey, Plan, Stated
from hil.report._annex import annex
from hil.report._assumptions import assumptions
from hil.report._conformity import conformity, decision_rule
from hil.report._energy import ENERGY_ERRORS
from hil.report._method import method_text, point_list
from hil.report._numbers import round_result
from hil.report._standards import Standard, Usage, flawed, standards_used, warnings_about
from hil.report._table import accredited_scope, result_table

if TYPE_CHECKING:
    from hil.analysis import Results
    from hil.storage import Manifest

CONTENT_FORMAT = 1

_SIMULATED = (
    "SIMULATED: these results come from a simulated bench. No instrument was measured, and this "
    "document is not evidence of any calibration."
)
_UNCERTAINTY = (
    "The expanded uncertainty U is the combined standard uncertainty, evaluated by the GUM "
    "(JCGM 100:2008), multiplied by the coverage factor k for a coverage probability of 95 % at "
    "the effective degrees of freedom. Where a quantity lies near a bound, its coverage interval "
    "is given and replaces the measured value ± U. The budgets include the standards' drift "
    "since their calibration, and the source's stability from one setting to the next. The "
    "long-term stability of the item is not included."
)
_ERRORS = (
    "The error is the measured value minus the set value. Errors of power are relative to the set "
    "apparent power; other relative errors are relative to the quantity's own set value."
)
_METER_ERRORS = (
    "The error is the item's reading minus the reference value, and U is the uncertainty of that "
    "error. An error in % is in percent of reading, with the reference value as its base. That of "
    "a power which is set to zero is in percent of the apparent power."
)
_SCOPE = (
    "The results relate only to the item calibrated, at the time and under the conditions stated. "
    "This certificate may be reproduced only in full, unless the laboratory approves otherwise in "
    "writing. It is not valid until it is signed."
)


def certificate_content(
    manifest: Manifest, results: Results, usage: Usage, captures: list[dict[str, Any]]
) -> dict[str, Any]:
    details, laboratory = manifest.plan.certificate, manifest.bench.laboratory
    simulated = manifest.simulated or results.simulated
    first_day = manifest.started.date()
    last_day = (manifest.finished or manifest.started).date()
    standards = list(standards_used(manifest.bench, usage))
    identities = {each.name: each.identity.strip() for each in manifest.instruments}
    notices = _progress(manifest, results)
    notices += warnings_about(standards, first_day, last_day, simulated)
    if details.adjusted and not manifest.as_found:
        notices.append("The item was adjusted before these measurements.")
    scope = accredited_scope(results)
    notices += scope.notices
    item = "meter under test" if results.job == "meter" else "calibrator"
    statement, appended = conformity(manifest.plan, results), annex(results)
    if (check := appended["monte_carlo"]) and check["disagreeing"]:
        notices.append(
            "The Monte Carlo cross-check does not confirm every uncertainty at "
            f"{point_list(check['disagreeing']).lower()}."
        )
    return {
        "job": results.job,
        "format": CONTENT_FORMAT,
        "simulated": _SIMULATED if simulated else None,
        "number": details.number or None,
        "run": manifest.id,
        "title": manifest.plan.title or None,
        "software": {"name": "hil-calibration", "version": __version__},
        "laboratory": _given(laboratory, "name", "address", "city", "country", "accreditation"),
        "customer": {
            "name": details.customer or None,
            "address": details.customer_address or None,
            "country": details.customer_country,
        },
        "item": _given(details, "manufacturer", "model", "serial", "condition")
        | {"name": details.item or None, "identity": identities.get(item) or None},
        "started": first_day.isoformat(),
        "finished": last_day.isoformat(),
        "issued": manifest.issued and manifest.issued.date().isoformat(),
        **_given(details, "operator", "signatory", "remarks", "place"),
        "received": details.received and details.received.isoformat(),
        "temperature": _ambient(details.temperature),
        "humidity": _ambient(details.humidity),
        "calibrator": _calibrator(manifest),
        "item_settings": _item_settings(manifest),
        "source": _source(manifest),
        "as_found": None,
        "replaces": manifest.amends and (manifest.amends.number or manifest.amends.id),
        "notices": list(dict.fromkeys([*_amendment(manifest), *notices, *manifest.warnings])),
        "method": method_text(manifest.plan, manifest.bench, results, usage),
        "captures": captures,
        "standards": [_standard(each, first_day, last_day) for each in standards],
        "traceability": _traceability(standards, simulated, first_day, last_day),
        "uncertainty": _UNCERTAINTY,
        "assumptions": assumptions(manifest, usage, standards),
        "capability": scope.statement,
        "errors": _errors(manifest.plan),
        "conformity": statement,
        "decision_rule": decision_rule(manifest.plan, statement is not None),
        "scope": _SCOPE,
        "results": result_table(results, details.rows, _source_ranges(manifest)),
        "annex": appended,
    }


def _errors(plan: Plan) -> str:
    if plan.job == "source":
        return _ERRORS
    of_energy = [ENERGY_ERRORS] if any(point.energy for point in plan.points) else []
    return " ".join([_METER_ERRORS, *of_energy] if plan.meter_under_test else of_energy)


def _given(table: object, *keys: str) -> dict[str, str | None]:
    return {key: getattr(table, key) or None for key in keys}


def _ambient(stated: Stated | None) -> dict[str, str] | None:
    if stated is None:
        return None
    value, expanded = round_result(stated.value, 2 * stated.u)
    return {"value": value, "uncertainty": expanded}


def _progress(manifest: Manifest, results: Results) -> list[str]:
    # Not manifest.state, which turns complete only once the certificate is stored.
    pending = any(point.status == "pending" for point in manifest.points)
    notices = ["The run is unfinished."] if pending else []
    numbered = list(enumerate(results.points, 1))
    if failed := [number for number, point in numbered if point.status == "failed"]:
        notices.append(f"{point_list(failed)} could not be measured: see the results.")
    if warned := [number for number, point in numbered if point.warnings]:
        notices.append(f"{point_list(warned)} gave warnings: see the results.")
    return notices


def _calibrator(manifest: Manifest) -> str | None:
    """The unit that made each phase in use, and the terminals that its current left by."""
    found = next((each for each in manifest.instruments if each.name == "calibrator"), None)
    if found is None:
        return None
    points = manifest.plan.points
    used = {ChannelKey.parse(name).line for point in points for name in point.channels()}
    parts = [f"{line}: {unit}" for line, unit in found.units.items() if line in used]
    if found.current_terminals:
        parts.append(f"current routed to the {found.current_terminals} terminals")
    return "; ".join(parts) or None


def _item_settings(manifest: Manifest) -> str | None:
    """A source's errors hold for the sense mode in which they were found."""
    parts = [manifest.plan.certificate.item_settings]
    four_wire = manifest.bench.calibrator.options.get("four_wire")
    if four_wire is not None and manifest.plan.job == "source":
        parts.append(f"{'Four' if four_wire else 'Two'}-wire voltage sensing")
        if any(state.source_ranges for state in manifest.points):
            parts[-1] += "; the ranges stand with each point's results"
    return "; ".join(filter(None, parts)) or None


def _source_ranges(manifest: Manifest) -> list[str]:
    """For each point, the ranges of the source, if that is the item."""
    if manifest.plan.job == "meter":
        return []
    notes = []
    for state in manifest.points:
        by_line: dict[str, list[str]] = {}
        for name, upper in state.source_ranges.items():
            channel = ChannelKey.parse(name)
            by_line.setdefault(channel.line, []).append(f"{upper:g} {channel.unit}")
        texts = {line: ", ".join(ranges) for line, ranges in by_line.items()}
        if len(set(texts.values())) > 1:
            notes.append("Ranges: " + "; ".join(f"{line} {text}" for line, text in texts.items()))
        else:
            notes.append(next((f"Ranges: {text}" for text in texts.values()), ""))
    return notes


def _amendment(manifest: Manifest) -> list[str]:
    """It is a notice, so that a lab's own template prints it too."""
    if not (old := manifest.amends):
        return []
    replaced = f"certificate {old.number}" if old.number else f"the certificate of run {old.id}"
    return [f"AMENDMENT: this certificate replaces {replaced}. Reason: {old.reason}"]


def _source(manifest: Manifest) -> str | None:
    if not (source := manifest.source):
        return None
    number = f" (certificate {source.certificate_number})" if source.certificate_number else ""
    changes = "; ".join(change.rstrip(".") for change in source.changes) or "none"
    if manifest.amends:
        taken = f"The measurements are those of run {source.id}{number}."
        return f"{taken} Changes: {changes}." if source.changes else taken
    return (
        f"Recalculated from the stored records of run {source.id}{number}, with no new "
        f"measurement. Changes: {changes}."
    )


def _standard(
    standard: Standard, first_day: datetime.date, last_day: datetime.date
) -> dict[str, Any]:
    certificate = standard.certificate
    return {
        **_given(standard, "name", "model", "serial", "use"),
        **_given(certificate, "number", "issuer"),
        "date": certificate.date and certificate.date.isoformat(),
        "due": certificate.due and certificate.due.isoformat(),
        "example": certificate.example,
        "overdue": standard.overdue(last_day),
        "postdated": standard.postdated(first_day),
        "assumed": "; ".join(standard.assumed) or None,
    }


def _traceability(
    standards: list[Standard], simulated: bool, first_day: datetime.date, last_day: datetime.date
) -> str:
    """Traceability is claimed only as far as the bench file gives evidence of it."""
    if simulated:
        return "The standards are simulated, so the results are not traceable."
    if not standards:
        return "No standard was used."
    if flaws := flawed(standards, first_day, last_day):
        gaps = "; ".join(
            f"{', '.join(each.name for each in group)} ({flaw})" for flaw, group in flaws.items()
        )
        return (
            "Traceability to the SI is not established, for want of a valid calibration "
            f"certificate for {gaps}."
        )
    claim = "The results are traceable to the SI through the certificates listed here"
    if any(each.assumed for each in standards):
        claim += ", except for the corrections that are taken from data sheets"
    return f"{claim}."
