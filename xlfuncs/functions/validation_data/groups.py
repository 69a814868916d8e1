"""The groups of a precision study: one material, and a row for each laboratory or day."""

from collections import Counter
from dataclasses import replace

import numpy as np

from core.errors import InputError
from core.names import quoted
from xlfuncs.cells.grid import Grid
from xlfuncs.headings.words import GROUPS, heading
from xlfuncs.reading.columns import columns_differ
from xlfuncs.reading.replicates import read_replicates
from xlfuncs.reading.results import Results

_ONE_LEVEL = "Precision is worked out for one material at one level: give each its own formula."
# Between the first results, the second and so on: no drift is that large, and no chance.
_LEVELS_APART, _BEYOND_CHANCE = 5, 3.7


def read_groups(grid: Grid) -> Results:
    found = read_replicates(grid)
    frame = found.frame
    for column in (c for c in frame.used if frame.headings[c].means("level", "parameter")):
        if column not in found.columns and len(set(grid.column(column, frame.rows)) - {None}) > 1:
            raise InputError(f"{grid.name}: {frame.title(column)} varies. {_ONE_LEVEL}")
    if _has_groups_in_columns(found):
        raise InputError(
            f"{grid.name} has a column for each group, such as {frame.title(found.columns[0])}. "
            "Give each a row: wrap the range in TRANSPOSE. If the rows are the groups, put a "
            'column "Laboratory" or "Group" in front.'
        )
    usual = found.results[:, np.isnan(found.results).mean(axis=0) < 0.5]
    if columns_differ(usual, _BEYOND_CHANCE, _LEVELS_APART):
        raise InputError(
            f"{grid.name}: the results differ in the same way within every group, so they are no "
            f"replicates. {_ONE_LEVEL}"
        )
    name, count = Counter(map(found.name, range(len(found.rows)))).most_common(1)[0]
    if count > 1:
        note = f"{quoted(name)} has {count} rows, and each counts as a group. {_ONE_LEVEL}"
        return replace(found, notes=[*found.notes, note])
    return found


def _has_groups_in_columns(found: Results) -> bool:
    """Day 1, Day 2 and so on are replicates only if the rows are named as groups too."""
    frame = found.frame
    if found.members or not all(frame.headings[c].mentions(*GROUPS) for c in found.columns):
        return False
    if found.label in frame.text_columns:
        return heading(found.name(0)).mentions("analysis", "result")
    others = (frame.headings[c] for c in frame.used if c not in found.columns)
    return not any(said.mentions(*GROUPS, "date") for said in others)
