"""Groups of replicates: a row of results for each group, or a row for each result."""

import re

import numpy as np

from core.errors import InputError
from core.names import listed
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.values import as_label
from xlfuncs.headings.slots import is_transposed, sample_named, slot
from xlfuncs.reading.columns import columns_differ, is_whole
from xlfuncs.reading.frame import Frame, find_frame, frame_below, is_heading_row
from xlfuncs.reading.results import Results, name_of, read_results
from xlfuncs.reading.roles import check_replicates, sort_columns
from xlfuncs.reading.stacked import read_stack
from xlfuncs.reading.strays import MEASURED, Rows

MOST_COLUMNS = 200
_NUMBERINGS = (
    *("1 2 1 2", "1 1 2 2", "1 2 2", "1 2 3 4 5 6 7 8 9 10"),
    *("11 12 21 22", "11 21 12 22", "1.1 1.2 2.1 2.2", "1.1 2.1 1.2 2.2"),
)


def read_replicates(grid: Grid, most: int | None = None, kind: Rows = MEASURED) -> Results:
    """With no header, a range one column wider than `most` results begins with a label.

    Groups that are not MEASURED were chosen to differ, as standards are, and are never long.
    """
    frame, measured = find_frame(grid), kind is MEASURED
    if len(frame.used) > MOST_COLUMNS:
        raise InputError(
            f"{grid.name} has {len(frame.used):,} columns, and the limit is {MOST_COLUMNS}. "
            "Give each target or group a row, not a column."
        )
    if measured and (stack := read_stack(frame, most)):
        return stack
    frame = _below_numbering(frame)
    label, columns = sort_columns(frame, most, replicates=True, measured=measured)
    held = [column for column in columns if column in frame.used]
    fits = 1 < len(held) <= (most or MOST_COLUMNS)
    turned = fits and measured and most != 2 and _is_transposed(frame, label, held)
    # Where only the last column is apart, it is more likely an SD or a total.
    if fits and not (turned and columns_differ(frame.block(*held[:-1]))):
        check_replicates(frame, held, most, exactly=not measured)
    if turned:
        raise InputError(
            f"{grid.name} seems to have a column for each target or group. Give each a row: copy "
            "the table and use Paste Special > Transpose, or wrap the range in TRANSPOSE. If the "
            'rows are right, head the columns "Sample 1", "Sample 2" or "Replicate 1" and so on.'
        )
    # Units have no label beside them, but a target whose results are blank or say "lost" has.
    top = next((row for row in frame.above if grid.filled()[row, held].all()), grid.height)
    lost = [r for r in frame.above if r > top and label is not None and grid.cell(r, label)]
    if lost := [row for row in lost if len({grid.cell(row, column) for column in held}) == 1]:
        frame = frame_below(grid, [r for r in frame.above if r not in lost], frame.rows, [])
    notes = (found := read_results(frame, label, columns, kind)).notes
    if not frame.header and label is not None and label not in frame.text_columns:
        notes.append(f"{grid.name} has no header: {frame.title(label)} was read as the label.")
    if ignored := [c for c in frame.used if c != label and c not in columns]:
        notes.append(f"{grid.name}: not read as results: {listed(map(frame.title, ignored))}.")
    if lost := lost + np.setdiff1d(frame.rows, found.rows, assume_unique=True).tolist():
        notes.append(f"Left out, with no results: {listed(name_of(grid, r, label) for r in lost)}.")
    return found


def _below_numbering(frame: Frame) -> Frame:
    """The first rows, such as 1, 1, 2, 2 over 1, 2, 1, 2, may really be a header."""
    grid, count = frame.grid, 0
    for at, row in enumerate(frame.rows[: min(2, max(0, len(frame.rows) - 2))].tolist(), 1):
        cells = [grid.cell(row, column) for column in frame.used]
        marks = [as_label(cell) for cell in cells if not is_heading_row([cell])]
        is_coded = at == 1 and all(re.fullmatch(r"[12][-/ ]?[ABabΑΒαβ]", mark) for mark in marks)
        is_usual = any(f"{usual} ".startswith(f"{' '.join(marks)} ") for usual in _NUMBERINGS)
        if len(marks) < 2 or not (is_coded or is_usual):
            break
        count = at if is_coded or _is_numbering(frame, as_label(cells[0]), marks, at) else count
    if not (rows := frame.rows[:count].tolist()):
        return frame
    note = f"{grid.name}: row {rows[-1] + 1} numbers the columns, and was read as a header."
    return frame_below(grid, frame.above + rows, frame.rows[count:], [note, *frame.notes])


def _is_numbering(frame: Frame, label: str, marks: list[str], count: int) -> bool:
    above = frame.header[-1][: max(frame.headings) + 1][-len(marks) :] if frame.header else []
    if count == 1 and "" in above and any(map(sample_named, above)):
        return True  # under merged cells
    first = slot(label)
    if (first.names_label or first.said.means("analysis")) and not first.is_numbered:
        return True
    below = frame.block(*frame.used[-len(marks) :])[count:]
    if not below.size:
        return False
    numbers, sizes = np.array(marks, dtype=float), np.abs(below)
    if is_whole(below):  # small counts can run 1, 2, 1, 2
        return bool(sizes.min() > 2 * numbers.max())
    odd_one_out = len(marks) > 2 and is_whole(numbers) and (below % 1 != 0).mean() > 0.7
    is_free = (not above or "" in above) and (odd_one_out or sizes.max() < numbers.min() / 2)
    return bool(sizes.min() > numbers.max() or is_free)


def _is_transposed(frame: Frame, label: int | None, columns: list[int]) -> bool:
    """The labels name replicates, or the columns differ as targets do while the rows agree."""
    if len(rows := frame.rows_with(*columns).tolist()) > 12:
        return False
    labels = [] if label is None else [slot(as_label(frame.grid.cell(r, label))) for r in rows]
    over = [frame.slots[column] for column in columns]
    if (said := is_transposed(over, labels)) is not None or len(columns) < 3:
        return bool(said)
    are_groups = all(s.names_group for s in over)
    if are_groups and label is not None and frame.headings[label].means("analysis"):
        return True
    # Headings that are names, or those of groups, need less from the numbers.
    are_names = label is None and (are_groups or len({s.stem for s in over}) == len(over))
    return columns_differ(frame.block(*columns), 2.0 if are_names else 3.1)
