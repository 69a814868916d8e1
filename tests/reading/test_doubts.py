"""The line between a doubt and a coincidence, on small tables written out in full."""

import numpy as np
import pytest

import xlfuncs as x
from xlfuncs import InputError
from xlfuncs.cells.values import Percentage

STUDY = [
    [6.38, 6.14, 6.42, 6.36], [7.02, 7.24, 7.14, 7.15], [6.81, 6.68, 6.57, 6.55],
    [8.54, 8.50, 7.60, 7.85], [7.67, 7.44, 7.94, 7.83], [7.61, 7.88, 7.71, 7.70],
    [8.83, 8.42, 9.05, 9.17], [9.02, 8.88, 8.23, 8.22], [8.40, 8.52, 8.71, 8.61],
    [7.76, 7.75, 7.54, 7.77],
]  # fmt: skip
S_ANALYSIS = np.sqrt((np.diff(np.reshape(STUDY, (-1, 2))) ** 2).mean() / 2)
HEADER = ["Target", "S1A1", "S1A2", "S2A1", "S2A2"]
NAMED = [[f"T{i}", *row] for i, row in enumerate(STUDY, 1)]
BY_ANALYSIS = [[row[c] for c in (0, 1, 3, 2, 4)] for row in NAMED]
LONG = [[row[0], c // 2 + 1, c % 2 + 1, row[c + 1]] for row in NAMED for c in range(4)]
LONG_HEADER = ["Target", "Sample", "Analysis", "Result"]
READINGS = [10.1, 10.3, 10.2, 10.4, 10.0, 10.6]


@pytest.mark.parametrize(
    "data",
    [
        [["Punto", "M1A1", "M2A1", "M1A2", "M2A2"], *BY_ANALYSIS],
        [["T", "A1S1", "A1S2", "A2S1", "A2S2"], *BY_ANALYSIS],
        [
            ["T", *(f"{s} sample {a} analysis" for a in ("1st", "2nd") for s in ("1st", "2nd"))],
            *BY_ANALYSIS,
        ],
        [[None, "Analysis 1", None, "Analysis 2", None], ["Target", *"ABAB"], *BY_ANALYSIS],
        LONG,
        [HEADER, *LONG],
        [["Plats", "Prov", "Körning", "Utfall"], *LONG[::-1]],
        [[int(row[0][1:]), *row[1:]] for row in LONG],
        [["Sample ID", "Site", "Pb"], *([f"{t}-{'AB'[s - 1]}", t, y] for t, s, _, y in LONG)],
        [
            ["Site", "Type", "Value"],
            *([t, ("Routine", "Duplicate")[s - 1], y] for t, s, _, y in LONG),
        ],
        *(
            [["Sample ID", "Result"], *([code.format(*row[:3]), row[3]] for row in LONG)]
            for code in ("{}-S{}-A{}", "{}S{}A{}", "{}/{}/{}")
        ),
    ],
    ids=lambda data: str(data[:2])[:70],
)
def test_layouts_of_one_study(data):
    assert x.CLASSICAL_ANOVA(data, "s_analysis") == pytest.approx(S_ANALYSIS)


def test_the_design_of_a_long_table_is_found():
    for kept, design in (
        ({(1, 1), (2, 1)}, "simplified"),
        ({(1, 1), (2, 1), (2, 2)}, "unbalanced"),
    ):
        rows = [row for row in LONG if tuple(row[1:3]) in kept]
        assert x.CLASSICAL_ANOVA([LONG_HEADER, *rows], "design") == design


def test_flags_stand_beside_every_row_of_their_target():
    rows = [[t, s, a, y + 9 * (t == "T2")] for t, s, a, y in LONG[::-1]]
    flags = x.DUPLICATE_OUTLIERS([LONG_HEADER, *rows], 0.01, "flags")
    assert [row[0] for row, (flag,) in zip(rows, flags[1:], strict=True) if flag] == ["T2"] * 4


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (BY_ANALYSIS, "swapped. If columns 2 and 4"),
        ([HEADER, *BY_ANALYSIS], "swapped"),
        ([[t, a, s, y] for t, s, a, y in LONG], "swapped"),
        ([["T", "A1M1", "A1M2", "A2M1", "A2M2"], *BY_ANALYSIS], "does not say which"),
        (np.transpose(STUDY[:4]), "a column for each target"),
        (list(zip(HEADER, *NAMED[:4], strict=True)), "a column for each target"),
        ([LONG_HEADER, *LONG[:20], ["QC", 1, 1, 5.0], *LONG[20:]], "row 22 looks like"),
        ([LONG_HEADER, *LONG, ["Total", None, None, 309.5]], "row 42 looks like"),
        ([LONG_HEADER, *LONG[:3], LONG[2], *LONG[4:]], "row 5 repeats"),
        ([LONG_HEADER, *LONG, ["T1", 3, 1, 6.2]], '5 results for "T1"'),
        ([LONG_HEADER, *(row for row in LONG if row[1] == 1)], "not from two samples"),
        (
            [[*LONG_HEADER[:3], "Pb", "Cd"], *([*row, row[3] / 9] for row in LONG)],
            "seems to number",
        ),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_layouts_in_doubt(data, reason):
    with pytest.raises(InputError, match=reason):
        x.CLASSICAL_ANOVA(data, "n_targets")


@pytest.mark.parametrize(
    "row",
    [[7.8, 7.74, 7.69, 7.72], [7.8, 7.7, 7.7, 7.7], [10] * 4, [0.5] * 4, [0.02, 0.01, 0.03, 0.02]],
)
@pytest.mark.parametrize("label", ["Okänd", None])
def test_a_row_that_is_no_target(row, label):
    for data in ([HEADER, *NAMED, [label, *row]], [HEADER, [label, *row], *NAMED], [*STUDY, row]):
        with pytest.raises(InputError, match="looks like a summary"):
            x.ROBUST_ANOVA(data, "mean")


@pytest.mark.parametrize(
    "row",
    [
        ["T11", 50, 50, 50, 50],
        ["Outlet", 14.2, 14.4, 15.1, 14.9],
        ["T11", 7.5],
        ["Mean Bay", 7.1, 7.2, 7.0, 7.3],
    ],
)
def test_an_odd_target_is_still_a_target(row):
    names = (
        NAMED
        if row[0] != "Mean Bay"
        else [[f"Bay {c}", *r] for c, r in zip("qwertyuiop", STUDY, strict=True)]
    )
    assert x.CLASSICAL_ANOVA([HEADER, *names, row], "n_targets") == 11


@pytest.mark.parametrize("foot", [[10.27], [None, 10.3], [61.6], [10.3, 0.2], [6], [None, 0.5]])
def test_a_figure_below_readings(foot):
    with pytest.raises(InputError, match="looks like a summary"):
        x.TYPE_A([*READINGS, *foot], "u")


@pytest.mark.parametrize(
    "values",
    [[*READINGS, 10.3], [*READINGS, 15], [1, 2, 3, 6], [5, 10, 15, 20, 50], [4, 5, 6, 5, 5, 5]],
)
def test_a_coincidence_is_read(values):
    assert x.TYPE_A(values, "n") == len(values)


@pytest.mark.parametrize(
    "results",
    [
        [["TNTC"], [55], [45]],
        [["Sample", "Result"], ["W1", "roughly 43.4"], ["W2", 45.3]],
        [["W1", "överväxt"], ["W2", 55], ["W3", 45]],
        [["Result"], ["spoilt"], [55], [45]],
        [["TNTC", 55, 45]],
    ],
)
def test_a_first_result_is_no_heading(results):
    with pytest.raises(InputError, match="not a number"):
        x.CONFORMITY(results, None, 50, 2)


@pytest.mark.parametrize("top", [["ID", "Result"], ["Sample", "Acid number"], ["Nr", "Error"]])
def test_identifiers_are_not_judged(top):
    found = x.CONFORMITY([top, [24001, 45], [24017, 55]], None, 50, 2)
    assert found == [["", ""], ["", "Pass"], ["", "Fail"]]


def test_results_that_are_whole_are_no_identifiers():
    rows = [["A", 459, 461], ["B", 460, 461], ["C", 457, 441], ["D", 458, 447]]
    assert x.CONFORMITY([["Tank", "Sample", "Duplicate"], *rows], None, 500, 2, stat="n") == 8


@pytest.mark.parametrize("five", ["5%", Percentage(0.05)], ids=["text", "format"])
def test_a_percentage_beside_plain_numbers(five):
    material = [["a_lot", five], ["alpha", 25], ["density_analyte", 2], ["density_matrix", 2]]
    for function, *arguments in [
        (x.CONFORMITY, [45, 55], None, 50, five),
        (x.CONFORMITY, [4.5, 5.5], None, five, 0),
        (x.CONFORMITY_PROBABILITY, 45, None, 50, five),
        (x.COMPARE_RULES, [45, 46, 49], None, 50, five),
        (x.GUARD_BAND, None, 50, five),
        (x.GUARD_BAND, None, 50, [[1], [five]], "upper"),
        (x.GUARD_BAND_ISO4259, None, 50, five),
        (x.DECISION_RULE, None, 50, five),
        (x.GLOBAL_RISK, None, 50, five, 45, 2),
        (x.MEASUREMENT_U, five, 2),
        (x.REPORT_RESULT, 50, five),
        (x.RANGE_CHART, [row[:2] for row in STUDY], five),
        (x.COMPARE_SOURCES, [["A", 2], ["B", 3]], five),
        (x.NESTED_PLAN, [[200, 10, 5], [500, 5, 20]], None, five),
        (x.GY_FE, 200, 8, five),
        (x.GY_FE, material, 8, 5000),
    ]:
        with pytest.raises(InputError, match="is a percentage"):
            function(*arguments)


def test_percentages_that_are_in_no_doubt():
    decisions = [["Pass"], ["Fail"]]
    assert x.CONFORMITY([Percentage(0.0045), "0.62%"], 0, "0.5%", Percentage(0.0002)) == decisions
    assert x.CONFORMITY([45, 49], None, 50, "5%", None, "relative") == decisions
    assert x.CONFORMITY(["0.45%", 55], None, ["0.5%", 50], ["0.02%", 2]) == decisions


@pytest.mark.parametrize(
    ("heading", "cells"), [("k", [2, 2]), ("Type", ["abs", "rel"]), ("Unit", ["mg/kg", "%"])]
)
def test_a_column_that_changes_what_u_means(heading, cells):
    with pytest.raises(InputError, match="may change what the numbers mean"):
        x.COMPARE_SOURCES([["Lab", "u", heading], ["A", 0.2, cells[0]], ["B", 0.3, cells[1]]], 0.4)


def test_replicates_side_by_side_in_a_nested_design():
    days = [[5.1, 5.3, 5.2], [5.6, 5.5, 5.7], [5.0, 4.9, 5.2], [5.4, 5.2, 5.3]]
    names = ["Mon", "Tue", "Wed", "Thu"]
    within = np.var(days, axis=1, ddof=1).mean()
    total = np.sqrt(np.mean(days, axis=1).var(ddof=1) + within * 2 / 3)
    assert x.NESTED_ANOVA(days, names, "s_total") == pytest.approx(total)
    assert x.NESTED_ANOVA(np.transpose(days), [names], "s_total") == pytest.approx(total)
