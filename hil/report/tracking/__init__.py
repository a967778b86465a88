from hil.report.recording import write_table

__all__: list[str] = []
