"""What the command line calls each argument that the library's messages name."""

FLAGS = {
    "acal": "--no-acal",
    "bench": "--bench",
    "channels": "--channel",
    "corrections": "--corrections",
    "current": "--current-scale",
    "decimal": "--decimal",
    "factors": "--scale",
    "format": "--format",
    "frequency": "--frequency",
    "method": "--method",
    "nominal": "--nominal",
    "nominal_voltage": "--nominal-voltage",
    "out": "--out",
    "rate": "--rate",
    "span": "--samples",
    "time_column": "--time-column",
    "track": "hil track",
    "voltage": "--voltage-scale",
    "write_bench": "--write-bench",
    "yes": "--yes",
}
