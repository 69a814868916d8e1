"""What a column's numbers say about it. Each test takes a few complete rows of the range."""

import numpy as np

from core.duplicates.study import rounding_step
from xlfuncs.cells.grid import Floats


def significance(ratio: float, above: float, below: float) -> float:
    """A ratio of variances with these degrees of freedom as a normal deviate, after Paulson."""
    a, b, root = 2 / (9 * above), 2 / (9 * below), min(ratio, 1e30) ** (1 / 3)
    return float(((1 - b) * root - (1 - a)) / (a + b * root * root) ** 0.5)


def is_whole(numbers: Floats) -> bool:
    return bool(numbers.size and (numbers == np.rint(numbers)).all())


def counts_up(column: Floats) -> bool:
    """As target numbers do, with the odd gap. Whole results that were sorted rise unevenly."""
    steps = np.diff(column.ravel())
    if not (len(steps) and is_whole(column) and steps.min() > 0):
        return False
    return bool(np.median(steps) <= 2 or (len(steps) > 1 and not np.ptp(steps)))


def is_index(column: Floats) -> bool:
    """1, 2, 1, 2: as samples and analyses are numbered."""
    values = set(column.ravel().tolist())
    return 2 * len(values) <= len(column) and values == set(range(1, len(values) + 1))


def is_close(a: Floats, b: Floats) -> bool:
    """Mostly within a half of each other, as any duplicates are."""
    return bool(2 * (np.abs(a - b) <= 0.5 * np.abs(b)).sum() > len(a))


def follows(a: Floats, b: Floats) -> bool:
    """Nothing tells the two apart: not their size, nor how they are written."""
    is_count = is_whole(a) and (b % 1 != 0).sum() > 1
    return not (is_count or one_is_fixed(a, b) or are_unlike(a, b))


def goes_with(a: Floats, b: Floats) -> bool:
    """Closer to each other than to the other rows."""
    return follows(a, b) and bool(np.median(np.abs(a - b)) < np.ptp(a) / 3)


def is_numbering(a: Floats, b: Floats) -> bool:
    """`a` is whole and rises while `b` does not, or it holds serial numbers unlike `b`."""
    if not is_whole(a) or len(set(a.tolist())) < max(2, count := len(a)):
        return False
    together = is_close(a, b) and is_whole(b) and (np.diff(b) > 0).all()
    if counts_up(a) and (count > 3 or a[0] == 1) and not together:
        return True
    rises = np.diff(a).min() > 0
    if rises and count > 5 and np.corrcoef(np.arange(count), b.argsort().argsort())[0, 1] < 0.6:
        return True
    is_apart = count > 3 and np.abs(a - b).min() > 3 * np.ptp(b)
    is_unlike = is_apart or are_unlike(a, b) or (count > 2 and not is_close(a, b))
    return bool(rises or 20 * np.ptp(a) < a.min()) and bool(is_unlike)


def one_is_fixed(a: Floats, b: Floats) -> bool:
    """As a nominal value is, beside results."""
    fewer, more = sorted(len(set(column.tolist())) for column in (a, b))
    return fewer == 1 and more > 3


def are_unlike(a: Floats, b: Floats, *, exactly: bool = False) -> bool:
    """Replicates have one level and one spread: Bradley and Blackwood's test of both.

    Unless they must agree `exactly`, a small shift between them is allowed for.
    """
    if (count := len(a)) < 3:
        return False
    gaps = (a - b) / (np.abs(a) + np.abs(b) + 1e-300)
    spans = np.ptp(a), np.ptp(b)
    if not exactly and np.abs(gaps).max() < 0.1 and max(spans) <= 2 * min(spans):
        return False
    far = np.abs(gaps) > (1 / 3 if count > 4 else 2 / 3)  # twice as large, or five times
    if abs(np.sign(gaps)[far].sum()) >= 0.8 * count and max(a.min(), b.min()) > 0:
        return True
    if count > 4 and is_whole(a) != is_whole(b) and np.median(np.abs(gaps)) > 0.5:
        return True
    # A few outliers would pass for a spread of their own.
    kept = np.argsort(np.abs(a - b))[: count - count // 4]
    a, b, sizes = a[kept], b[kept], np.abs(gaps[kept])
    if count < 5 or np.median(sizes) <= (0 if exactly else sizes.max() / 5):
        return False
    small, large = sorted((float(a.std()), float(b.std())))
    if not (exactly or large > 3 * small > 0 or abs(np.median(gaps)) > 0.1):
        return False
    differences, sums = a - b - (a - b).mean(), a + b - (a + b).mean()
    rest = differences @ differences - (both := differences @ sums) / (sums @ sums or 1) * both
    rest = max(float(rest), len(a) * rounding_step(a) ** 2 / 6, 1e-300)
    ratio = max(float((a - b) @ (a - b)) - rest, 0) / 2 / (rest / (len(a) - 2))
    # The chance of so large an F, which for 2 degrees of freedom has a closed form.
    return bool((1 + 2 * ratio / (len(a) - 2)) ** (1 - len(a) / 2) < (0.005 if exactly else 2e-4))


def columns_differ(block: Floats, unlikely: float = 3.1, least: float = 0) -> bool:
    """In the same way row after row, by `least` times the scatter, and more than the rows do."""
    block = block[~np.isnan(block).any(axis=1)]
    n, m = block.shape
    if n < 2 or m < 2 or not 0 < (largest := np.abs(block).max()) < 1e100:
        return False
    across, down = block.mean(axis=0) / largest, block.mean(axis=1) / largest
    dof, between = (n - 1) * (m - 1), float(across.var(ddof=1))
    rest = float(((block / largest - across - down[:, None] + down.mean()) ** 2).sum()) / dof
    rows = (4 if least else 5 * m / n) * float(down.var(ddof=1))
    # Rounded replicates can all differ by the same last digit.
    is_large = rest > 1e-24 and between > max(least**2 * rest, rows)
    return is_large and significance(n * between / rest, m - 1, dof) > unlikely


def mean_column(block: Floats) -> int | None:
    """A column that holds the mean of those just before it, exactly or rounded."""
    for column in range(2, block.shape[1]):
        slack = rounding_step(block[:, column]) / 2 + 1e-12 * np.abs(block[:, column])
        for start in range(max(0, column - 6), column - 1):
            sources = block[:, start:column]
            if (np.abs(block[:, column] - sources.mean(axis=1)) <= slack).all():
                # The less the rows agree, the less likely it is to match in all of them by chance.
                spread = np.ptp(sources, axis=1)
                chance = (1.5 * slack / np.maximum(spread, 1.5 * slack + 1e-300)).prod()
                if chance < 2e-4 and len(block) > 3 and np.ptp(spread) > 1e-6 * spread.max():
                    return column
    return None
