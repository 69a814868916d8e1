import statistics

import pytest
from pytest import approx

from benchmarks.evidence.calibration import shares
from benchmarks.evidence.validation_data import precision_trial
from tests.functions.validation_data.published import COAL
from xlfuncs import GUARD_BAND_ISO4259, PRECISION_STUDY, InputError


@pytest.mark.parametrize("level", COAL)
def test_every_figure_by_the_standards_own_formulas(level):
    cells = [[x for x in row[1:] if x is not None] for row in level]
    n, p = list(map(len, cells)), len(cells)
    means, sds = list(map(statistics.mean, cells)), list(map(statistics.stdev, cells))
    m = sum(map(sum, cells)) / sum(n)
    within = sum((k - 1) * s**2 for k, s in zip(n, sds, strict=True)) / (sum(n) - p)
    among = sum(k * (y - m) ** 2 for k, y in zip(n, means, strict=True)) / (p - 1)
    between = (among - within) * (p - 1) / (sum(n) - sum(k * k for k in n) / sum(n))
    right = {"mean": m, "s_L": between**0.5, "r": 2.8 * within**0.5}
    right["R"] = 2.8 * (within + between) ** 0.5
    for i in range(p):
        right[f"h:Lab {i + 1}"] = (means[i] - statistics.mean(means)) / statistics.stdev(means)
        right[f"k:Lab {i + 1}"] = sds[i] * (p / sum(s**2 for s in sds)) ** 0.5
    assert {key: PRECISION_STUDY(level, key) for key in right} == approx(right)
    assert PRECISION_STUDY(level, "h") == [[approx(right[f"h:Lab {i + 1}"])] for i in range(p)]


def test_mandels_indicators_are_those_of_the_standards_tables():
    printed = {"h_critical_5": 1.75, "h_critical_1": 2.06, "k_critical_5": 1.67}
    printed["k_critical_1"] = 1.97  # 8 laboratories, 3 replicates
    assert {key: PRECISION_STUDY(COAL[0], key) for key in printed} == approx(printed, abs=0.0065)


def test_the_straggler_that_the_standard_finds_is_named_and_kept():
    assert "the scatter of Lab 5 is marked as straggler" in PRECISION_STUDY(COAL[2], "notes")
    assert PRECISION_STUDY(COAL[2], "n_groups") == 8


def test_r_and_big_r_go_into_the_guard_band():
    r, big = (PRECISION_STUDY(COAL[0], key) for key in "rR")
    width = GUARD_BAND_ISO4259(None, 1, big, "width", replicates=2, repeatability=r)
    assert width == approx(0.59 * 2.8 * (0.0263637921**2 - 0.0151165066**2 / 2) ** 0.5)


def test_a_negative_variance_between_groups_is_0():
    groups = [["A", 1.0, 1.4], ["B", 1.45, 1.0], ["C", 1.1, 1.3], ["D", 1.2, None]]
    assert PRECISION_STUDY(groups, "R") == PRECISION_STUDY(groups, "r")
    assert "negative" in PRECISION_STUDY(groups, "notes")
    assert PRECISION_STUDY(groups, "s_R_high") >= PRECISION_STUDY(groups, "s_r_high")


@pytest.mark.parametrize(
    ("groups", "message"),
    [
        ([["A", 1.1, 1.2]], "2 or more rows"),
        ([["A", 1.1], ["B", 1.2], ["C", 1.4]], "no replicates"),
        ([["A", 1, 1], ["B", 1, 1]], "all the same"),
    ],
)
def test_refusals(groups, message):
    with pytest.raises(InputError, match=message):
        PRECISION_STUDY(groups)


def test_the_limits_and_indicators_hold_in_simulation():
    within, whole, _, h, k = shares(precision_trial, 800, 1)
    assert [within, whole, h, k] == approx([95, 95, 5, 5], abs=3 * (5 * 95 / 800) ** 0.5)


DAYS = [[10.1, 9.9, 10.0], [10.0, 10.2, 10.1], [9.8, 10.0, 9.9], [10.2, 10.0, 10.1]]
TWO_LEVELS = [(f"L{i}", n, [n * x for x in day]) for n in (1, 2) for i, day in enumerate(DAYS)]


@pytest.mark.parametrize(
    "groups",
    [
        [["Lab", "Level", "Result"], *([lab, n, x] for lab, n, xs in TWO_LEVELS for x in xs)],
        [["Lab", "X", "Result"], *([lab, n, x] for lab, n, xs in TWO_LEVELS for x in xs)],
        [["Labor", "Niveau", "A1", "A2", "A3"], *([lab, n, *xs] for lab, n, xs in TWO_LEVELS)],
        [["Material", "Lab", "A1", "A2", "A3"], *(["AB"[n - 1], i, *x] for i, n, x in TWO_LEVELS)],
        [["Low rep 1", "Low rep 2", "High rep 1"], *([a, b, 2 * c] for a, b, c in DAYS)],
        [["Lab", "A", "B"], *([f"L{i}", a, 2 * b] for i, (a, b, _) in enumerate(DAYS * 2))],
    ],
)
def test_several_levels_are_not_pooled(groups):
    with pytest.raises(InputError, match="its own formula"):
        PRECISION_STUDY(groups, "s_r")


@pytest.mark.parametrize("word", ["Day", "Analyst", "Labor"])
def test_a_column_for_each_group_is_not_read_as_replicates(word):
    with pytest.raises(InputError, match="TRANSPOSE"):
        PRECISION_STUDY([[f"{word} {i}" for i in range(1, 5)], *zip(*DAYS, strict=True)], "s_r")


def test_named_groups_may_have_their_replicates_on_days_and_state_their_level():
    rows = [[f"L{i}", "high", *day] for i, day in enumerate(DAYS)]
    table = [["Lab", "Level", "Day 1", "Day 2", "Day 3"], *rows]
    assert PRECISION_STUDY(table, "s_r") == approx(0.1)
    assert '"L0" has 2 rows' in PRECISION_STUDY([*table, rows[0]], "notes")


@pytest.mark.parametrize("last", [16, 16.01])
def test_replicates_in_rising_order_are_not_taken_for_levels(last):
    groups = [["Rep 1", "Rep 2"], [10, 12], [11, 13], [9, 11], [14, last]]
    assert PRECISION_STUDY(groups, "s_r") == approx(2**0.5, rel=0.002)
