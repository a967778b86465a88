"""The cross-check of GUM Supplement 1 (JCGM 101): drawn inputs through the non-linear model."""

import math
from collections.abc import Iterator, Mapping, Sequence
from statistics import NormalDist

import numpy as np

from hil.analysis._arrays import Real, wrapped
from hil.analysis._influence import Deviates, Influence, Variable
from hil.analysis._measurement import Group, RecordFit
from hil.analysis._pooling import ESTIMATOR, SCATTER, SETTINGS
from hil.analysis._results import Contribution, MonteCarlo, Quantity
from hil.analysis._sensitivity import averaged, linearise, variables_of

_SEED = 101
_BATCH = 500
_TAIL = 0.025
_NORMAL_K = NormalDist().inv_cdf(1 - _TAIL)
# In standard deviations of the draws' own scatter. A point has up to some hundred end points.
_CHANCE = 4


def cross_check(
    fits: Sequence[RecordFit],
    quantities: Mapping[str, Quantity],
    draws: int,
    own: Mapping[str, Sequence[Contribution]],
) -> dict[str, MonteCarlo]:
    """The check of every quantity that is not minor. `own` are the lab's lines in its budget."""
    asked = {name: each for name, each in quantities.items() if not each.minor}
    rank, slack = round(_TAIL * draws), _slack(draws, _TAIL)
    widths = np.array([each.expanded_uncertainty for each in asked.values()])
    reach = widths + [_tolerance(each.standard_uncertainty, 1) for each in asked.values()]
    sums, squares, outside = np.zeros((3, len(asked)))
    lowest, highest = _Lowest(rank + slack), _Lowest(rank + slack)
    beyond = np.array([_beyond_the_model(each, own.get(name, ())) for name, each in asked.items()])
    for errors in _departures(fits, asked, beyond, draws):
        sums += errors.sum(axis=0)
        squares += (errors**2).sum(axis=0)
        outside += (np.abs(errors) > reach).sum(axis=0)
        lowest.add(errors)
        highest.add(-errors)
    spreads = np.sqrt(np.maximum(squares - sums**2 / draws, 0) / (draws - 1))
    ranks = [rank - slack - 1, rank - 1, rank + slack - 1]
    # How far below and above the value each end lies: at most, as found, and at least.
    ends = -np.stack((lowest.sorted()[ranks], highest.sorted()[ranks]))

    checks = {}
    for index, (name, quantity) in enumerate(asked.items()):
        if quantity.interval:
            # Not a linear result, so what is checked is that value ± U holds 95 % of the draws.
            most, found, least = ends[..., index].T
            agrees = outside[index] <= 2 * _TAIL * draws + _slack(draws, 2 * _TAIL)
        else:
            # The draws are normal, so the budget's allowance for few degrees of freedom is added.
            most, found, least = ends[..., index].T * quantity.coverage_factor / _NORMAL_K
            delta = _tolerance(quantity.standard_uncertainty, 2)
            agrees = ((least - delta <= widths[index]) & (widths[index] <= most + delta)).all()
        checks[name] = MonteCarlo(
            draws=draws,
            standard_uncertainty=spreads[index],
            interval=(quantity.value - found[0], quantity.value + found[1]),
            agrees=bool(agrees),
        )
    return checks


def _slack(draws: int, share: float) -> int:
    """By how many the draws in such a share may differ from their mean number by chance."""
    return math.ceil(_CHANCE * math.sqrt(draws * share * (1 - share)))


def _tolerance(u: float, digits: int) -> float:
    """Half a unit of the last significant digit: the δ of JCGM 101, 7.9.2."""
    return 0.5 * 10.0 ** (math.floor(math.log10(u)) + 1 - digits) if u else 0.0


class _Lowest:
    """The lowest `count` values of each column, without holding all the others."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._held: list[Real] = []

    def add(self, rows: Real) -> None:
        self._held.append(rows)
        if sum(map(len, self._held)) > 2 * self._count:
            merged = np.concatenate(self._held)
            merged.partition(self._count, axis=0)
            self._held = [merged[: self._count].copy()]

    def sorted(self) -> Real:
        return np.sort(np.concatenate(self._held), axis=0)[: self._count]


def _departures(
    fits: Sequence[RecordFit], asked: Mapping[str, Quantity], beyond: Real, draws: int
) -> Iterator[Real]:
    """Batches of drawn results less the estimate, with a column for each quantity."""
    rng, names, repeats = np.random.default_rng(_SEED), list(asked), len(fits)
    records, variables = [fit.least_squares for fit in fits], variables_of(fits)
    linear = averaged(linearise(each, each, variables, repeats).only(names) for each in records)
    groups = list(linear.groups.values())
    bounded = np.array([group.kind != "plain" for group in groups])
    root = np.array([group.kind == "magnitude" for group in groups])
    sign = np.array([-group.sign if group.kind == "power factor" else 1 for group in groups])
    bias = linear.bias
    square = linear.value[bounded]
    estimate = np.maximum(square - bias[bounded], 0)
    # A measured vector holds noise already. Shortened by that share, it scatters as the true one.
    first_order = linear.type_a.sum(axis=0)
    surplus = 4 * linear.noise_square
    shrink = np.sqrt(np.maximum(first_order - surplus, 0) / np.maximum(first_order, 1e-300))
    shift = estimate - shrink[bounded] ** 2 * square - bias[bounded]
    shrinks = dict(zip(names, shrink, strict=True))
    room = np.zeros(len(names))
    room[bounded] = estimate
    room[root] = np.sqrt(room[root])

    for done in range(0, draws, _BATCH):
        size = min(_BATCH, draws - done)
        shared = _deviates(rng, size, variables)
        mean = np.zeros((size, len(names)))
        for model in records:
            noise = _normal(rng, size, sum(model.noise_sources().values()))
            columns = dict(_columns(model.evaluate(shared, noise), shrinks))
            mean += np.column_stack([columns[name] for name in names]) / repeats
        mean[:, bounded] = np.maximum(mean[:, bounded] + shift, 0)
        mean[:, root] = np.sqrt(mean[:, root])
        mean += beyond * rng.standard_normal(mean.shape)
        mean[:, bounded] = np.maximum(mean[:, bounded], 0)
        yield sign * (mean - room)


def _normal(rng: np.random.Generator, draws: int, inputs: int) -> Real:
    """The first row is zero, and gives the estimate."""
    return np.vstack((np.zeros(inputs), rng.standard_normal((draws, inputs))))


def _deviates(
    rng: np.random.Generator, draws: int, variables: Mapping[Variable, Influence]
) -> Deviates:
    from scipy.special import erf  # SciPy is slow to import

    drawn = _normal(rng, draws, len(variables))
    rectangular = [each.distribution == "rectangular" for each in variables.values()]
    drawn[:, rectangular] = math.sqrt(3) * erf(drawn[:, rectangular] / math.sqrt(2))
    return dict(zip(variables, drawn.T[..., None], strict=True))


def _columns(groups: Sequence[Group], shrinks: Mapping[str, float]) -> Iterator[tuple[str, Real]]:
    """A plain quantity's departures from its estimate, or a bounded one's squared lengths."""
    for group in groups:
        for index, name in enumerate(group.names):
            if name not in shrinks:
                continue
            centre = group.data[0, index]
            moves = group.data[1:, index] - centre
            if group.kind != "plain":
                yield name, ((shrinks[name] * centre + moves) ** 2).sum(axis=1)
            else:
                yield name, wrapped(moves) if group.unit == "deg" else moves


def _beyond_the_model(quantity: Quantity, own: Sequence[Contribution]) -> float:
    """The budget's lines that are found on the result itself, and so add to it directly."""
    lines = [line for line in quantity.budget if line.source in (ESTIMATOR, SCATTER, SETTINGS)]
    return math.hypot(*(line.standard_uncertainty for line in (*lines, *own)))
