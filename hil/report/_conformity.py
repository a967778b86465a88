"""The statement of conformity and its decision rule, by ISO/IEC 17025 7.8.6 and ILAC-G8."""

from __future__ import annotations

from statistics import NormalDist
from typing import TYPE_CHECKING, Any

from hil.config import QuantityKey
from hil.report._method import point_list

if TYPE_CHECKING:
    from hil.analysis import Results
    from hil.config import Plan

_NO_DECISION = "No statement of conformity is made, so no decision rule applies."
_UNCONFIRMED = (
    "The laboratory must confirm these limits, which have not been checked against the text of "
    "any standard: {limits}. No conformance to a standard is claimed."
)
_MOST_NAMED = 8
_SIMPLE = (
    "Simple acceptance, by ILAC-G8:09/2019: a result passes if the size of its error is at most "
    "the limit, and fails otherwise. There is no guard band, so the risk is shared: for an error "
    "at the limit, the probability of a false acceptance or a false rejection is up to 50 %."
)
_GUARDED = (
    "Binary statement with a guard band, by ILAC-G8:09/2019: a result passes if the size of its "
    "error is at most the acceptance limit, which is the limit less {factor:g} × U, and fails "
    "otherwise. For a result that passes, the probability that the true error lies beyond the "
    "nearer limit is {risk}, if it is normally distributed. A result that fails may still lie "
    "within the limit. Where the guard band is wider than the limit, no result can pass."
)
_RATIO = (
    " The limits are those stated with the results, and apply to errors of either sign. The test "
    "uncertainty ratio, TUR, is the limit divided by U. Verdicts are reached before rounding; an "
    "error is given more digits where rounding would hide its side of the limit."
)


def conformity(plan: Plan, results: Results) -> dict[str, Any] | None:
    """None if nothing has a limit. A pass needs every point measured and every limit judged."""
    judged, failed, open_ = 0, [], []
    failures = 0
    for number, point in enumerate(results.points, 1):
        comparisons = [q.comparison for q in point.quantities.values() if q.comparison]
        verdicts = [each.verdict for each in comparisons if each.verdict]
        judged += len(verdicts)
        failures += verdicts.count("fail")
        if "fail" in verdicts or point.verdict == "fail":
            failed.append(number)
        elif point.status != "measured" or point.verdict == "incomplete":
            open_.append(number)
    if not (judged or plan.limits or any(point.limits for point in plan.points)):
        return None
    sentences = []
    if failed:
        verdict = "fail"
        sentences.append(
            f"Of {_results(judged)} with a limit, {failures} failed, at "
            f"{point_list(failed).lower()}."
        )
    elif judged:
        verdict = "incomplete" if open_ else "pass"
        sentences.append(f"Of {_results(judged)} with a limit, none failed.")
    else:
        verdict = "incomplete"
        sentences.append("No result could be compared with a limit.")
    if open_:
        sentences.append(f"{point_list(open_)} could not be judged in full.")
    rule = "a guard band" if plan.decision.rule == "guard-band" else "simple acceptance"
    sentences.append(
        "This statement applies only to the results that show a verdict. The decision rule is "
        f"{rule} (ILAC-G8)."
    )
    if plan.unconfirmed_limits:
        sentences.append(_UNCONFIRMED.format(limits=_named(plan.unconfirmed_limits)))
    return {"verdict": verdict, "statement": " ".join(sentences)}


def _named(keys: list[str]) -> str:
    labels = [key.label if (key := QuantityKey.find(name)) else name for name in keys]
    if len(labels) > _MOST_NAMED:
        labels[_MOST_NAMED - 1 :] = [f"and {len(labels) - _MOST_NAMED + 1} more"]
    return "; ".join(labels)


def decision_rule(plan: Plan, stated: bool) -> str:
    if not stated:
        return _NO_DECISION
    if plan.decision.rule != "guard-band":
        return _SIMPLE + _RATIO
    factor = plan.decision.guard_factor
    return _GUARDED.format(factor=factor, risk=_false_acceptance(factor)) + _RATIO


def _false_acceptance(factor: float) -> str:
    """One tail beyond factor × U, where U covers 95 %."""
    normal = NormalDist()
    percent = 100 * normal.cdf(-factor * normal.inv_cdf(0.975))
    return "below 0.001 %" if percent < 0.001 else f"at most about {percent:.2g} %"


def _results(count: int) -> str:
    return "1 result" if count == 1 else f"{count} results"
