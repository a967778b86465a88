"""Asks a person for the readings of a meter under test, the same at a terminal and a window."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from hil._numbers import format_number, parse_numbers

BACK = "back"


@dataclass(frozen=True)
class WantedReading:
    """A quantity to read. `doubt` says what is implausible about a value, or gives ""."""

    quantity: str
    label: str
    unit: str
    doubt: Callable[[float], str]


@dataclass(frozen=True)
class ReadingQuestion:
    """One question, with the output on. Answer with what was typed, with "" to skip, or `BACK`.

    `problem` says why the last answer was not taken. If `is_review`, no number is wanted:
    `wording` lists the point's readings, and "" keeps them.
    """

    wording: str
    problem: str = ""
    can_go_back: bool = False
    is_review: bool = False


class ReadingForm:
    """The readings that a point still lacks. `keep(quantity, values)` stores one at once."""

    def __init__(
        self,
        point: str,
        wanted: Sequence[WantedReading],
        keep: Callable[[str, list[float]], None],
    ) -> None:
        self.point = point
        self.wanted = wanted
        self.keep = keep

    def fill(self, ask: Callable[[ReadingQuestion], str], *, review: bool = True) -> None:
        """Ask for each reading in turn. With `review`, end by showing them all for approval."""
        given: dict[str, list[float]] = {}
        place = 0
        while place < len(self.wanted):
            wanted = self.wanted[place]
            values = self._read(ask, wanted, given.get(wanted.quantity), can_go_back=place > 0)
            if values is None:
                place -= 1
                continue
            given[wanted.quantity] = values
            self.keep(wanted.quantity, values)
            is_last = place == len(self.wanted) - 1
            if not (is_last and review) or self._approved(ask, given):
                place += 1

    def _read(
        self,
        ask: Callable[[ReadingQuestion], str],
        wanted: WantedReading,
        earlier: list[float] | None,
        can_go_back: bool,
    ) -> list[float] | None:
        """None to go back. An implausible reading is taken when it is given twice running."""
        wording = f"THE OUTPUT IS ON at {self.point}. The meter's {wanted.label}"
        if wanted.unit:
            wording += f", in {wanted.unit}"
        if earlier:
            wording += f" (blank keeps {_listed(earlier, wanted.unit)})"
        problem, doubted = "", None
        while True:
            answer = ask(ReadingQuestion(f"{wording}:", problem, can_go_back)).strip()
            if _is_back(answer):
                if can_go_back:
                    return None
                problem = "This is the first reading that is asked for at this point."
                continue
            if earlier and not answer:
                return earlier
            try:
                values = parse_numbers(answer, unit=wanted.unit)
            except ValueError as error:
                problem, doubted = f"{error}.", None
                continue
            doubt = next(filter(None, map(wanted.doubt, values)), "")
            if not doubt or values == doubted:
                return values
            problem, doubted = f"{doubt}. Correct it, or give the same again to keep it.", values

    def _approved(
        self, ask: Callable[[ReadingQuestion], str], given: dict[str, list[float]]
    ) -> bool:
        listed = "; ".join(
            f"{each.label} {_listed(given[each.quantity], each.unit) or 'skipped'}"
            for each in self.wanted
        )
        question = ReadingQuestion(f"THE OUTPUT IS ON. Keep these? {listed}.", "", True, True)
        return ask(question).strip().lower() in ("", "y", "yes")


def _is_back(answer: str) -> bool:
    return answer.lower() in (BACK, "b")


def _listed(values: list[float], unit: str) -> str:
    return " ".join(f"{format_number(value)} {unit}".strip() for value in values)
