"""The mark that follows simulated samples from file to file."""

from estimators import Notice

SIMULATED = Notice(
    "SIMULATED: these samples come from the simulator, not from instruments", code="simulated"
)
# What readers look for: a remark in a CSV file may have lost the comma.
WORDS = SIMULATED.partition(",")[0].encode()
