"""The largest input that is read. DFO's own databases hold a few million fish."""

MAX_FILES = 2_000
MAX_FILE_BYTES = 1_000_000_000
MAX_FOLDER_BYTES = 4_000_000_000
MAX_ROWS = 10_000_000
MAX_LINE_CHARACTERS = 100_000
MAX_WORKBOOK_BYTES = 250_000_000  # unpacked
MAX_SHEET_CELLS = 10_000_000
MAX_ISCAM_BYTES = 5_000_000
MAX_LISTED = 1_000  # problems of one kind in one column; the rest are counted


def megabytes(size_bytes: int) -> str:
    return f"{size_bytes / 1e6:,.0f} MB"
