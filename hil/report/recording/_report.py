"""A measurement as a picture and as a PDF. matplotlib and typst are loaded only for these."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Any

from hil import HilError, __version__
from hil._encoding import printable
from hil._plotting import shortened
from hil.readers import Recording
from hil.recordings import Measurement, folded_warnings, tables

_MOST_CHANNELS = 48  # a taller picture is of no use, and matplotlib is slow to draw it
_CHANNELS_A_PICTURE = 4


def render_plot(recording: Recording, result: Measurement) -> bytes:
    """A PNG file of the measured channels of a recording."""
    from hil.report.recording._picture import draw

    title = Path(result.file).resolve().name + (f" ({result.record})" if result.record else "")
    title = shortened(title, 70)
    if len(result.channels) > _MOST_CHANNELS:
        title += f": the first {_MOST_CHANNELS} of {len(result.channels)} channels"
    return draw(recording, result, result.channels[:_MOST_CHANNELS], title)


def render_report(
    measured: Sequence[tuple[Recording, Measurement]], errors: Sequence[str] = ()
) -> bytes:
    """A PDF of the records of one file. `errors` name those that could not be measured."""
    pictures: dict[str, bytes] = {}
    records = [_record(recording, result, pictures) for recording, result in measured]
    simulated = any(result.simulated for _, result in measured)
    content = {"errors": list(errors), "records": records}
    return typeset("recording.typ", measured[0][1].file, simulated, content, pictures)


def typeset(
    main: str, file: str, simulated: bool, content: dict[str, Any], pictures: dict[str, bytes]
) -> bytes:
    """The PDF of a report on `file`, from the typst source `main`."""
    from typst import TypstError

    from hil.report._typesetter import typesetting

    heading = {
        "name": Path(file).resolve().name,
        "file": file,
        "made": datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %z"),
        "version": __version__,
        "simulated": simulated,
    }
    content = _printable(heading | content)
    with typesetting(content) as typesetter:
        for name, picture in pictures.items():
            (typesetter.folder / name).write_bytes(picture)
        try:
            return typesetter.pdf(main, content)
        except TypstError as error:
            raise HilError(f"the report could not be typeset: {error.message}") from None


def _record(
    recording: Recording, result: Measurement, pictures: dict[str, bytes]
) -> dict[str, Any]:
    from hil.report.recording._picture import draw

    drawn, names = result.channels[:_MOST_CHANNELS], []
    for first in range(0, len(drawn), _CHANNELS_A_PICTURE):
        names.append(f"plot{len(pictures)}.png")
        pictures[names[-1]] = draw(recording, result, drawn[first : first + _CHANNELS_A_PICTURE])
    notes = list(result.notes)
    if len(drawn) < len(result.channels):
        notes.append(f"only the first {len(drawn)} channels are drawn")
    return {
        "label": result.record,
        "span": f"{result.first_sample}:{result.first_sample + result.samples}",
        "length": str(recording.length),
        "rate": f"{result.sample_rate:.9g}",
        "method": result.method,
        "tables": [asdict(table) for table in tables(result)],
        "warnings": folded_warnings(result, fold_changes=False),
        "notes": notes,
        "pictures": names,
    }


def _printable(value: Any) -> Any:
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, dict):
        return {key: _printable(each) for key, each in value.items()}
    return [_printable(each) for each in value] if isinstance(value, list | tuple) else value
