"""Many samples read from one calibration. A sample that has no value marks its own row only."""

import numpy as np

from core.calibration.prediction import read_off
from core.calibration.weighting import Calibration
from core.errors import InputError
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.results import NO_RESULT, Plain, or_unlimited
from xlfuncs.functions.calibration.points import Points
from xlfuncs.reading.frame import find_frame
from xlfuncs.reading.roles import sort_columns

MOST_SAMPLES = 10_000


def sample_rows(
    grid: Grid, points: Points, calibration: Calibration, replicates: int | None, u: float | None
) -> list[list[Plain]]:
    """Value, u, dof and remark, beside each row of the range."""
    frame = find_frame(grid)
    if len(frame.rows) > MOST_SAMPLES:
        raise InputError(
            f"sample has {len(frame.rows):,} rows, and the limit is {MOST_SAMPLES:,}. "
            "Split them over several formulas."
        )
    columns = [c for c in frame.used if frame.headings[c].mentions("response")]
    columns = columns or sort_columns(frame, None)[1]
    table: list[list[Plain]] = [[None] * 4 for _ in range(frame.rows[-1] + 1)]
    for row in frame.rows_with(*columns).tolist():
        try:
            cells = grid.numbers([row], columns)[0]
            given = ~np.isnan(cells)
            for is_percent in set(grid.percentages([row], columns)[0][given].tolist()):
                points.require_scale("sample", is_percent)
            count = reading_count(int(given.sum()), replicates)
            read = read_off(calibration, cells[given], count, u)
        except InputError as refusal:
            table[row] = [NO_RESULT, None, None, str(refusal)]
        else:
            table[row] = [read.value, read.u, or_unlimited(read.dof), " ".join(read.notes)]
    return table


def reading_count(given: int, replicates: int | None) -> int:
    if replicates is not None and given not in (1, replicates):
        raise InputError(f"replicates is {replicates}, but sample has {given}. Clear it.")
    return replicates or given
