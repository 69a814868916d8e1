"""Results in one range, and the labels of their groups in another."""

from typing import NamedTuple

import numpy as np

from core.errors import InputError
from core.names import listed
from xlfuncs.cells.grid import Floats, Grid, Indices
from xlfuncs.headings.words import heading
from xlfuncs.reading.replicates import read_replicates
from xlfuncs.reading.stacked import group_numbers
from xlfuncs.reading.strays import CHOSEN, MEASURED, refuse_strays


class Nested(NamedTuple):
    results: Floats
    groups: list[Indices]
    """For each level, outermost first, the number of each result's group."""
    names: list[str]
    """The levels' headings."""
    columns: list[int]
    """The levels' positions in the labels."""
    notes: list[str]


def read_nested(values: Grid, labels: Grid) -> Nested:
    """A row for each result, or replicates side by side, beside the same row of labels."""
    if labels.height == 1 and labels.width == values.width > 1:  # a column for each group
        values, labels = values.turned(), labels.turned()
    elif values.height + 1 == labels.height and labels.has_column_names:
        values = Grid(values.name, [["values"], *values.rows()])
    elif labels.height + 1 == values.height and values.has_column_names:
        labels = Grid(labels.name, [[None], *labels.rows()])
    if values.height != labels.height:
        raise InputError(
            f"values has {values.height:,} rows and labels has {labels.height:,}. "
            "Point to the same rows in both, with the header in both or in neither."
        )
    found = read_replicates(values, kind=CHOSEN)
    rows, filled = found.rows, labels.filled()
    above = int(values.filled_rows()[values.filled_rows() < rows[0]].max(initial=-1))
    names = {c: labels.text(above, c) if above >= 0 else "" for c in range(labels.width)}
    columns = np.flatnonzero(filled[rows].any(axis=0)).tolist()
    remarks = [c for c in columns[1:] if heading(names[c]).mentions("comment")]
    if not (columns := [column for column in columns if column not in remarks]):
        raise InputError("labels is empty beside the values. Give each result its labels.")
    refuse_strays(labels, rows, columns[0], found.results, MEASURED)
    present = ~np.isnan(found.results)
    counts = present.sum(axis=1)
    groups = [np.repeat(group_numbers(labels, rows.tolist(), c), counts) for c in columns]
    notes = found.notes if len(found.columns) > 1 else []
    if len(empty := np.setdiff1d(labels.filled_rows(), rows)) and empty[-1] > above:
        notes.append(f"Left out, with no value: row {listed(empty[empty > above] + 1)}.")
    return Nested(found.results[present], groups, [names[c] for c in columns], columns, notes)
