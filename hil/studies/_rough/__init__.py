"""The rough suite: what power engineers record in the field."""

from hil.studies._rough._study import METHODS, rough

__all__ = ["METHODS", "rough"]
