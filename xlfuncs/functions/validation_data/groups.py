"""The groups of a precision study: one material, and a row for each laboratory or day."""

from collections import Counter
from dataclasses import replace

import numpy as np

from core.errors import InputError
from core.names import quoted
from xlfuncs.cells.grid import Grid
from xlfuncs.headings.words import heading
from xlfuncs.reading.columns import significance
from xlfuncs.reading.frame import Frame, find_frame
from xlfuncs.reading.replicates import Replicates, read_replicates

_GROUPS = ("group", "laboratory", "operator")
_ONE_LEVEL = "Precision is worked out for one material at one level: give each its own formula."
# Between the first results, the second and so on: no drift is that large, and no chance.
_LEVELS_APART, _BEYOND_CHANCE = 5, 3.7


def read_groups(grid: Grid) -> Replicates:
    found, frame = read_replicates(grid), find_frame(grid)
    for column in frame.used:
        if column in found.columns or not frame.heading(column).means("level", "parameter"):
            continue
        if len(set(grid.texts(column, frame.rows.tolist())) - {""}) > 1:
            raise InputError(f"{grid.name}: {frame.title(column)} varies. {_ONE_LEVEL}")
    if _has_groups_in_columns(found, frame):
        raise InputError(
            f"{grid.name} has a column for each group, such as {frame.title(found.columns[0])}. "
            "Give each a row: wrap the range in TRANSPOSE. If the rows are the groups, put a "
            'column "Laboratory" or "Group" in front.'
        )
    if _has_levels_in_columns(found):
        raise InputError(
            f"{grid.name}: the results differ in the same way within every group, so they are no "
            f"replicates. {_ONE_LEVEL}"
        )
    name, count = Counter(map(found.name, range(len(found.rows)))).most_common(1)[0]
    if count > 1:
        note = f"{quoted(name)} has {count} rows, and each counts as a group. {_ONE_LEVEL}"
        return replace(found, notes=[*found.notes, note])
    return found


def _has_groups_in_columns(found: Replicates, frame: Frame) -> bool:
    """Day 1, Day 2 and so on are replicates only if the rows are named as groups too."""
    if found.stack or not all(frame.heading(c).mentions(*_GROUPS) for c in found.columns):
        return False
    if found.label in frame.text_columns:
        return heading(found.name(0)).mentions("analysis", "result")
    others = (frame.heading(c) for c in frame.used if c not in found.columns)
    return not any(said.mentions(*_GROUPS, "date") for said in others)


def _has_levels_in_columns(found: Replicates) -> bool:
    given = ~np.isnan(found.results)
    block = found.results[:, given.mean(axis=0) > 0.5]
    block = block[~np.isnan(block).any(axis=1)]
    rows, columns = block.shape
    if rows < 2 or columns < 2 or not (largest := np.abs(block).max()):
        return False
    block = block / largest
    means, dof = block.mean(axis=1, keepdims=True), (rows - 1) * (columns - 1)
    shifts = (block - means).mean(axis=0)
    between, rest = float(shifts.var(ddof=1)), float(((block - means - shifts) ** 2).sum()) / dof
    # Rounded replicates can all differ by the same last digit, and levels differ more than groups.
    return bool(
        rest > 1e-24
        and between > max(_LEVELS_APART**2 * rest, 4 * means.var(ddof=1))
        and significance(rows * between / rest, columns - 1, dof) > _BEYOND_CHANCE
    )
