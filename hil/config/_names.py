"""A point's name heads its table on the certificate, so its figures must be the point's own."""

import math
import re
from collections.abc import Iterator
from decimal import Decimal

from hil._numbers import parse_number
from hil.config._point import Point
from hil.config._quantity import ChannelKey
from hil.config._waveform import Waveform

_DIGITS = r"(?:[0-9]+(?:[.,][0-9]+)*|\.[0-9]+)(?:e[-+]?[0-9]{1,3})?"
_ORDER = r"(?P<order>[0-9]{1,3})(?:st|nd|rd|th)"
_FIGURE = re.compile(
    rf"(?<![\w.])(?:(?P<level>{_DIGITS}) ?(?P<prefix>[mk]?)(?P<unit>VA|V|A|Hz|W)(?: ?rms)?"
    rf"|(?P<angle>[-+−]?{_DIGITS}) ?(?:°|deg(?:rees?)?)(?! ?[CF]\b)"
    rf"|(?:PF|pf|cos ?(?:φ|phi)) ?=? ?(?P<factor>[-−]?{_DIGITS})"
    r"(?: ?(?:(?P<lag>lag(?:ging)?|ind(?:uctive)?|L|i)"
    r"|(?P<lead>lead(?:ing)?|cap(?:acitive)?|C|c)))?"
    rf"|(?P<depth>{_DIGITS}) ?% flicker|(?P<changes>{_DIGITS}) ?CPM"
    rf"|(?:dip|swell) to (?P<event>{_DIGITS}) ?%(?: for (?P<cycles>{_DIGITS}) cycles?)?"
    rf"|(?:(?P<percent>{_DIGITS}) ?% (?:of )?(?:the )?)?{_ORDER}(?P<harmonic> harmonic)?)(?!\w)"
)
# A figure that is said to be something else than the setting.
_OF_EQUIPMENT = re.compile(r" ?(?:range|shunt|divider|option|peak|pk|max|nominal|rated)", re.I)
_MODEL_NUMBER = re.compile(r"[0-9]{4,}A")  # an instrument, not a current
_JOINERS = re.compile(r"\b(?:with|and|at|harmonics|inter-harmonics|L[123])\b|\(\d+\)$|[, ]")


def name_for(point: Point) -> str:
    """Such as "230 V, 5 A, -30°, 53 Hz", from the first phase that is set."""
    channels = point.channels()
    lines = list(dict.fromkeys(ChannelKey.parse(name).line for name in channels))
    phase = getattr(point, lines[0])
    parts = []
    if phase.voltage:
        parts.append(f"{phase.voltage.fundamental:.9g} V")
    if phase.current:
        parts.append(f"{phase.current.fundamental:.9g} A")
        if phase.current.phase:
            parts.append(f"{phase.current.phase:.9g}°")
    parts.append(f"{point.frequency:.9g} Hz")
    if lines != ["L1"]:
        parts.append(" ".join(lines))
    orders = {harmonic.order for each in channels.values() for harmonic in each.harmonics}
    extras = []
    if orders:
        extras.append(f"{_ordinal(*orders)} harmonic" if len(orders) == 1 else "harmonics")
    if any(each.interharmonics for each in channels.values()):
        extras.append("inter-harmonics")
    disturbed = next((each for each in channels.values() if each.flicker or each.dip), None)
    if disturbed and (flicker := disturbed.flicker):
        parts.append(f"{flicker.depth:.9g} % flicker at {flicker.changes_per_minute:.9g} CPM")
    if disturbed and (dip := disturbed.dip):
        event = "swell" if dip.is_swell else "dip"
        cycles = "1 cycle" if dip.cycles == 1 else f"{dip.cycles:.9g} cycles"
        parts.append(f"{event} to {dip.level:.9g} % for {cycles}")
    if extras:
        parts.append(f"with {' and '.join(extras)}")
    return ", ".join(parts)


def _ordinal(order: int) -> str:
    endings = {} if 10 < order < 14 else {1: "st", 2: "nd", 3: "rd"}
    return f"{order}{endings.get(order % 10, 'th')}"


def is_automatic_name(name: str) -> bool:
    """Does the name hold only a setting's figures, and no word of a person's own?

    An editor replaces such a name by `name_for` when the point's values change.
    """
    rest, figures = _FIGURE.subn("", name)
    return figures > 0 and not _JOINERS.sub("", rest) and not _MODEL_NUMBER.search(name)


def name_disagrees(point: Point) -> str:
    """A warning if the point's name states figures that it does not set. Otherwise empty."""
    wrong = [
        figure[0]
        for figure in _FIGURE.finditer(point.name)
        if not _MODEL_NUMBER.fullmatch(figure[0])
        and not _OF_EQUIPMENT.match(point.name, figure.end())
        and not _agrees(figure, point)
    ]
    if not wrong:
        return ""
    return (
        f"its name says {' and '.join(wrong)}, but it sets {name_for(point)}; "
        "the certificate prints the name"
    )


def _agrees(figure: re.Match[str], point: Point) -> bool:
    channels = point.channels()
    if figure["level"]:
        power = {"": 0, "m": -3, "k": 3}[figure["prefix"]]
        levels = (level / 10**power for level in _levels(point, figure["unit"]))
        return any(_rounds_to(figure["level"], level, 0.01 * level) for level in levels)
    if figure["angle"]:
        angles = [point.angle(name) for name in channels]
        angles += [tone.phase for each in channels.values() for tone in each.harmonics]
        # Without a sign it may be the angle of a lagging load.
        signs = (1,) if figure["angle"][0] in "-+−" else (1, -1)
        turned = (sign * a + turn for a in angles for sign in signs for turn in (-360, 0, 360))
        return any(_rounds_to(figure["angle"], angle, 0.5) for angle in turned)
    if figure["factor"]:
        currents = (name for name in channels if ChannelKey.parse(name).signal == "current")
        return any(_has_power_factor(figure, math.radians(point.angle(name))) for name in currents)
    if disturbance := [key for key in ("depth", "changes", "event", "cycles") if figure[key]]:
        return any(
            all(key in own and _rounds_to(figure[key], own[key], 0.5) for key in disturbance)
            for own in map(_disturbance, channels.values())
        )
    if not (figure["percent"] or figure["harmonic"]):
        return True  # "2nd attempt"
    percents = [
        100 * harmonic.rms(each.fundamental) / each.fundamental
        for each in channels.values()
        for harmonic in each.harmonics
        if harmonic.order == int(figure["order"])
    ]
    return any(not figure["percent"] or _rounds_to(figure["percent"], p, 0.5) for p in percents)


def _disturbance(waveform: Waveform) -> dict[str, float]:
    if flicker := waveform.flicker:
        return {"depth": flicker.depth, "changes": flicker.changes_per_minute}
    return {"event": waveform.dip.level, "cycles": waveform.dip.cycles} if waveform.dip else {}


def _has_power_factor(figure: re.Match[str], lead: float) -> bool:
    if (figure["lag"] and math.sin(lead) > 1e-9) or (figure["lead"] and math.sin(lead) < -1e-9):
        return False
    return any(_rounds_to(figure["factor"], f, 0.01) for f in (math.cos(lead), abs(math.cos(lead))))


def _rounds_to(text: str, value: float, at_most: float) -> bool:
    """Is `text` the value, rounded to the digits shown, and by no more than `at_most`?"""
    if "," in text and _rounds_to(text.replace(",", ""), value, at_most):
        return True  # a name may mean either by "1,150"
    try:
        stated = parse_number(text, decimal_comma=True)
    except ValueError:
        return False
    last_digit = Decimal(text.replace(",", ".").replace("−", "-")).as_tuple().exponent
    half_a_digit = 0.5 * 10.0 ** min(int(last_digit), 0)
    return abs(stated - value) <= min(half_a_digit, at_most) + 1e-9 * abs(value)


def _levels(point: Point, unit: str) -> Iterator[float]:
    """Whatever a name could fairly mean by a figure in this unit."""
    channels = point.channels()
    if unit == "Hz":
        for each in channels.values():
            yield from (hertz for hertz, _ in each.tones(point.frequency))
            if each.modulation:
                yield each.modulation.frequency
            if each.flicker:
                yield each.flicker.frequency
    elif unit in ("V", "A"):
        kind = "voltage" if unit == "V" else "current"
        waveforms = [
            each for name, each in channels.items() if ChannelKey.parse(name).signal == kind
        ]
        for each in waveforms:
            yield from _amplitudes(each)
            if unit == "V" and len(waveforms) > 1:
                yield math.sqrt(3) * each.fundamental  # line to line
    else:
        powers = []
        for line in ("L1", "L2", "L3"):
            phase = getattr(point, line)
            if phase.voltage and phase.current:
                factor = math.cos(math.radians(point.angle(f"{line}.current")))
                apparent = phase.voltage.fundamental * phase.current.fundamental
                powers.append(apparent * factor if unit == "W" else apparent)
        yield from map(abs, (*powers, sum(powers)))


def _amplitudes(waveform: Waveform) -> list[float]:
    tones = [rms for _, rms in waveform.tones(1.0)]
    if waveform.dip:
        tones.append(waveform.fundamental * waveform.dip.level / 100)
    return [*tones, waveform.rms, abs(waveform.dc), waveform.source_range or 0.0]
