"""What a form needs to know, and a cell formula cannot find out."""

import re
from collections import Counter

from core.errors import InputError
from core.names import choose, listed, quoted
from xlfuncs.cells.declaration import Example, worksheet_function
from xlfuncs.cells.grid import Grid, is_percentage, to_number
from xlfuncs.cells.results import MOST_ROWS, Result
from xlfuncs.cells.values import Cell
from xlfuncs.headings.labels import MENTIONED, NAMED, is_series, pattern, wording
from xlfuncs.reading.percentages import shown_percent
from xlfuncs.reading.strays import MEASURED
from xlfuncs.version import __version__

_STRAYS = {"named": NAMED, "mentioned": MENTIONED}
_NUMBERING = re.compile(r"(?<=\w\w)[ _-]?\d[\d.,]*$")  # N1 is a sample, though N is a count
_MOST_CONTROLS = 5


@worksheet_function(Example({}, shows=__version__))
def XLFUNCS_VERSION() -> str:
    """The version of xlfuncs, for a report. Like any formula it keeps its result until it is
    calculated again."""
    return __version__


@worksheet_function(Example({"cell": "2.5 %"}, shows=2.5))
def XLFUNCS_PERCENT(cell: Grid | None) -> float | None:
    """The number that a cell shows before its % sign: 5 for 5%. Blank for any other number or text.

    To a formula, a cell typed as 5% and one typed as 0.05 are the same. So are a date and its
    serial number: a date is refused.

    Args:
        cell: One cell.
    """
    found = None if cell is None else cell.cell(0, 0)
    if cell is None or found is None or (isinstance(found, str) and not is_percentage(found)):
        return None
    number = to_number(found, cell.where(0, 0))
    return shown_percent(number) if is_percentage(found) else None


@worksheet_function(Example({"labels": [["A"], [84]]}, shows="A"))
def XLFUNCS_LABELS(labels: Grid | None, strays: str | None = None) -> Result:
    """A column of labels as text, with a date as 2026-03-31. A formula that copies a date would
    show its serial number.

    Args:
        labels: One column.
        strays: For a few words that list the labels of a summary, a limit, a blank or a control:
            "named" for such as Mean or QC 25, or "mentioned" for such as Mean of May.
    """
    sought = None if strays is None else choose("strays", strays, _STRAYS)
    if labels is None or not len(rows := labels.filled_rows()):
        return ""
    if labels.filled()[:, 1:].any() or rows[-1] >= MOST_ROWS:
        raise InputError(f"labels must be one column of at most {MOST_ROWS:,} rows.")
    if sought:
        return _strays([cell for *_, cell in labels.cells()], sought)
    return [[labels.text(row, 0)] for row in range(rows[-1] + 1)]


def _strays(labels: list[Cell], sought: int) -> str:
    """A series that most labels belong to, such as LD-1, LD-2 and so on, is the samples'."""
    ((usual, count),) = Counter(map(pattern, labels)).most_common(1)
    is_samples = is_series(usual) and count > max(_MOST_CONTROLS, len(labels) / 2)

    def said(label: str) -> int:
        return max(wording(x, MEASURED.never) for x in (label, _NUMBERING.sub("", label)))

    texts = (x for x in labels if isinstance(x, str) and not (is_samples and pattern(x) == usual))
    return listed((quoted(x) for x in dict.fromkeys(texts) if said(x) == sought), most=4)
