"""What a column's numbers say about it. Each test takes a few complete rows of the range."""

import numpy as np

from core.duplicates.study import rounding_step
from core.errors import InputError
from xlfuncs.cells.grid import Floats
from xlfuncs.headings.words import LABELS, REMARKS
from xlfuncs.reading.frame import Frame

_REPLICATES = ("analysis", "duplicate")


def set_aside(frame: Frame) -> list[int]:
    """The columns that hold no results: names, comments, dates, and numbers that identify rows."""
    aside = [c for c in frame.text_columns if not frame.heading(c).means("result")]
    sole = sole_result(frame)
    for column in frame.used:
        rest = [c for c in frame.used if c != column and c not in aside]
        if column in aside or not rest:
            continue
        said, own = frame.heading(column), frame.block([column])[:, 0]
        names = said.made_of(*LABELS, *REMARKS, "sample", "analysis", "filler") or set()
        beside = said.means("limit", "uncertainty", "unit") or said.bare in ("u", "U", "k")
        numbering = column < rest[0] and not said.mentions("result") and not said.unit
        if beside or (names & {*LABELS, *REMARKS} and (column < rest[-1] or not said.unit)):
            aside.append(column)
        elif numbering and is_whole(own) and len(set(own)) == len(own) > 1:
            block = frame.block([column, *rest])
            unlike = first_is_unlike(block)
            rising = rises_alone(block) or (unlike and np.diff(own).min() > 0)
            close = is_close(block)
            together = close and is_whole(block[:, 1]) and (np.diff(block[:, 1]) > 0).all()
            rising |= counts_up(own) and (len(own) > 3 or own[0] == 1) and not together
            numbered = rising or counts_up(np.sort(own)) or own.min() > 999
            is_sample = "sample" in names and (rising or unlike or not close)
            before_sole = rest == [sole] and said.text and not said.mentions(*_REPLICATES)
            serial = not said.text or said.mentions("identifier") or 20 * np.ptp(own) < own.min()
            if is_sample or (numbered and said.mentions("identifier")) or (before_sole and rising):
                aside.append(column)
            elif (rising or (unlike and serial)) and not any(c < column for c in aside):
                raise InputError(
                    f"{frame.grid.name} has {len(rest) + 1} columns of numbers, and "
                    f'{frame.title(column)} could hold labels or results. Head it "ID" or '
                    '"Result", or leave the labels out of the range.'
                )
    return aside


def sole_result(frame: Frame) -> int | None:
    """The column that is headed "Result", if no other heading has such a word."""
    named = [c for c in frame.used if frame.heading(c).mentions("result")]
    return named[0] if len(named) == 1 and frame.heading(named[0]).means("result") else None


def refuse_beside_sole(frame: Frame, columns: list[int]) -> None:
    """Beside "Result", other numbers are results only if they are its replicates."""
    sole = sole_result(frame)
    for column in columns if sole in columns else ():
        said, block = frame.heading(column), frame.block([column, sole or 0])
        unlike = block.size and not is_close(block)
        unlike = unlike or (is_whole(block[:, 0]) and not is_whole(block[:, 1]) and len(block) > 2)
        if said.text and unlike and not said.mentions(*_REPLICATES):
            raise InputError(
                f"{frame.grid.name}: {frame.title(column)} may not hold results. Point to "
                f'{frame.title(sole or 0)} alone. If both do, head them "Result 1" and "Result 2".'
            )


def is_whole(column: Floats) -> bool:
    return bool(len(column) and (column == np.rint(column)).all())


def counts_up(column: Floats) -> bool:
    """As target numbers do, with the odd gap. Whole results that were sorted rise unevenly."""
    steps = np.diff(column)
    if not (len(steps) and is_whole(column) and steps.min() > 0):
        return False
    return bool(np.median(steps) <= 2 or (len(steps) > 1 and not np.ptp(steps)))


def rises_alone(block: Floats) -> bool:
    """The first column is whole and sorted, and the second does not rise with it."""
    if len(block) < 6 or np.diff(block[:, 0]).min() <= 0 or not is_whole(block[:, 0]):
        return False
    ranks = block[:, 1].argsort().argsort()
    return bool(np.corrcoef(np.arange(len(block)), ranks)[0, 1] < 0.6)


def is_close(block: Floats) -> bool:
    """The first two columns are mostly within a half of each other, as any duplicates are."""
    close = np.abs(block[:, 0] - block[:, 1]) <= 0.5 * np.abs(block[:, 1])
    return bool(2 * close.sum() > len(close))


def _gaps(block: Floats) -> Floats:
    return np.asarray(np.median(np.abs(np.diff(block, axis=1)), axis=0))


def first_is_unlike(block: Floats) -> bool:
    """The first column is too far from the second to be its duplicate."""
    if len(block) < 3:
        return False
    first, *others = _gaps(block).tolist()
    level = float(np.median(np.abs(block[:, 1])))
    if is_whole(block[:, 0]) and not is_whole(block[:, 1:].ravel()):
        return bool(first > 3 * max(others, default=0.02 * level))
    return bool(first > max(5 * max(others, default=0), (0.2 if others else 0.5) * level))


def first_follows(block: Floats) -> bool:
    """The first column is as close to the second as duplicates are, and is written like them."""
    if len(block) < 4 or block.shape[1] < 3 or counts_up(np.sort(block[:, 0])):
        return False
    first, *others = _gaps(block).tolist()
    alike = is_whole(block[:, 0]) == is_whole(block[:, 1:].ravel())
    return alike and first <= 2 * max(others) and first < np.ptp(block[:, 0]) / 2


def last_is_apart(block: Floats) -> bool:
    """Row after row it is under half, or over twice, columns that agree: a difference or an SD."""
    if len(block) < 5 or block.shape[1] < 3:
        return False
    last, others = np.abs(block[:, -1]), np.abs(block[:, :-1])
    least, most = others.min(axis=1), others.max(axis=1)
    if np.median(most - 1.5 * least) > 0:
        return False
    return bool(max((last < least / 2).mean(), (last > 1.9 * least).mean()) >= 0.8)


def mean_column(block: Floats) -> int | None:
    """A column that holds the mean of those just before it, exactly or rounded."""
    for column in range(2, block.shape[1]):
        step = rounding_step(block[:, column])
        slack = step / 2 + 1e-12 * np.abs(block[:, column])
        for start in range(max(0, column - 6), column - 1):
            sources = block[:, start:column]
            spread = np.ptp(sources, axis=1)
            # Only rows that disagree by several digits could not match by chance.
            telling = spread[spread > 5 * slack]
            if (
                len(telling) >= 4
                and np.ptp(telling) > 1e-6 * telling.max()
                and (np.abs(block[:, column] - sources.mean(axis=1)) <= slack).all()
            ):
                return column
    return None


def is_index(column: Floats) -> bool:
    """1, 2, 1, 2: as samples and analyses are numbered."""
    values = set(column.tolist())
    return 2 * len(values) <= len(column) and values == set(range(1, len(values) + 1))


def numbers_the_rest(block: Floats) -> bool:
    """The first column runs 1, 2, 1, 2 beside results that are not such small counts."""
    if len(block) < 6 or block[0, 0] > 4 or not is_index(block[:, 0]):
        return False
    return not is_whole(block[:, -1]) or float(np.median(block[:, -1])) > 3 * block[:, 0].max()


def significance(ratio: float, above: float, below: float) -> float:
    """A ratio of variances with these degrees of freedom as a normal deviate, after Paulson."""
    a, b, root = 2 / (9 * above), 2 / (9 * below), min(ratio, 1e30) ** (1 / 3)
    return float(((1 - b) * root - (1 - a)) / (a + b * root * root) ** 0.5)
