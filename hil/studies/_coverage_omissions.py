"""What a quantity's U would be with one group of inputs left out of its budget.

The budget's own lines give that, so a point is captured and analysed once for all the groups.
The corrections stay.
"""

import math
from collections import defaultdict

from scipy.special import stdtrit

from hil.analysis import Contribution, Quantity, is_table_row

INDEPENDENT_ROWS = "independent table rows"
# The influences of each group, as budgets name them.
GROUPS = {
    INDEPENDENT_ROWS: ("AC-DC difference", "gain response", "phase response"),
    "response beyond one pole": ("dielectric loss", "settling tail"),
    "non-linearity and spurs": ("linearity", "spurs"),
    "gain against aperture": ("gain against aperture",),
    "drift": ("drift",),
    "temperature, humidity and self-heating": (
        "temperature",
        "humidity",
        "self-heating",
        "gain against level",
    ),
    "stability of the source": ("amplitude stability", "phase stability"),
    "leakage and hum": (
        "leakage conductance",
        "leakage capacitance",
        "mutual resistance",
        "mutual inductance",
        "hum",
        "hum beside the carrier",
    ),
    "form of a shunt's or divider's response": (
        "phase out of proportion",
        "gain against frequency",
    ),
}
_GROUP_OF = {name: group for group, names in GROUPS.items() for name in names}


def without_each_group(quantity: Quantity) -> dict[str, float]:
    """The expanded uncertainty, by the group that is left out."""
    lost: dict[str, float] = defaultdict(float)
    for line in quantity.budget:
        if group := _GROUP_OF.get(line.source.rpartition(": ")[2]):
            lost[group] += line.standard_uncertainty**2
            if group == INDEPENDENT_ROWS:
                lost[group] -= _as_one_error(line) ** 2
    expanded = dict.fromkeys(GROUPS, quantity.expanded_uncertainty)
    u, freedom = quantity.standard_uncertainty, quantity.degrees_of_freedom or math.inf
    for group, variance in lost.items():
        left = max(1 - variance / u**2, 0.0)
        # No group holds a line of finite degrees of freedom, so Welch-Satterthwaite only scales.
        k = stdtrit(max(freedom * left**2, 1.0), 0.975) if left else 0.0
        expanded[group] = float(k) * u * math.sqrt(left)
    return expanded


def _as_one_error(line: Contribution) -> float:
    """A table's line if all its rows erred together, and nothing lay between them."""
    parts = zip(line.variables, line.sensitivities, strict=False)
    return sum(sensitivity for name, sensitivity in parts if is_table_row(name))
