"""The window's words for the Python arguments that messages name."""

from hil._errors import spell_arguments

FIELD_NAMES = {
    "rate": "“Sample rate”",
    "corrections": "The command line",
    "decimal": "“Decimal mark”",
    "time_column": "“Time column”",
    "channels": "“Channels”",
    "nominal": "“Mains”",
    "nominal_voltage": "“Nominal voltage”",
    "span": "“Samples”",
    "track": "the Track tab",
}


def in_window_words(message: str) -> str:
    """Give it the warning itself: joining or formatting drops the fields that this reads."""
    return spell_arguments(message, FIELD_NAMES)
