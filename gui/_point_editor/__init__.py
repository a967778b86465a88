"""The source and capture settings of one point."""

from gui._point_editor._editor import PointEditor
from gui._point_editor._form import Choice

__all__ = ["Choice", "PointEditor"]
