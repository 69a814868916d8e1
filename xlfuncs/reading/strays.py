"""Rows that are no results: a mean, a total, a limit, a blank, a remark.

No one sign proves it. Each multiplies the odds against a row, and it is refused above 300 to 1.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from core.errors import InputError
from xlfuncs.cells.grid import Floats, Grid, Indices
from xlfuncs.cells.values import Cell
from xlfuncs.headings.labels import DATE, NAMED, is_series, is_set_off, pattern, wording
from xlfuncs.headings.words import SUMMARIES, heading
from xlfuncs.reading.chances import Suspect, notable

_TOO_LIKELY = 300
_MARK = 30  # a gap, an odd label, a word such as "mean" in it: any two are too many
_DEPTH = 8  # rows looked at, from each end
_FEWEST = 3  # rows that can show what a result is like
_MOST_LABELS = 400


class Rows(NamedTuple):
    """What the rows of a table are."""

    never: tuple[str, ...]
    """Meanings that label no such row."""
    listed: bool = False
    """Each column is another quantity, so a last row may total one and average the next."""
    outliers: float = 0.003
    """The share of results that lie far above the rest."""
    limits: Sequence[float] = ()
    """That the results are judged against."""
    by_numbers: bool = True
    mixed: bool = False
    """Percentages may stand among plain numbers."""


MEASURED = Rows((*SUMMARIES, "limit", "blank", "control", "condition", "expected", "required"))
JUDGED = MEASURED._replace(outliers=0.3)
PAIRED = Rows((*SUMMARIES, "limit", "control"))
CHOSEN = PAIRED._replace(by_numbers=False)
"""As standards are. They may be any numbers, and one may be labelled "Blank"."""
SETTINGS = CHOSEN._replace(mixed=True)
AMOUNTS = PAIRED._replace(listed=True)
LISTED = Rows((*SUMMARIES, "limit", "blank", "required"), listed=True)


def refuse_strays(grid: Grid, rows: Indices, label: int | None, block: Floats, kind: Rows) -> None:
    """`block` has the numbers of each of `rows`, in as many columns as can show a summary."""
    odds = np.full(len(rows), 1.0 if label is None else 0.1)
    if label is not None and len(rows) >= _FEWEST:
        ends = np.delete(np.arange(len(rows)), np.s_[_MOST_LABELS // 2 : -_MOST_LABELS // 2])
        odds[ends] = _by_labels(grid.column(label, rows[ends].tolist()), kind)
    lines = grid.filled_rows()
    if len(rows) > _FEWEST and lines[-1] - lines[0] >= len(lines):
        parts = rows - np.searchsorted(lines, rows)  # the blank rows above each
        apart = parts != np.median(parts)
        is_few = apart.sum() <= min(_DEPTH, len(rows) / 2.5)
        odds[apart] *= _MARK if is_few and (odds[apart] >= 1).all() else 1
    found, sign = int((odds > _TOO_LIKELY).argmax()), "label or place"
    if odds[found] <= _TOO_LIKELY:
        can_tell = kind.by_numbers and block.size and not (np.abs(block) > 1e100).any()
        with np.errstate(all="ignore"):
            found, sign = next(_by_numbers(block, odds, kind), -1) if can_tell else -1, "numbers"
    if found >= 0:
        sign += " and its label or place" * bool(3 < odds[found] <= _TOO_LIKELY)
        cure = "move it in among them" if label is None else "label it as the others are"
        raise InputError(
            f"{grid.name}, {grid.row_name(rows[found])} looks like a summary, a limit or a remark, "
            f"by its {sign}. Leave it out of the range. If it is one of the data, {cure}."
            + ("" if label is None else grid.label_of(rows[found], label + 1))
        )


def _by_labels(labels: list[Cell], kind: Rows) -> list[float]:
    """The odds against each row. A label that continues a series speaks for its row."""
    shapes, total = list(map(pattern, labels)), len(labels)
    counts = Counter(shapes)
    usual, most = counts.most_common(1)[0]
    coded = sum(count for shape, count in counts.items() if is_series(shape))
    # Codes of one pattern say the same, so one of them is looked up.
    words = {s: wording(x, kind.never) for s, x in dict(zip(shapes, labels, strict=True)).items()}
    for letter in {"A", "a"} & counts.keys():  # N is a count only among codes such as T1
        words[letter] *= counts[letter] == 1 and (coded > 1 or not {"N", "s"} & set(labels))
    words[usual] *= not is_series(usual) or most == 1  # Std 1 to Std 5 are no SDs
    plain = [shape for shape in shapes if not words[shape]]
    set_off = [shape for shape in plain if shape and not is_series(shape) and is_set_off(shape)]
    # A name may follow Tank 1 to Tank 5, but not dates, numbers, or Replicate 1 to Replicate 5.
    is_counted = usual in (DATE, "9") or heading(usual).mentions("analysis")
    is_counted &= most >= max(5, 0.7 * total)
    odds: dict[str, float] = {}
    for shape, count in counts.items():
        if not shape:
            odds[shape] = _MARK if count <= min(_DEPTH, total / 2.5) else 1
        elif is_series(shape) and count > 1 and not words[shape]:
            odds[shape] = 0.1 if count > _FEWEST else 1e-9
        elif is_counted and (not is_series(shape) or (usual == DATE and shape.strip("9-./ "))):
            odds[shape] = _MARK**2
        elif is_series(shape):
            odds[shape] = _MARK if 1.5 * most > total > _FEWEST and shape[0] != usual[:1] else 1
        else:
            is_odd = max(total / 2, total - _DEPTH - 1) < coded and counts["A"] < 26  # then AA
            is_odd = is_odd or (set_off == [shape] and total > 5)
            odds[shape] = _MARK if is_odd else 3 if count == 1 else 1
        # Where every label recurs, Max is a name. Where most say "Blank", blanks are the data.
        if words[shape] and len(plain) > 1 and (count == 1 or 2 * len(set(plain)) > len(plain)):
            odds[shape] *= 1e99 if words[shape] == NAMED else _MARK if 2 * len(plain) > total else 1
    # Summaries stand at the ends. Between results, an odd label means little.
    inner = [i for i, shape in enumerate(shapes) if odds[shape] < _MARK] or [0]
    is_weak = {shape: odds[shape] < _TOO_LIKELY or not words[shape] for shape in odds}
    return [
        min(odds[shape], 5) if inner[0] < i < inner[-1] and is_weak[shape] else odds[shape]
        for i, shape in enumerate(shapes)
    ]


def _by_numbers(block: Floats, odds: Floats, kind: Rows) -> Iterator[int]:
    """Each row that is marked, against the rest. Then the rows at either end of those."""
    marked = odds > 3
    order = np.flatnonzero(~marked)
    body = block[order]
    places = np.flatnonzero(marked)[-2 * _DEPTH :].tolist() if len(body) > 1 else []
    apart = {at: Suspect(block[at], body, kind.outliers, kind.listed) for at in places}
    are_figures = len(apart) > 1 and all(any(row.fits) for row in apart.values())
    for at, row in apart.items():
        signs = row.as_typed(kind.limits) if odds[at] > _MARK or not kind.listed else 0
        # The other marked rows may be results, which it sums up too.
        rest = block[:at] if 2 * at >= len(block) else block[at + 1 :]
        row = max(row, Suspect(block[at], rest, kind.outliers, kind.listed), key=Suspect.as_summary)
        signs = max(signs, row.as_summary()) * 5 ** (row.blanks * kind.listed)
        # Set apart, and the mean or a round number far out: whatever the data, that is a doubt.
        is_doubt = are_figures or (row.fits[0] > 0 and len(apart) < 3)
        is_doubt |= not kind.listed and all(column.is_far for column in row.columns)
        if is_doubt and row.chance < 0.4 and len(row.columns) > kind.listed:
            signs = max(signs, _MARK)
        if odds[at] * signs > _TOO_LIKELY:
            yield at
    for way, share in ((1, 1.0), (-1, 0.1 if kind.listed else 1.0)) if len(body) > _FEWEST else ():
        rows, ends = body[::way], order[::way]
        for at in notable(rows, min(_DEPTH, len(rows) - _FEWEST, len(rows) // 2), kind.listed):
            first, *later = (Suspect(x, rows[:at], kind.outliers, kind.listed) for x in rows[at:])
            is_typed = at == -1 and not kind.listed and odds[ends[at]] >= 1
            signs = max(first.as_summary(), first.as_typed() * is_typed)
            # Nothing that is a result comes after a summary, and each figure is given once.
            given = {np.argmax(first.fits)}
            for row in later:
                is_new = np.argmax(row.fits) not in given or kind.listed
                signs *= max(is_new * row.as_summary() / 2, 1 / _MARK)
                given.add(np.argmax(row.fits))
            if share * odds[ends[at]] * signs > _TOO_LIKELY:
                yield int(ends[at])
