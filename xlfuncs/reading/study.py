"""A duplicate study: which design a range holds, and which sample each column is of."""

import numpy as np

from core.duplicates.study import Design, Study, rounding_step
from core.errors import InputError
from xlfuncs.cells.grid import Floats, Grid
from xlfuncs.headings.slots import samples_of
from xlfuncs.reading.columns import significance
from xlfuncs.reading.replicates import read_replicates
from xlfuncs.reading.results import Results

_HEAD_THEM = "Head the columns of results S1A1, S1A2, S2A1, S2A2 (sample, then analysis)"
_OTHER_PAIRINGS = {3: ([0, 2, 1], [1, 2, 0]), 4: ([0, 2, 1, 3], [0, 3, 1, 2])}
# As normal deviates: one study in 2,000 with no sampling error at all, and one in 30,000.
_UNLIKELY, _AGAINST_HEADER = 3.3, 4.0


def read_study(grid: Grid) -> tuple[Study, Results]:
    found = read_replicates(grid, 4)
    has_data = [not np.isnan(column).all() for column in found.results.T]
    if not 2 <= (count := sum(has_data)) <= 4:
        raise InputError(
            f"{grid.name} has {count} column{'s' * (count != 1)} of results. Give a row for each "
            "target: an optional label, then S1A1, S1A2, S2A1, S2A2, or three results, or two. "
            "If the targets run across, transpose the table. For other designs use NESTED_ANOVA."
        )
    over = [found.frame.slots[column] for column in found.columns]
    named = list("1122") if found.members else samples_of(over)
    if named == [] and not _shows_pairing(found.results[:2000, has_data]):
        raise InputError(
            f"{grid.name}: the header does not say which columns are of one sample, and may be "
            f"ordered by analysis. {_HEAD_THEM}."
        )
    samples = named or _samples_by_position(found, has_data)
    groups: dict[str, list[int]] = {}
    for index in (index for index, used in enumerate(has_data) if used):
        groups.setdefault(samples[index], []).append(index)
    if sorted(map(len, groups.values())) not in ([1, 1], [1, 2], [2, 2]):
        raise InputError(
            f"{grid.name}: by the header, the results are not from two samples with one or two "
            f"analyses each. {_HEAD_THEM}; put one result of each sample under S1A1 and S2A1. "
            "For other designs use NESTED_ANOVA."
        )
    # The sample that was analysed twice comes first.
    order = [index for group in sorted(groups.values(), key=len, reverse=True) for index in group]
    if order != sorted(order) and not found.members:
        columns = ", ".join(str(found.columns[index] + 1) for index in order)
        found.notes.append(f"{grid.name}: the header gave the column order {columns}.")
    study = Study(found.results.take(order, axis=1))
    if study.design is Design.SIMPLIFIED:
        _refuse_row_for_each_sample(found)
    else:
        _check_pairing(found, study, order, bool(named and found.frame.header))
    return study, found


def _samples_by_position(found: Results, has_data: list[bool]) -> list[str]:
    if len(has_data) == 4 and any(has_data[2:]):
        return list("1122")
    columns = [column for column, used in zip(found.columns, has_data, strict=True) if used]
    if len(columns) == 3 and columns[1] - columns[0] > 1 and columns[2] - columns[1] == 1:
        raise InputError(
            f"{found.frame.grid.name}: column {columns[0] + 2} is empty, so it is not clear which "
            f"sample was analysed twice. {_HEAD_THEM}."
        )
    samples = iter("12" if len(columns) == 2 else "1122")
    return [next(samples) if used else "" for used in has_data]


def _check_pairing(found: Results, study: Study, order: list[int], named: bool) -> None:
    """Two analyses of one sample cannot differ much more than analyses of two samples do."""
    x = study.results[:2000]
    for other in _OTHER_PAIRINGS[x.shape[1]]:
        if _shows_pairing(x[:, other], _AGAINST_HEADER if named else _UNLIKELY):
            cure = "Check the columns that number them, and head these Sample and Analysis."
            if not found.members:
                a, b = (found.columns[order[i]] + 1 for i in other[:2])
                cure = f"If columns {a} and {b} are of one sample, say so. {_HEAD_THEM}."
            raise InputError(
                f"{found.frame.grid.name}: the analyses of one sample differ far more than the "
                f"samples do, so samples and analyses seem to be swapped. {cure}"
            )


def _shows_pairing(x: Floats, unlikely: float = _UNLIKELY) -> bool:
    """The first two columns are of one sample, whether or not errors grow with the level."""
    x = x[~np.isnan(x).any(axis=1)]
    levels = np.abs(x).mean(axis=1, keepdims=True) + 1e-99
    return min(x.shape) > 2 and _deviate(x, 1.0) > unlikely and _deviate(x, levels) > unlikely


def _deviate(x: Floats, levels: Floats | float) -> float:
    """The F test of samples against analyses, less any constant shift between the samples."""
    n, pairs, y = len(x), x.shape[1] - 2, x / levels
    within = float(((y[:, 0 : 2 * pairs : 2] - y[:, 1 : 2 * pairs : 2]) ** 2).mean()) / 2
    gaps = (y[:, 0] + y[:, 1] - y[:, 2] - y[:, -1]) / 2
    between = (1 if pairs == 2 else 2 / 3) * float(gaps @ gaps - gaps.sum() ** 2 / n) / (n - 1)
    if between <= 2 * within:
        return 0
    rounding = float(np.mean((rounding_step(x) / 2 / levels) ** 2))
    return significance(between / max(within, rounding, 1e-300), n - 1, n * pairs)


def _refuse_row_for_each_sample(found: Results) -> None:
    if found.label is None or found.members:
        return
    count = min(len(found.rows), 40) // 2 * 2
    names = found.frame.grid.column(found.label, found.rows[:count].tolist())
    # A label merged over two rows leaves the second blank.
    merged = [name is None for name in names] == [False, True] * (count // 2)
    halved = len(set(names)) == count // 2 and all(names.count(name) == 2 for name in names)
    beside = found.columns[0] - found.label > 1  # a column that may number the samples
    if count >= 4 and (merged or (halved and (beside or names[::2] == names[1::2]))):
        raise InputError(
            f"{found.frame.grid.name} has two rows for each label. Put both samples of a target "
            "in one row, as S1A1, S1A2, S2A1, S2A2. If they are different targets, label them so."
        )
