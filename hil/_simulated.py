"""The mark that follows simulated samples from file to file."""

SIMULATED = "SIMULATED: these samples come from the simulator, not from instruments"
# What readers look for: a remark in a CSV file may have lost the comma.
WORDS = SIMULATED.partition(",")[0].encode()
