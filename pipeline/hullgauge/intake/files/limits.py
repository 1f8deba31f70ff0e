"""How much one file may hold. Each limit is checked before the memory is spent."""

from dataclasses import dataclass

from hullgauge.findings import Refusal

FILE_BYTES = 256 * 2**20
UNPACKED_BYTES = 1024 * 2**20
ROWS = 3_000_000
CELLS = 40_000_000
COLUMNS = 16_384
FILLED_COLUMNS = 500
COLUMNS_IN_ALL = 250_000
SHEETS = 1_000
ZIP_MEMBERS = 2_000
INDEX_BYTES = 64 * 2**20
MERGED_RANGES = 1_000_000
STYLES = 100_000
NOTES = 100_000
NESTING = 200
FOLDER_DEPTH = 100
PAGE_BYTES = 64 * 2**20
PAGE_CELLS = 4_000_000


def hold(what: str, found: int, limit: int) -> None:
    if found > limit:
        raise Refusal(
            "too_large",
            f"The file is over the limit of {limit:,} {what} (it has at least {found:,}).",
            "Split it into smaller files, and delete stray cells far below or beside the tables.",
        )


@dataclass
class Size:
    """What a workbook's sheets add up to, each counted as its whole rectangle."""

    sheets: int = 0
    rows: int = 0
    columns: int = 0
    cells: int = 0
    letters: int = 0

    def hold(self, rows: int, columns: int) -> None:
        """For the sheet being read."""
        hold("rows", self.rows + rows, ROWS)
        hold("columns", columns, COLUMNS)
        hold("cells", self.cells + rows * columns, CELLS)

    def add(self, rows: int, columns: int) -> None:
        self.hold(rows, columns)
        self.sheets += 1
        self.rows += rows
        self.cells += rows * columns
        self.columns += columns
        hold("sheets", self.sheets, SHEETS)
        # A column costs its time however short it is.
        hold("columns in all its sheets", self.columns, COLUMNS_IN_ALL)

    def add_text(self, letters: int) -> None:
        """A workbook stores a text once, however many cells repeat it."""
        self.letters += letters
        hold("characters in its cells", self.letters, UNPACKED_BYTES)
