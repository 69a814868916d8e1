"""How much likelier a row's numbers are as a summary, a limit or a blank than as results."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import compress

import numpy as np

from xlfuncs.cells.grid import Floats

# How often a row that is no result holds each of the figures, under results and under a list.
_OF_RESULTS = (0.3, 0.1, 0.2, 0.05, 0.02, 0.02, 0.02, 0.02, 0.02, 0, 0, 0, 0, 0.02, 0.02, 0.02)
_OF_A_LIST = (0.15, 0, 2, 0, 0, 0, 0, 0, 0, 1, 1, 0.1, 0.05, 0, 0, 0)
_SAMPLED = 200


def _figures(count: int, mean: float, variance: float) -> tuple[float, ...]:
    """The mean, SD, sum and count, and what else people work out from them."""
    sd = math.sqrt(max(variance, 0))
    rsd, squares = sd / abs(mean) if mean else 0, (count - 1) * sd * sd + count * mean * mean
    spreads = (100 * rsd, rsd, variance, sd / count**0.5, sd * (1 - 1 / count) ** 0.5)
    combined = (squares**0.5, 2 * squares**0.5, squares, (squares / count) ** 0.5)
    return (mean, sd, count * mean, count, *spreads, *combined)


@lru_cache(maxsize=4096)
def digits(number: float) -> tuple[int, float]:
    """How many count, and the place of the last: 2 and 0.1 for 7.5, but 1 and 1 for 50."""
    mantissa, _, power = f"{abs(number):.11e}".partition("e")
    count = max(1, len(mantissa.rstrip("0")) - 1)
    return count, float(10.0 ** max(-300, min(0, int(power) + 1 - count)))


def _rounds_to(figure: float, x: float) -> bool:
    return abs(figure - x) <= 0.5000001 * digits(x)[1] <= abs(figure)


def notable(rows: Floats, depth: int, listed: bool) -> Iterator[int]:
    """Those of the last rows that are worth a closer look. Running sums clear most of them."""
    weights = [weight > 0.3 for weight in _OF_A_LIST] if listed else _OF_RESULTS
    columns = rows.T if listed or len(rows) < _SAMPLED else rows.T[:1]  # which is enough, if long
    centre = np.nan_to_num(np.fmax.reduce(columns[:, :_SAMPLED], axis=1))
    gaps = columns - centre[:, None]
    gaps[~(given := gaps == gaps)] = 0
    powers = np.array([given, gaps, gaps * gaps])
    # Before each of the last rows: each column's count, sum and sum of squares.
    powers[..., -depth - 1] = powers[..., :-depth].sum(axis=2)
    sums = powers[..., -depth - 1 :].cumsum(axis=2).T.tolist()

    def fits(x: float, centre: float, n: int, total: float, square: float) -> bool:
        known = _figures(n, centre + total / n, (square - total * total / n) / (n - 1))
        return any(abs(f - x) < 0.6 and _rounds_to(f, x) for f in compress(known, weights))

    for at in range(-depth, 0):
        row = rows[at].tolist()
        cells = zip(row, centre.tolist(), sums[at - 1], strict=False)
        if (any if listed else all)(fits(x, c, *s) for x, c, s in cells if x == x and s[0] > 1):
            yield at
        elif at == -1 and not listed:
            own, others = {x for x in row if x == x}, rows[-_SAMPLED:-1]
            low, high = np.nanmin(others), np.nanmax(others)
            is_flat = len(own) == 1 and (len(row) > 1 or not low <= row[0] <= high)
            if is_flat or 5 * max(own) < low:
                yield at  # a blank or a limit


def _common_step(numbers: Sequence[float]) -> float:
    """The largest step that all are multiples of: 5 for 10, 15 and 50."""
    step = min(digits(x)[1] for x in numbers)
    return step * (math.gcd(*(round(min(abs(x) / step, 1e15)) for x in numbers)) or 1)


def _density(x: float, others: Floats, step: float) -> float:
    """From the nearest neighbours, so that skewed and coarse data are what they are."""
    count, low, high = len(others), float(others.min()), float(others.max())
    distances = np.sort(np.abs(others - x))
    reach = float(distances[max(1, math.isqrt(count) - 1)]) + step / 2
    beyond = max(low - x, x - high, 0) / (high - low + step)
    if low > 0 and x > 0:
        spread = math.log1p((high - low + step) / low)
        beyond = min(beyond, math.log(max(low / x, x / high, 1)) / spread)
    near = int(distances.searchsorted(reach))
    return near / (2 * count * reach) / (1 + min(beyond * min(count / 5, 3), 1e9) ** 3)


class Column:
    """The results in one column, and a further number `x` that may be one of them."""

    def __init__(self, x: float, cells: Floats, outliers: float, listed: bool) -> None:
        self.x, given = x, cells[cells == cells]
        self.low, self.high = float(given.min()), float(given.max())
        self.figures = _figures(len(given), float(given.mean()), float(given.var(ddof=1)))
        self.figures += (float(np.median(given)), self.low, self.high)
        sample = given[-_SAMPLED:]
        own, most = _common_step(sample.tolist()), max(digits(y)[0] for y in sample.tolist())
        self.step, finer = _common_step([own, x]), 1.0
        if listed:  # each row has digits of its own
            self.step = max(self.step, digits(x)[1])
        elif digits(x)[0] > most:
            finer = max(0.01, (self.step / own) ** len(sample))  # more digits than any result
        elif x:  # the results may be rounded to so many digits, rather than to a decimal place
            self.step = max(self.step, 10.0 ** (math.floor(math.log10(abs(x))) + 1 - most))
        self.typed = 0.02 * 0.14 ** (digits(x)[0] - 1) * (digits(x)[0] < 5)
        """That a limit or a remark would be just this number: they are mostly round."""
        far = (outliers if x > self.high else min(outliers, 0.003)) / (9 * (abs(x) or self.step))
        step = self.step if listed or x <= self.high else min(self.step, 10 * own)
        chance = max(step * (_density(x, sample, own) + far), (sample == x).mean() / 2)
        self.chance = float(finer * chance)
        """That a result would be just this number."""
        self.is_far = digits(x)[0] == 1 and not self.low / 10 < x < 10 * self.high and self.low > 0
        self.is_tiny = len(given) > 4 and 20 * abs(x) < self.low and self.high < 3 * self.low

    def follow(self, first: "Column", pairs: Floats) -> None:
        """Replicates go together, so a second one near the first is no surprise."""
        if self.x == first.x:  # as small counts often are
            self.chance = max(self.chance, self.step / (abs(self.x) / 2 + self.step))
        a, b = pairs[~np.isnan(pairs).any(axis=1)][-_SAMPLED:].T
        if len(a) > 1:
            for slope in (1, b.std() / a.std() if a.std() else 1):
                density = _density(self.x - slope * first.x, b - slope * a, self.step)
                self.chance = max(self.chance, self.step * density)

    def fits(self, weights: Sequence[float]) -> list[float]:
        """The weight of each figure that rounds to it."""
        x, (count, place) = self.x, digits(self.x)
        # A summary seldom has fewer decimals than the results, and then not just one digit.
        coarse = 1 if place <= 1.5 * self.step else min(1, 3 * self.step / place) * (count > 1)
        return [
            weight * (1 if math.isclose(figure, x) else coarse * _rounds_to(figure, x))
            for figure, weight in zip(self.figures, weights, strict=True)
        ]


class Suspect:
    """A row, against the rows of results in `body`."""

    def __init__(self, row: Floats, body: Floats, outliers: float, listed: bool) -> None:
        filled = (body == body).sum(axis=0)
        used = np.flatnonzero((row == row) & (filled > 1)).tolist()
        self.columns = [Column(float(row[c]), body[:, c], outliers, listed) for c in used]
        self.listed, self.blanks = listed, int(((row != row) & (filled > 0.9 * len(body))).sum())
        for c, column in list(zip(used, self.columns, strict=True))[1:] * (not listed):
            column.follow(self.columns[0], body[:, [used[0], c]])
        if self.columns and not (first := self.columns[0]).is_tiny:
            first.chance += min(0.02, 2 * outliers) * first.typed  # people type round outliers too
        self.chance = max(1e-300, math.prod(min(0.9, column.chance) for column in self.columns))

    @cached_property
    def fits(self) -> list[float]:
        """The weight of each figure that it equals in every column. The first is the mean."""
        fits = zip(*(column.fits(_OF_RESULTS) for column in self.columns), strict=True)
        return list(map(min, fits)) or [0]

    def as_summary(self) -> float:
        """One figure of every column. Under a list each has its own, or anything else."""
        if not self.listed:
            return sum(self.fits) / self.chance
        fits = ((sum(column.fits(_OF_A_LIST)), column.chance) for column in self.columns)
        return math.prod(min(0.5 + fit / max(chance, 1e-30), 1e30) for fit, chance in fits)

    def as_typed(self, known: Sequence[float] = ()) -> float:
        """A limit, a blank, a remark or a year: one number, once or throughout."""
        if not self.columns:
            return 0
        first = self.columns[0]
        tiny = 10 if all(column.is_tiny for column in self.columns) else 1
        if any(column.x != first.x for column in self.columns):
            is_low = all(5 * abs(c.x) < c.low and c.high < 3 * c.low for c in self.columns)
            return is_low * tiny * max(first.typed / max(first.chance, 1e-30), 30)
        is_year = first.x in range(1990, 2050) and first.high < 500
        typed = 0.5 if first.x in known else 0.02 if is_year else first.typed
        return tiny * typed / self.chance / (1 + (len(self.columns) > 1))
