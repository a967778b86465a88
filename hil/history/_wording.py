"""The history in words, for the terminal and the window alike."""

from hil.history._items import Due, Item, ListedRun, Series, Standing


def run_note(run: ListedRun) -> str:
    notes = ["after adjustment"] if run.entry.follows_adjustment else []
    if run.standing is Standing.REPLACED:
        notes.append(f"REPLACED by {run.replaced_by}")
    elif run.standing is not Standing.CURRENT:
        notes.append(f"{run.standing}, not counted")
    return "; ".join(notes)


def what_is_due(due: Due) -> str:
    return f"{due.what} (a year is assumed)" if due.is_assumed else due.what


def drift_in_words(item: Item, series: Series) -> str:
    """Empty where there is no drift to state."""
    from hil.report import round_result  # slow to import, and a list does not need it

    if not (drift := item.drift(series)):
        return ""
    latest = series.latest
    slope, uncertainty = round_result(
        drift.per_year * latest.scale, drift.expanded_uncertainty * latest.scale
    )
    text = f"Drift: ({slope} ± {uncertainty}) {latest.shown_unit} a year"
    if item.last_adjusted:
        text += f", since the adjustment of {item.last_adjusted:%Y-%m-%d}"
    if latest.limit and (date := drift.reaches(latest.limit)):
        text += f"; the line meets the limit in {date:%Y-%m}"
    return text
