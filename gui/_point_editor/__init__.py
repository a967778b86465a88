"""The source and capture settings of one point."""

from gui._point_editor._editor import PointEditor
from gui._point_editor._source import automatic_name

__all__ = ["PointEditor", "automatic_name"]
