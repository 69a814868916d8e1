"""Groups of replicates: a row of results for each group, or a row for each result."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from core.errors import InputError
from core.names import listed
from xlfuncs.cells.grid import Floats, Grid, Indices, Mask
from xlfuncs.cells.values import as_label
from xlfuncs.headings.slots import Slot, samples_of, slot, two_way
from xlfuncs.reading.columns import significance
from xlfuncs.reading.frame import Frame, find_frame, pattern
from xlfuncs.reading.percentages import require_alike
from xlfuncs.reading.roles import Roles, below_numbering, slots_over
from xlfuncs.reading.stacked import Stack, find_stack, with_codes_split
from xlfuncs.reading.strays import refuse_strays

MOST_COLUMNS = 200


@dataclass(frozen=True, eq=False)
class Replicates:
    """Rows and columns are positions in the grid."""

    grid: Grid
    results: Floats
    """A row for each group, with NaN for a blank."""
    rows: Indices
    """Of each group; in the long layout, its first."""
    label: int | None
    columns: list[int]
    """Of results. One that has a heading may be empty."""
    percent: bool
    """The cells are percentages, and the results fractions."""
    notes: list[str]
    slots: list[Slot] = field(default_factory=list)
    """The header over each column of results."""
    stack: Stack | None = None

    def name(self, index: int) -> str:
        return _name(self.grid, int(self.rows[index]), self.label)

    def names(self, indices: Iterable[int] | Indices) -> str:
        return listed(self.name(int(index))[:40] for index in indices)

    def only(self, kept: Mask) -> "Replicates":
        return replace(self, rows=self.rows[kept], results=self.results[kept])

    def beside(self, values: Sequence[float | str]) -> list[list[float | str]]:
        """A column with each group's value in every row of the range that belongs to it."""
        by_row = dict(zip(self.rows.tolist(), values, strict=True))
        for group in self.stack.groups if self.stack else ():
            rows = [int(self.stack.rows[i]) for i in group if i >= 0 and self.stack]
            by_row |= dict.fromkeys(rows, by_row.get(min(rows), ""))
        return [[by_row.get(row, "")] for row in range(max(by_row) + 1)]


def read_replicates(
    grid: Grid, most_results: int | None = None, *, measured: bool = True
) -> Replicates:
    """With no header, a range one column wider than `most_results` begins with a label.

    Without `measured` the groups were chosen to differ, as standards are: a row "Blank" is data,
    and the layout is never long.
    """
    frame = find_frame(grid)
    if len(frame.used) > MOST_COLUMNS:
        raise InputError(
            f"{grid.name} has {len(frame.used):,} columns, and the limit is {MOST_COLUMNS}. "
            "Give each target or group a row, not a column."
        )
    if most_results == 4 and (split := with_codes_split(frame)):
        frame = find_frame(grid := split)
    if measured and (stack := find_stack(frame, _slots(frame)[1], most_results)):
        return _from_stack(frame, stack)
    frame, notes = below_numbering(frame)
    header, slots = _slots(frame)
    label, columns = Roles(frame, slots, most_results, measured).sort_columns()
    filled = grid.filled()
    has_result = np.asarray(filled[:, columns].any(axis=1))[frame.rows]
    if not has_result.any():
        raise InputError(f"{grid.name} holds labels but no results. Enter the results beside them.")
    rows, empty = frame.rows[has_result], frame.rows[~has_result].tolist()
    # Units have no label beside them, but a target whose results all say "lost" has.
    lost = [
        row
        for row in frame.above
        if header
        and (row > header[-1] or (row > header[0] and label is not None and filled[row, label]))
        and len({grid.cell(row, column) for column in columns}) == 1
    ]
    if not lost and not notes:
        frame.check_header(label, columns)
    frame.check_beside(columns)
    results = grid.numbers(rows, columns)
    percent = require_alike(grid, rows, columns, results)
    held = [i for i, column in enumerate(columns) if column in frame.used]
    refuse_strays(grid, rows, label, results[:, held if measured else []], blanks=not measured)

    notes += (frame if header else replace(frame, header=None)).notes
    if not header and label is not None and label not in frame.text_columns:
        notes.append(f"{grid.name} has no header: column {label + 1} was read as the label.")
    if ignored := [c for c in frame.used if c != label and c not in columns]:
        notes.append(f"{grid.name}: not read as results: {listed(map(frame.title, ignored))}.")
    if lost or empty:
        names = (_name(grid, row, label)[:40] for row in lost + empty)
        notes.append(f"Left out, with no results: {listed(names)}.")
    over = [slots[column] for column in columns]
    found = Replicates(grid, results, rows, label, columns, percent, notes, over)
    could_be = measured and most_results != 2 and 1 < len(held) <= (most_results or MOST_COLUMNS)
    if could_be and _is_transposed(found, held):
        raise InputError(
            f"{grid.name} seems to have a column for each target or group. Give each a row: copy "
            "the table and use Paste Special > Transpose, or wrap the range in TRANSPOSE. If the "
            'rows are right, head the columns "Sample 1", "Sample 2" or "Replicate 1" and so on.'
        )
    return found


def _name(grid: Grid, row: int, label: int | None) -> str:
    return ("" if label is None else as_label(grid.cell(row, label))) or f"row {row + 1}"


def _slots(frame: Frame) -> tuple[list[int], dict[int, Slot]]:
    """The rows of the header, and what they say over each column."""
    filled, used = frame.grid.filled()[: max(frame.above, default=-1) + 1].tolist(), frame.used
    rows = [row for row in frame.above if sum(filled[row]) >= max(2, len(used) // 3)]
    if 2 * sum(any(filled[row][column] for row in rows) for column in used) < len(used):
        rows = []  # a title in two cells
    return rows, slots_over(frame, rows[-3:])


def _from_stack(frame: Frame, stack: Stack) -> Replicates:
    grid, columns = frame.grid, [stack.result]
    frame.check_header(stack.label, columns)
    frame.check_beside(columns)
    values = grid.numbers(stack.rows, columns)
    percent = require_alike(grid, stack.rows, columns, values)
    width = max(map(len, stack.groups))
    places = np.array([group + [-1] * (width - len(group)) for group in stack.groups])
    rows = stack.rows[np.where(places < 0, len(values), places).min(axis=1)]
    notes = [
        f"{grid.name} was read as a row for each result: {frame.title(stack.result)}, grouped by "
        f"{frame.title(stack.label)}."
    ]
    if empty := np.setdiff1d(frame.rows, stack.rows).tolist():
        notes.append(f"Left out, with no result: row {listed(row + 1 for row in empty)}.")
    results = np.append(values, np.nan)[places]
    # A blank or a control may stand anywhere. Labels unlike the rest are looked at as if last.
    shapes = list(map(pattern, grid.column(stack.label, rows.tolist())))
    usual = Counter(shapes).most_common(1)[0][0]
    order = np.argsort([shape != usual for shape in shapes], kind="stable")
    refuse_strays(grid, rows[order], stack.label, results[order][:, (places >= 0).any(axis=0)])
    return Replicates(grid, results, rows, stack.label, columns, percent, notes, stack=stack)


def _is_transposed(found: Replicates, held: list[int]) -> bool:
    """The labels name replicates, or the columns differ as targets do while the rows agree."""
    over = [found.slots[i] for i in held]
    if len(found.rows) > 12 or any(s.said.mentions("analysis") for s in over):
        return False
    if len(two_way(over)) == 2 or (
        all(s.sample for s in over) and len(samples_of(over) or "") == 2
    ):
        return False
    if found.label is not None:
        labels = [slot(found.name(i)) for i in range(len(found.rows))]
        ways = [word for word, _ in two_way(labels)] if len(labels) in (3, 4) else []
        by_code = len(ways) == 2 and all(ways)
        if all(s.said.text and not s.is_numbered for s in over) and len({s.stem for s in over}) > 1:
            digits = "".join(filter(str.isdigit, "".join(s.said.text for s in labels)))
            by_code |= len(held) > 2 and (len(ways) == 2 or digits in ("11122122", "11211222"))
        by_word = all(label.said.mentions("analysis") for label in labels)
        samples = len(labels) == 2 and all(s.sample for s in labels) and len(held) > 2
        if by_code or by_word or (samples and not any(s.sample for s in over)):
            return True
    block = found.results[:, held]
    block = block[~np.isnan(block).any(axis=1)]
    n, m = block.shape
    if n < 2 or m < 3 or np.abs(block).max() > 1e100:
        return False
    across, down = block.mean(axis=0), block.mean(axis=1)
    rest = float(((block - across - down[:, None] + down.mean()) ** 2).sum()) / (n - 1) / (m - 1)
    columns, rows = n * float(across.var(ddof=1)), m * float(down.var(ddof=1))
    if not rest or columns < 5 * rows:
        return False
    return significance(columns / rest, m - 1, (n - 1) * (m - 1)) > 3.1
