"""Write our records for other tools: as CSV, MAT or a TWM folder."""

from hil.export._export import Exported, export_records

__all__ = ["Exported", "export_records"]
