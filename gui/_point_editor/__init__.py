"""The source and capture settings of one point."""

from gui._point_editor._editor import PointEditor

__all__ = ["PointEditor"]
