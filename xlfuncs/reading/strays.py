"""Rows at either end that are no results: a mean, a total, a limit, a blank, a remark.

No one sign proves it. Each has a chance of showing in a row of real results, and a row is refused
when its signs together would show less than once in a thousand times.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from core.errors import InputError
from xlfuncs.cells.grid import Floats, Grid, Indices
from xlfuncs.cells.values import Cell
from xlfuncs.headings.words import SUMMARIES, heading
from xlfuncs.reading.frame import in_series, pattern

_TOO_RARE = 1e-3
_RARE = 0.03  # a gap, an odd label, a lone number, an outlier: any two are too rare
_DEPTH = 8  # rows looked at, from each end
_FEWEST = 3  # rows that can show what a result is like
_ALL_LABELS = 200
_SAMPLED = 200
_MEAN, _SUM, _COUNT = 0, 2, 3  # their places among the figures


def refuse_strays(
    grid: Grid,
    rows: Indices,
    label: int | None,
    results: Floats,
    *,
    measured: bool = True,
    blanks: bool = False,
    across: bool = False,
) -> None:
    """`results` has a row for each of `rows`.

    `measured`: they are repeated measurements of like things, so one unlike the rest is a sign.
    `blanks`: a row labelled "Blank" is data, as in a calibration.
    `across`: `rows` are the columns of a single row.
    """
    if (count := len(rows)) > _ALL_LABELS:
        half = _ALL_LABELS // 2
        rows = np.concatenate([rows[:half], rows[-half:]])
    places = rows.tolist()
    labels = [] if label is None else grid.column(label, places)
    found = _by_word(labels, blanks)
    if found is None and count > _FEWEST - bool(labels) and results.size:
        with np.errstate(all="ignore"):
            found = _End(places, labels, results, measured).stray()
            if found is None and not blanks:
                found = _End(places[::-1], labels[::-1], results[::-1], measured).stray()
                found = found if found is None else -1 - found
    if found is not None:
        raise InputError(
            f"{grid.name}, {'column' if across else 'row'} {places[found] + 1} looks like a "
            "summary, a limit or a remark, not like a result. Leave it out of the range. If it is "
            "a result, label it as the others are, or move it in among them."
            + ("" if label is None else grid.label_of(places[found], label + 1))
        )


@lru_cache(maxsize=4096)
def _wording(label: str, blanks: bool) -> float:
    """The chance that a real row is labelled so: 0 for "Mean", small for "Mean of May"."""
    meanings = (*SUMMARIES, "limit", *(() if blanks else ("blank",)))
    said = heading(label)
    if label in ("n", "N", "s", "σ") or (said.made_of(*meanings, "filler") or set()) - {"filler"}:
        return 0
    return _RARE if said.mentions(*meanings) else 1


def _is_abbreviation(label: Cell) -> bool:
    text = str(label)
    return len(text) < 7 and (text.endswith(".") or (text.isalpha() and text.isupper()))


def _by_word(labels: list[Cell], blanks: bool) -> int | None:
    # Words with a digit are codes, and so many that looking each up would be slow.
    words = {c for c in labels if isinstance(c, str) and not c[-1].isdigit()}
    named = {word for word in words if not _wording(word, blanks)}
    for index, label in enumerate(labels if named else ()):
        others = [other for other in labels if other not in named]
        # Where every label recurs, Max is a name. N is one in a series of letters.
        recurs = labels.count(label) > 1 and len(set(others)) <= len(others) / 2
        is_letter = len(str(label)) == 1 and any(len(str(other)) == 1 for other in others)
        is_letter = is_letter and any(pattern(label) == pattern(other) for other in others)
        is_letter |= label in ("N", "s") and not any(in_series(o, o) for o in others)
        if label in named and len(others) > 1 and not recurs and not is_letter:
            return index
    return None


def _step(number: float) -> float:
    """Its last decimal place, and 1 for a whole number."""
    digits, _, power = f"{number:.11e}".partition("e")
    return float(10.0 ** max(-300, min(0, int(power) - len(digits.rstrip("0").split(".")[1]))))


def _common_step(numbers: Sequence[float]) -> float:
    """The largest step that all are multiples of: 5 for 10, 15 and 50."""
    step = min(map(_step, numbers))
    return step * (math.gcd(*(round(min(abs(x) / step, 1e15)) for x in numbers)) or 1)


def _figures(count: float, mean: float, variance: float) -> tuple[float, ...]:
    sd = math.sqrt(max(variance, 0))
    rsd = sd / abs(mean) if mean else 0
    return (
        mean,
        sd,
        count * mean,
        count,
        100 * rsd,
        rsd,
        variance,
        sd / math.sqrt(count),
        sd * math.sqrt(1 - 1 / count),
    )


def _rounds_to(figure: float, number: float, step: float) -> bool:
    return step <= 2 * abs(figure) and abs(figure - number) <= 0.5 * step + 1e-11 * abs(number)


class _End:
    """The last rows of a table, against those before them. Positions count back from -1."""

    def __init__(self, places: list[int], labels: list[Cell], results: Floats, measured: bool):
        self.places, self.labels, self.results, self.measured = places, labels, results, measured

    def stray(self) -> int | None:
        depth = min(_DEPTH, len(self.results) - _FEWEST + bool(self.labels))
        column = self.results[:, 0]
        before = column[:-depth][column[:-depth] == column[:-depth]]
        count, centre = len(before), float(before[0]) if len(before) else 0.0
        before = before - centre
        total, squares = float(before.sum()), float(before @ before)
        for at, number in zip(range(-depth, 0), column[-depth:].tolist(), strict=True):
            # One column and running sums clear most rows, at little cost.
            marks, suspect = self._marks(at), False
            if count > 1 and number == number and math.isfinite(squares):
                variance = (squares - total * total / count) / (count - 1)
                figures = _figures(count, centre + total / count, variance)
                nearest = min([abs(figure - number) for figure in figures])
                suspect = nearest <= 0.51 and nearest <= 0.51 * _step(number)
            suspect = suspect and (self.measured or marks <= 1)
            looked_at = marks < 1 or suspect or (at >= -3 and marks == 1 and self.measured)
            if looked_at and marks * self._by_numbers(at, marks, suspect) < _TOO_RARE:
                return at
            if number == number:
                gap = number - centre
                count, total, squares = count + 1, total + gap, squares + gap * gap
        return None

    def _marks(self, at: int) -> float:
        """The chance of a gap and a label like this row's. Above 1 if its label is in series."""
        places, labels, chance = self.places, self.labels, 1.0
        if labels and in_series(labels[at], labels[at - 1]):
            return 10 if len(self.results) + at > _FEWEST else 1e99
        if abs(places[at] - places[at - 1]) > 1 and len(self.results) + at > 1 - at:
            before = places[max(-len(places), at - 30) : at]
            chance *= _RARE if abs(before[-1] - before[0]) < len(before) else 1
        if labels:
            label, others = labels[at], labels[max(-len(labels), at - 30) : at]
            shapes = {"9" if "9" in (shape := pattern(other)) else shape for other in others}
            if label is None:
                chance *= _RARE if "" not in shapes else 1
            elif shapes in ({"9"}, {"A"}, {"a"}) and len(others) > -at:
                chance *= _RARE if "9" not in pattern(label) or shapes != {"9"} else 1
            if isinstance(label, str) and not any(_wording(str(o), False) < 1 for o in others):
                chance *= max(_RARE, _wording(label, False))
            if str(label)[-1:] in ":=" and label and str(others[-1])[-1:] not in ":=":
                chance *= _RARE
            elif at == -1 and len(others) > 4 and chance == 1 and _is_abbreviation(label):
                chance = 1 if any(map(_is_abbreviation, others)) else _RARE
        return chance

    def _is_tiny(self, at: int) -> bool:
        return bool(20 * abs(self.results[at, 0]) < self.results[len(self.results) // 2, 0])

    def _by_numbers(self, at: int, marks: float, suspect: bool) -> float:
        row = self.results[at].tolist()
        given = [x for x in row if x == x]
        if not given or not (
            suspect or marks < 1 or len(set(given)) == 1 < len(row) or self._is_tiny(at)
        ):
            return 1
        body = self.results[:at]
        sample = body[-_SAMPLED:]
        numbers = sample[sample == sample].tolist()
        if len(numbers) < 2 or (np.abs(self.results) > 1e100).any():
            return 1
        # A row that is labelled as a result may well hold the lowest of each column.
        chance, taken = 1.0, set(range(_COUNT + 1, 99) if marks > 1 else ())
        for below in range(at, 0):
            own = self._calculated(self.results[below].tolist(), body, numbers, taken)
            if below == at and marks < 1 and own < 1 and _MEAN in taken:
                own *= _RARE  # set apart, and equal to the mean: however coarse the data, a doubt
            if below == at and self.measured and marks <= 1:
                own = min(own, _unlike(given, sample, numbers, marks < 1))
            elif below > at and own > 0.1:
                # Nothing that is a result comes after a summary.
                apart = self.labels and not in_series(self.labels[below], self.labels[at - 1])
                own = (
                    1
                    if (marks < 1 and (apart or not self.labels)) or _is_flat(self.results[below])
                    else 30
                )
            chance *= own
            if chance >= 1 and below == at and marks >= _TOO_RARE:
                break
        return chance

    def _calculated(
        self, row: list[float], body: Floats, numbers: list[float], taken: set[int]
    ) -> float:
        """The chance that a real row would equal the mean, SD, sum or count that this one does.

        Each figure is `taken` by one row.
        """
        cells = [(x, body[:, c][body[:, c] == body[:, c]]) for c, x in enumerate(row) if x == x]
        if not cells or min(len(column) for _, column in cells) < 2:
            return 1
        given = [x for x, _ in cells]
        shown, fitting, chance = min(map(_step, given)), [], 1.0
        for x, column in cells:
            figures = _figures(len(column), float(column.mean()), float(column.var(ddof=1)))
            figures += (float(np.median(column)), float(column.min()), float(column.max()))
            steps = [shown if self.measured else _step(x)] * len(figures)
            steps[_SUM] = min(steps[0], max(_step(column[-1]), steps[0] / 10, 1e-4 * abs(x)))
            fits = map(_rounds_to, figures, [x] * len(figures), steps)
            found = {i for i, fit in enumerate(fits) if fit or figures[i] == x} - taken
            fitting.append(found if self.measured else found & {_MEAN, _SUM})
        if not (common := set.intersection(*fitting)) and (self.measured or not all(fitting)):
            return 1
        if (body == np.array(row)).all(axis=1).sum() > (0 if len(row) > 1 else len(body) / 2):
            return 1  # a target that recurs, or the reading that most rows have
        taken |= common
        if common and min(common) > _COUNT:  # seldom worked out, and so many that one may fit
            chance = 5.0
        for i, (x, column) in enumerate(cells):
            like = numbers if self.measured else column[-_SAMPLED:].tolist()
            # People type round numbers, so fewer digits than the results have count for little.
            step = max(_common_step([*like, *(given if self.measured else [x])]), shown / 10)
            if self.measured and i and len(both := _differences(body, row, i)) > 1:
                x, column = x - given[0], both  # replicates go together
            scale = max(float(column.std(ddof=1)), step)
            # Heavy tails, since real results do lie far out, and more so after only a few.
            away = min(abs(x - float(column.mean())) / scale, len(column) ** 2)
            chance *= min(0.9, 2 * step / (math.pi * scale * (1 + away * away)))
            if not i and step < 0.9 * (coarse := _common_step(like)):
                chance *= max(0.01, (step / coarse) ** len(like))  # more digits than any result
        return chance


def _is_flat(row: Floats) -> bool:
    return len(row) > 1 and bool((row == row[0]).all())


def _differences(body: Floats, row: list[float], index: int) -> Floats:
    columns = [c for c, x in enumerate(row) if x == x]
    gaps = body[:, columns[index]] - body[:, columns[0]]
    return np.asarray(gaps[gaps == gaps])


def _unlike(given: list[float], body: Floats, numbers: list[float], marked: bool) -> float:
    """The chance that a real row would be so like a blank, a limit or a remark."""
    low, high, number = min(numbers), max(numbers), max(given, key=abs)
    is_small = len(body) > _FEWEST and 5 * abs(number) < low
    chance = _RARE if len(body) > 4 and 20 * abs(number) < low and high < 3 * low else 1
    if min(given) != max(given):  # a limit or a remark has one number
        return chance * (_RARE if is_small else 1)
    step, sizes = _common_step(numbers), (body == body).sum(axis=1)
    if len(given) > 1:
        spans = np.fmax.reduce(body, axis=1) - np.fmin.reduce(body, axis=1)
        tie = min(1, step / (float(np.nanmean(spans)) or 1e-300))
        chance *= max(
            0.05 ** min(2, len(given) - 1), tie ** (len(given) - 1), float((spans == 0).mean())
        )
    elif np.median(sizes) > 1:
        chance *= max(_RARE if sizes.max() > 2 else 0.1, float((sizes == 1).mean()))
    margin = max(high - low, step) * max(0.75, 8 / len(body))
    if not low - margin <= number <= high + margin or is_small:
        chance *= _RARE
    if (marked or len(given) > 1) and float(f"{number:.3g}") == number:  # a round number
        own = (
            10.0 ** max(k for k in range(13) if not number % 10**k)
            if number % 10 == 0
            else _step(number)
        )
        chance *= min(1, max(0.01, step / own))
    return chance
