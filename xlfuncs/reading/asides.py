"""What is set aside beside results must say nothing about them: no other unit, analyte or kind."""

from collections.abc import Sequence
from itertools import islice

import numpy as np

from core.errors import InputError
from core.names import quoted
from xlfuncs.cells.grid import Floats, Indices
from xlfuncs.headings.remarks import rules_out
from xlfuncs.headings.words import REMARKS
from xlfuncs.reading.columns import significance
from xlfuncs.reading.frame import Frame
from xlfuncs.units.spelling import is_like_unit, is_unit, require_one_unit

_SIGNS = {"<", ">", "≤", "≥", "<=", ">="}
_MOST_TEXTS = 100  # a column with more different ones holds names
_MOST_KINDS = 8


def check_beside(
    frame: Frame, label: int | None, columns: Sequence[int], *, alike: bool = True, unit: str = ""
) -> None:
    """Refuse a "<", a row that is marked as rejected or as a blank, and unlike units."""
    grid = frame.grid
    stated = [unit, *(frame.headings[column].unit for column in columns)]
    for column in set(frame.used) - set(columns):
        texts = grid.texts_in(column, int(frame.rows[0]))
        for sign in texts.keys() & _SIGNS:
            raise InputError(
                f"{grid.where(texts[sign], column)} holds {quoted(sign)}, so the number beside "
                "it is a limit. Enter the measured value, or clear that row."
            )
        if column == label and len(texts) > _MOST_KINDS:
            continue
        texts = dict(islice(texts.items(), _MOST_TEXTS))
        is_mixed = len(texts) > 1 or len(frame.rows_with(column)) < len(frame.rows)
        for text, row in texts.items() if is_mixed and alike and column != label else ():
            if rules_out(text, frame.headings[column]) and grid.filled()[row, columns].any():
                raise InputError(
                    f"{grid.where(row, column)} marks its row as {quoted(text)}. Leave such rows "
                    "out of the range, or clear that cell if the result counts."
                )
        if all(map(is_unit, texts)):
            stated += texts
        # Units that we cannot read, such as "µg/kg TS", must be alike too.
        headed = frame.headings[column].means("unit")
        own = [text for text in texts if text != "-" and (headed or is_like_unit(text))]
        if alike and 2 * len(own) > len(texts):
            require_one_unit(grid.name, own, known=True)
    if alike:
        require_one_unit(grid.name, stated)


def refuse_mixture(
    frame: Frame, skipped: list[int], rows: Indices, results: Floats, kinds: Sequence[int] = ()
) -> None:
    """Refuse a column that divides the results by analyte, or into groups that lie far apart.

    The columns `kinds` are known to do so. Those `skipped` count only by their heading.
    """
    for column, said in ((c, frame.headings[c]) for c in frame.used):
        is_named = said.means("parameter", *["level"] * bool(results.size))
        is_free = column in frame.text_columns and column not in skipped and results.size
        is_free = is_free and not said.mentions(*REMARKS, "group", "laboratory")
        if not (is_named or is_free or column in kinds):
            continue
        names, groups = np.unique(frame.grid.texts(column, rows.tolist()), return_inverse=True)
        divides = 2 * len(names) <= len(rows) if is_named else _lie_apart(results, groups)
        if len(names) - (names[0] == "") > 1 and (divides or column in kinds):
            raise InputError(
                f"{frame.grid.name}: {frame.title(column)} has both {quoted(str(names[-2]))} and "
                f"{quoted(str(names[-1]))}, so the results may not be of one analyte, method and "
                "level. Give each its own formula, or leave that column out of the range."
            )


def _lie_apart(results: Floats, groups: Indices) -> bool:
    """By a quarter or more, and far beyond their scatter."""
    counts = np.bincount(groups)
    if not 1 < len(counts) <= _MOST_KINDS or counts.min() < 3 or results.min() <= 0:
        return False
    logs, dof = np.log(results), len(results) - len(counts)
    means = np.bincount(groups, logs) / counts
    within = float(((logs - means[groups]) ** 2).sum()) / dof + 1e-30
    between = float(counts @ (means - logs.mean()) ** 2) / (len(counts) - 1)
    is_large = np.ptp(means) > max(0.25, 3 * within**0.5)
    return bool(is_large and significance(between / within, len(counts) - 1, dof) > 3.3)
