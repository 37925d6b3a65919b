"""How much the table reader takes. 48 hours at 200 Hz are 34.6 million rows, and up to 7 GB as loggers write them."""

from anchorlog.errors import AnchorlogError

FILE_BYTES = 8_000_000_000  # also for all that a zip unpacks to, and for a folder
ROWS = 50_000_000
PULL_ROWS = 5_000_000
REACTION_BYTES = 20_000_000
COLUMNS = 1_000
LINE_BYTES = 65_000
RECORD_DAYS = 31
MEMBERS = 500  # files in a zip or folder; sheets in a workbook; tables in a sheet

# Measurements pack about tenfold. Small files may pack as well as they like.
PACKING_RATIO = 200
PACKING_FREE_BYTES = 10_000_000

WORKBOOKS = 20  # in a zip or folder
WORKBOOK_BYTES = 100_000_000
WORKBOOK_UNPACKED_BYTES = 500_000_000
WORKBOOK_CELLS = 20_000_000  # counting the empty ones above and left of the last


def check(name: str, amount: float, limit: int, what: str, remedy: str = "Export a smaller part of it.") -> None:
    if amount > limit:
        raise AnchorlogError(f"{name}: it is over the limit of {limit:,} {what}. {remedy}")
