"""Where the data lie in a range, and which of its columns hold names rather than numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from core.errors import InputError
from core.names import listed, quoted
from xlfuncs.cells import numerals
from xlfuncs.cells.grid import Floats, Grid, Indices, is_unlimited
from xlfuncs.cells.values import Cell, When, as_label
from xlfuncs.headings.words import LABELS, Heading, heading, spellings
from xlfuncs.units.spelling import is_unit, require_one_unit

MOST_HEADING_ROWS = 10
MOST_TITLE_ROWS = 40
LOOKED_AT = 60  # rows that settle what a column holds
# Labels that begin with a digit: 12a, 3-1, 1.2.2024
_CODE = re.compile(r"[0-9]+[-/ ]?[^\W\d_][0-9]?|[0-9]+(?:[-/.][0-9]+){2,}|[0-9]+[-/][0-9]+")
_REMARK = re.compile(r"[^\W\d_]+\.?|(?:[^\W\d_]\.){2,}")
_DECIMAL = re.compile(r"(?<![\w.,])[0-9]+[.,][0-9]+(?![.,]?[0-9])")


@lru_cache(maxsize=4096)
def is_word(text: str) -> bool:
    """False for a number, and for what stands in for one, such as <0.5, n.d. or 12.3 mg."""
    return numerals.could_be_heading(text)


def is_heading_row(cells: Sequence[Cell]) -> bool:
    given = [cell for cell in cells if cell is not None]
    limits = given.count("LOQ") + given.count("LOD")  # among headings, these are headings too
    words = sum(isinstance(cell, str) and is_word(cell) for cell in given)
    if "-" in given and any(is_unit(str(cell)) for cell in given):
        words += given.count("-")  # no unit, in a row of units
    return words == len(given) or (words + limits == len(given) and words > limits)


def _is_like_unit(text: str) -> bool:
    sides = text.lower().split("/")
    return len(sides) == 2 and all(is_unit(side.strip().partition(" ")[0]) for side in sides)


def is_name(cell: Cell) -> bool:
    if isinstance(cell, str):
        return is_word(cell) or bool(_CODE.fullmatch(cell))
    return isinstance(cell, When)


def stands_for_result(text: str) -> bool:
    """As "TNTC" and "about 43" do."""
    said = heading(text)
    before = "".join(word for word in said.words if not word.isdigit())
    if before in spellings("about") and said.words[-1].isdigit():
        return True
    denied = text.islower() and 1 < len(said.words) < 4 and said.words[0] in spellings("negation")
    found = said.made_of("sample", "no_result") or ()
    return denied or said.means("no_result") or "no_result" in found


def refuse_result(grid: Grid, row: int, column: int, known: bool = False) -> None:
    """Refuse a text in a heading's place that stands for a result."""
    if known or stands_for_result(grid.text(row, column)):
        raise InputError(
            f"{grid.where(row, column)} holds {quoted(grid.text(row, column))}, which is not a "
            "number. Enter the measured value, or clear the cell. If it is a heading, reword it."
            + grid.label_of(row, column)
        )


def pattern(label: Cell) -> str:
    """What a label shares with others of its series: T9 for T1 and T25, A for B and C."""
    if not isinstance(label, str):
        return "" if label is None else "9" if isinstance(label, float) else "9-9"
    if len(label) == 1 and label.isalpha() and label not in "ØøΣ":
        return "A" if label.isupper() else "a"
    return re.sub(r"\d+(?:[.,]\d+)?", "9", label)


def in_series(label: Cell, other: Cell) -> bool:
    shared = pattern(label)
    return shared == pattern(other) and (shared in ("A", "a") or "9" in shared)


def lenient(cell: Cell) -> float:
    """To judge a column by. The results themselves are read by the grid."""
    if isinstance(cell, str) and (both := numerals.readings(cell)):
        cell = min((x for x in both if x is not None), key=abs)
    if not isinstance(cell, float) or not abs(cell) < 1e100:
        return np.nan
    return cell if abs(cell) > 1e-100 else 0.0


@dataclass(frozen=True, eq=False)
class Frame:
    """Rows and columns are positions in the grid."""

    grid: Grid
    above: tuple[int, ...]
    """Rows of text over the data: titles, then the header if there is one."""
    header: int | None
    rows: Indices
    """The data rows that are not blank."""
    columns: range
    """From the first to the last column that has data or a heading."""
    used: list[int]
    """The columns that hold data."""
    start: int = 0
    """Rows before this one are a title that holds a number or a date."""

    @property
    def notes(self) -> list[str]:
        name = self.grid.name
        if self.start:
            return [f"{name}: everything down to row {self.start} was read as a title."]
        # With no header below it, a lone text may be the label of a row that lacks its results.
        if self.header is not None or not self.above:
            return []
        texts = (" ".join(map(as_label, self.grid.row(r))).strip() for r in self.above)
        return [f"{name}: {listed(map(quoted, texts))} was read as a title."]

    def heading(self, column: int) -> Heading:
        """The lowest text over a column, with the unit if that has a row of its own."""
        least = min(2, len(self.used))  # a title has one cell
        rows = [row for row in self.above[-2:] if self.grid.filled()[row].sum() >= least]
        *upper, text = ["", *filter(None, (self.grid.text(row, column) for row in rows))]
        return heading(
            f"{upper[-1]} ({text.strip('()[]')})" if upper[1:] and is_unit(text) else text
        )

    def title(self, column: int) -> str:
        text = self.heading(column).text
        return f"column {column + 1}" + (f" ({quoted(text)})" if text else "")

    @cached_property
    def first_cells(self) -> dict[int, list[Cell]]:
        rows = self.rows[:LOOKED_AT].tolist()
        return {column: self.grid.column(column, rows) for column in self.used}

    def block(self, columns: Sequence[int], skip: int = 0) -> Floats:
        """Those of the first rows that have a number in each of the columns."""
        block = np.array([self._first_numbers[column][skip:] for column in columns]).T
        return np.asarray(block[~np.isnan(block).any(axis=1)])

    @cached_property
    def _first_numbers(self) -> dict[int, list[float]]:
        return {column: list(map(lenient, cells)) for column, cells in self.first_cells.items()}

    @cached_property
    def text_columns(self) -> list[int]:
        """Mostly names or dates. One slip of the keyboard does not make a column of labels."""
        found = []
        for column, cells in self.first_cells.items():
            if all(cell is None for cell in cells):
                rows = self.rows[self.grid.filled()[self.rows, column]]
                cells = self.grid.column(column, rows[:LOOKED_AT].tolist())
            names = sum(is_name(cell) for cell in cells if type(cell) is not float)
            if 2 * names > len(cells) - cells.count(None) or set(cells) <= {"-", "–", None}:
                found.append(column)
        return found

    def check_beside(self, results: Sequence[int], *, one_unit: bool = True) -> None:
        """Refuse what a column that is set aside says about the results: a "<", or other units."""
        grid = self.grid
        stated = [self.heading(column).unit for column in results]
        for column in set(self.used) - set(results):
            texts = grid.texts_in(column, int(self.rows[0]))
            for sign in texts.keys() & {"<", ">", "≤", "≥", "<=", ">="}:
                raise InputError(
                    f"{grid.where(texts[sign], column)} holds {quoted(sign)}, so the number beside "
                    "it is a limit. Enter the measured value, or clear that row."
                )
            if all(map(is_unit, texts)):
                stated += texts
            # Units that we cannot read, such as "µg/kg TS", must be alike too.
            headed = self.heading(column).means("unit")
            own = [t for t in texts if t != "-" and (headed or _is_like_unit(t))]
            if one_unit and 2 * len(own) > len(texts):
                require_one_unit(grid.name, own, known=True)
        if one_unit:
            require_one_unit(grid.name, stated)

    def check_header(self, label: int | None, results: Sequence[int]) -> None:
        """Refuse a first result that is text, and so has passed for a heading."""
        if not self.above:
            return
        grid, row = self.grid, self.above[-1]
        texts = {c: text for c in results if (text := grid.text(row, c)) and not is_unit(text)}
        upper = [grid.text(row - 1, c) if row - 1 in self.above else "" for c in range(grid.width)]
        is_data = False
        if label is not None and len(name := grid.text(row, label)) > 1:
            is_data = in_series(name, grid.cell(int(self.rows[0]), label))
            is_data |= heading(upper[label]).means(*LABELS, "sample") and not is_unit(name)
        for column, text in texts.items():
            # A second line under "Result" is a unit or a name, not a remark in small letters.
            remark = heading(upper[column]).means("result") and bool(_REMARK.fullmatch(text))
            remark &= text.islower() or "." in text
            known = (is_data or remark) and len(set(texts.values())) == 1 and len(text) > 2
            refuse_result(grid, row, column, known or self._like_result(text, column))

    def _like_result(self, text: str, column: int) -> bool:
        """A few words round a number such as those below: "roughly 43.4"."""
        found = _DECIMAL.findall(text)
        if len(found) != 1 or len(text.split()) > 3 or column not in self.used:
            return False
        sizes = np.abs(self.block([column]))
        return bool(sizes.size and sizes.min() / 1.5 <= lenient(found[0]) <= 1.5 * sizes.max())


def find_frame(grid: Grid) -> Frame:
    """Set aside the titles, the header, blank rows and outer blank columns."""
    filled, rows = grid.filled(), grid.filled_rows()
    start = _below_title_block(grid, rows[:MOST_TITLE_ROWS].tolist())
    rows = rows[rows >= start] if start else rows
    above: list[int] = []
    for row in rows[:MOST_HEADING_ROWS].tolist():
        if not is_heading_row(cells := grid.row(row)) or any(map(is_unlimited, cells)):
            break
        above.append(row)
    rows = rows[len(above) :]
    if not len(rows):
        raise InputError(f"{grid.name} holds no numbers. Enter the data, or point to their range.")
    span = used = np.flatnonzero(filled[rows[0] :].any(axis=0)).tolist()
    header = next((r for r in reversed(above) if filled[r].sum() >= min(2, len(used))), None)
    if header is not None and filled[header].sum() > 1:
        span = [*used, *np.flatnonzero(filled[header]).tolist()]
    return Frame(grid, tuple(above), header, rows, range(min(span), max(span) + 1), used, start)


def _below_title_block(grid: Grid, rows: list[int]) -> int:
    """The row after the last title that holds a date or a number, if a header follows. Else 0."""
    start = 0
    for row in rows if grid.width > 2 else ():
        cells = [cell for cell in grid.row(row) if cell is not None]
        others = sum(not is_heading_row([cell]) for cell in cells)
        if len(cells) > 2 or others > 1:
            # Rows of one result above a row of remarks are no title: below a header the rows widen.
            below = grid.filled()[row + 1 : row + LOOKED_AT]
            widens = start and not others and below.size and below.sum(axis=1).max() > 2
            return start if widens and not any(stands_for_result(str(c)) for c in cells) else 0
        start = row + 1 if others else start
    return 0


def is_only_header(grid: Grid) -> bool:
    """An optional list that was left empty. A single cell is a value, and not a list."""
    rows = grid.filled_rows()
    return len(rows) == 1 < grid.height and is_heading_row(grid.row(int(rows[0])))
