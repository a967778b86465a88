"""Quantities against frequency and amplitude, interpolated as TWM does and never extrapolated."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hil._errors import InputError

Floats = NDArray[np.float64]

_ROUNDING = 1e-9  # by which a look-up may pass an axis's end


class Axis(NamedTuple):
    """Ascending `nodes`, and the cell in which each stands. With none, nothing depends on it."""

    nodes: Floats = np.zeros(0)
    cells: Sequence[str] = ()


class _Weights(NamedTuple):
    """For each point, those of the value and the slope at one of its two neighbouring nodes."""

    node: NDArray[np.intp]
    by_derivative: tuple[Floats, Floats]


@dataclass(frozen=True, eq=False)
class Table:
    """`values` has the shape (quantities, frequencies, amplitudes), with NaN where undefined."""

    name: str
    values: Floats
    frequency: Axis = field(default_factory=Axis)
    amplitude: Axis = field(default_factory=Axis)

    @classmethod
    def constant(cls, *values: float, name: str = "") -> "Table":
        return cls(name, np.array(values, float).reshape(-1, 1, 1))

    def at(self, hertz: Any, amplitude: Any = 0.0, *, linear: bool = False) -> Floats:
        """Each quantity at each point, by a bicubic patch with PCHIP's slopes.

        Raises InputError for a point that lies outside the table or touches an undefined cell.
        """
        hertz, amplitude = np.broadcast_arrays(np.atleast_1d(hertz).astype(float), amplitude)
        found = self._interpolated(hertz, amplitude, linear)
        if (undefined := np.isnan(found).any(axis=0)).any():
            wanted = hertz[undefined][0]
            nodes = self.frequency.nodes
            empty = np.flatnonzero(np.isnan(self.values).any(axis=(0, 2)))
            cell = self.frequency.cells[empty[np.argmin(abs(nodes[empty] - wanted))]]
            text = (
                f"{self.name}: {wanted:.9g} Hz needs a cell that is empty, in the row of {cell}, "
                "and tables are not extrapolated"
            )
            raise InputError(text, code="outside_table", name=self.name)
        return found

    def mean_at(self, hertz: Floats) -> Floats:
        """The mean over the amplitudes at which the table is defined."""
        amplitudes = self.amplitude.nodes if len(self.amplitude.nodes) else [0.0]
        columns = np.array([self._interpolated(hertz, np.full(len(hertz), a)) for a in amplitudes])
        if (undefined := np.isnan(columns).all(axis=0).any(axis=0)).any():
            self.at(hertz[undefined], amplitudes[0])  # raises, naming the cell
        return np.asarray(np.nanmean(columns, axis=0))

    def defined_frequencies(self) -> Axis:
        """The rows that have no undefined cell."""
        if not len(self.frequency.nodes):
            return self.frequency
        whole = np.flatnonzero(np.isfinite(self.values).all(axis=(0, 2)))
        if len(whole) < 2:
            text = f"{self.name}: fewer than two of its rows have a number in every cell"
            raise InputError(text, code="outside_table", name=self.name)
        return Axis(
            self.frequency.nodes[whole], [self.frequency.cells[row] for row in whole.tolist()]
        )

    def times(self, nominal: float, u_nominal: float) -> "Table":
        """A relative gain and its uncertainty, made absolute."""
        gain, u = self.values
        scaled = [nominal * gain, np.hypot(nominal * u, gain * u_nominal)]
        return replace(self, values=np.array(scaled))

    def inverted(self) -> "Table":
        gain, u = self.values
        return replace(self, values=np.array([1 / gain, u / gain**2]))

    def _interpolated(self, hertz: Floats, amplitude: Floats, linear: bool = False) -> Floats:
        rows = self._weights(self.frequency, hertz, " Hz", linear)
        columns = self._weights(self.amplitude, amplitude, "", linear)
        total = np.zeros((len(self.values), len(hertz)))
        for row, column, i, j in product(rows, columns, (0, 1), (0, 1)):
            weight = row.by_derivative[i] * column.by_derivative[j]
            if weight.any():
                # A point on a node does not touch the next one, which may be undefined.
                cells = self._derivatives[i][j][:, row.node, column.node]
                total += np.where(weight == 0, 0, weight * cells)
        return total

    def _weights(self, axis: Axis, points: Floats, unit: str, linear: bool) -> list[_Weights]:
        nodes, zero = axis.nodes, np.zeros(len(points))
        if not len(nodes):
            return [_Weights(zero.astype(np.intp), (zero + 1, zero))]
        for end, sign, verb in ((0, -1, "begins"), (-1, 1, "ends")):
            worst = sign * (sign * points).max()
            if sign * (worst - nodes[end]) > _ROUNDING * nodes[end]:
                text = (
                    f"{self.name}, {axis.cells[end]}: the table {verb} at "
                    f"{'' if unit else 'the amplitude '}{nodes[end]:.9g}{unit}, but "
                    f"{worst:.9g}{unit} is needed, and tables are not extrapolated"
                )
                raise InputError(text, code="outside_table", name=self.name)
        low = np.clip(np.searchsorted(nodes, points, "right") - 1, 0, len(nodes) - 2)
        width = nodes[low + 1] - nodes[low]
        t = np.clip((points - nodes[low]) / width, 0, 1)
        if linear:
            return [_Weights(low, (1 - t, zero)), _Weights(low + 1, (t, zero))]
        rise = t**2 * (3 - 2 * t)
        return [
            _Weights(low, (1 - rise, width * t * (1 - t) ** 2)),
            _Weights(low + 1, (rise, width * t**2 * (t - 1))),
        ]

    @cached_property
    def _derivatives(self) -> list[list[Floats]]:
        """At the nodes. Entry [i][j] is derived i times by frequency and j times by amplitude."""
        hertz, amplitudes = self.frequency.nodes, self.amplitude.nodes
        by_frequency = _slopes(self.values, hertz, 1)
        by_amplitude = _slopes(self.values, amplitudes, 2)
        cross = (_slopes(by_frequency, amplitudes, 2) + _slopes(by_amplitude, hertz, 1)) / 2
        # A cell with no defined neighbour has no slope. Its value alone says that it is defined.
        by_frequency, by_amplitude, cross = np.nan_to_num([by_frequency, by_amplitude, cross])
        return [[self.values, by_amplitude], [by_frequency, cross]]


def _slopes(values: Floats, nodes: Floats, axis: int) -> Floats:
    """PCHIP's slopes along an axis, from each run of defined cells."""
    from scipy.interpolate import PchipInterpolator

    def of_line(line: Floats) -> Floats:
        slopes = np.full(len(line), np.nan)
        defined = np.flatnonzero(~np.isnan(line))
        for run in np.split(defined, np.flatnonzero(np.diff(defined) > 1) + 1):
            if len(run) > 1:
                slopes[run] = PchipInterpolator(nodes[run], line[run])(nodes[run], 1)
        return slopes

    if len(nodes) and np.isfinite(values).all():
        return np.asarray(PchipInterpolator(nodes, values, axis)(nodes, 1))
    return np.apply_along_axis(of_line, axis, values)


def weighted_sum(tables: Sequence[Table], weights: Sequence[float]) -> Table:
    """On the union of the tables' axes, within the span that they share."""
    if len(tables) == 1:
        return tables[0]
    name = " with ".join(dict.fromkeys(table.name for table in tables))
    frequency = common_axis([table.frequency for table in tables], name)
    amplitude = common_axis([table.amplitude for table in tables], name)
    axes = [axis.nodes if len(axis.nodes) else np.zeros(1) for axis in (frequency, amplitude)]
    hertz, amplitudes = np.meshgrid(*axes, indexing="ij")
    parts = [table._interpolated(hertz.ravel(), amplitudes.ravel(), True) for table in tables]
    values = np.tensordot(weights, parts, 1).reshape(-1, *hertz.shape)
    return Table(name, values, frequency, amplitude)


def common_axis(axes: Sequence[Axis], name: str) -> Axis:
    """Every node within the span that the axes share. Raises InputError if they share none."""
    if not (axes := [axis for axis in axes if len(axis.nodes)]):
        return Axis()
    low, high = max(axis.nodes[0] for axis in axes), min(axis.nodes[-1] for axis in axes)
    if low >= high:
        raise InputError(f"{name}: the tables have no span in common", code="outside_table")
    cells = {n: cell for axis in axes for n, cell in zip(*axis, strict=True) if low <= n <= high}
    nodes = sorted(cells)
    return Axis(np.array(nodes), [cells[node] for node in nodes])
