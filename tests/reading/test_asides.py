"""What stands beside, above or among the data either changes nothing, or is refused."""

import datetime
import math

import numpy as np
import pytest
from pytest import approx

import xlfuncs as x
from tests.reading.test_doubts import HEADER, NAMED, READINGS, S_ANALYSIS
from xlfuncs import InputError

NITRATE = [8.2, 9.7, 10.4, 7.7, 9.1, 6.3]
VERDICTS = ["Pass", "Fail", "Fail", "Pass", "Pass", "Pass"]  # against 10, less 0.5
STANDARDS = [0, 2, 4, 6, 8, 10]
AREAS = [0.047, 0.249, 0.44, 0.639, 0.835, 1.039]
AGAIN = [0.049, 0.239, 0.443, 0.641, 0.836, 1.022]
SOURCES = [["Repeatability", 0.21], ["Calibration", 0.35], ["Drift", 0.12], ["Resolution", 0.08]]
STRATA = [["North", 420, 1.2], ["Middle", 250, 3.5], ["South", 130, 6.1]]


def columns(**named):
    return [list(named), *map(list, zip(*named.values(), strict=True))]


def verdicts(results, *arguments):
    return [c for row in x.CONFORMITY(results, None, 10, 0.5, *arguments) for c in row if c]


@pytest.mark.parametrize(
    "values",
    [
        [7, 2, 13, 4.5, 1.2, 3.3, 7, 96, 0.21, 0.59],
        [3, 0, 6, 3, 2, 1],
        [7.5, 2.3, 5.8, 5.0, 2.0, 5.2, 2.7, 0.8],
        [4.5, 4.0, 1.3, 6.2, 6.0],
        [10.1, 10.2, 9.9, 10.0, 10.3, 50],
        [0.9437917438494043, 0.2249007159121268, -1.3752165051403273, 0.7273073474388461],
    ],
)
def test_skewed_coarse_and_typed_results_are_read(values):
    names = ["Yard", "Lake", "Oslo", "Rome", "Weir", "Farm", "Mill", "Quay", "Dock", "Well"]
    assert x.TYPE_A(values, "n") == len(values)
    assert x.GRUBBS_TEST(list(zip(names, values, strict=False)), "n") == len(values)


def test_the_one_sample_that_fails_may_have_another_kind_of_name():
    tanks = [[f"Tank {i}", y] for i, y in enumerate([3.1, 3.4, 2.9, 3.3, 3.0], 1)]
    assert verdicts([*tanks, ["Outlet", 14.2]]) == ["Pass"] * 5 + ["Fail"]
    assert verdicts([["Inlet", 84], *tanks]) == ["Fail"] + ["Pass"] * 5
    with pytest.raises(InputError, match="row 6 looks like a summary"):
        verdicts([*tanks, ["EN 590", 10]])


@pytest.mark.parametrize(
    "label", [lambda i: datetime.date(2025, 3, i), float, lambda i: f"Replicate {i}"]
)
def test_a_word_among_dates_or_numbered_readings(label):
    rows = [[label(i), y] for i, y in enumerate(READINGS, 1)]
    with pytest.raises(InputError, match="row 8 looks like a summary"):
        x.TYPE_A([["No.", "Result"], *rows, ["Förväntat", 10.5]], "mean")


def test_a_name_may_hold_a_word_for_a_summary():
    names = ["Final water", "Scuola media", "Whole milk", "Vino bianco", "Escola", "Rio Branco"]
    rows = list(zip(names, [92, 87, 92, 87, 91, 88], strict=True))
    assert x.TYPE_A(rows, "n") == 6
    with pytest.raises(InputError, match="row 7 looks like a summary"):
        x.TYPE_A([*rows, [None, 89.5]], "n")


def test_a_quantity_among_samples():
    rows = [[f"24-{644 + i}", y] for i, y in enumerate(NITRATE)]
    with pytest.raises(InputError, match="row 1 looks like a summary"):
        verdicts([["T (°C)", 21.5], *rows])


def test_depths_are_labels():
    rows = columns(
        Pit=["TP1", "TP1", "TP2"], Depth=["0-0.3 m", "0.3-1.0 m", "0–20 cm"], Pb=[2, 12, 4]
    )
    assert verdicts(rows) == ["Pass", "Fail", "Pass"]


def test_a_measuring_point_may_be_the_largest():
    inputs, points = [["a", 10, 0.1]], [["Point", "a"], ["Low", 10], ["Mid", 50], ["Max", 100]]
    assert x.BUDGET_POINTS("2*a", inputs, points, "value") == [[20], [100], [200]]


def test_a_year_is_a_heading_and_no_result():
    with pytest.raises(InputError, match="row 1 looks like"):
        x.TYPE_A([2025, *READINGS], "mean")
    assert x.TYPE_A(["2,4-D", *READINGS], "mean") == approx(np.mean(READINGS))


@pytest.mark.parametrize("comment", ["blank corrected", "QC in order", "not rejected", "outlier?"])
def test_a_comment_that_speaks_of_other_things(comment):
    rows = columns(Result=READINGS, Comment=[None, comment, None, None, None, None])
    assert x.TYPE_A(rows, "mean") == approx(np.mean(READINGS))


def test_two_levels_of_a_control_are_not_pooled():
    rows = [[name, y * times] for y in READINGS for name, times in (("Low", 1), ("High", 2))]
    with pytest.raises(InputError, match='both "High" and "Low"'):
        x.TYPE_A([["Bottle", "Result"], *rows], "s")


@pytest.mark.parametrize(
    "other",
    [
        {"Dilution": [1, 1, 10, 1, 5, 1]},
        {"Recovery": [98, 102, 95, 99, 101, 97]},
        {"Vial": [7, 3, 12, 5, 9, 1]},
        {"Temperature": [12.5, 14.1, 13.2, 11.8, 15.0, 12.2]},
    ],
    ids=lambda other: next(iter(other)),
)
def test_another_column_is_not_judged(other):
    assert verdicts(columns(Result=NITRATE, **other)) == VERDICTS
    try:
        assert verdicts(columns(Nitrate=NITRATE, **other)) == VERDICTS
    except InputError as refusal:
        assert "does not look like" in str(refusal)


def test_results_across_a_row_under_their_numbers():
    assert verdicts([["ID", *range(101, 107)], ["Pb", *NITRATE]]) == VERDICTS


def test_a_relative_column_is_no_absolute_guard_band():
    with pytest.raises(InputError, match=r'headed "U \(%\)"'):
        x.CONFORMITY(columns(Pb=NITRATE), None, 10, [["U (%)"], *[[5]] * 6])


def test_results_in_another_unit_than_the_limits():
    for rows in ([["Result (g/kg)"], [0.0104]], [["Result", "Unit"], [0.0104, "g/kg"]]):
        with pytest.raises(InputError, match="in mg/kg and in g/kg"):
            x.DECIDE_RESULTS(rows, None, 10, 0.5, unit="mg/kg")


@pytest.mark.parametrize(
    "header",
    [
        ["Original", "Lab duplicate", "Field duplicate", "Field duplicate, lab duplicate"],
        ["Analyst B", "Analyst C", "Analyst D", "Analyst E"],
    ],
)
def test_no_column_of_results_is_lost_to_a_word_in_its_heading(header):
    assert x.CLASSICAL_ANOVA([["Site", *header], *NAMED], "s_analysis") == approx(S_ANALYSIS)


def test_results_under_the_names_of_laboratories_are_judged():
    rows = columns(**{"Site lab": NITRATE, "Reference lab": NITRATE[::-1]})
    assert x.CONFORMITY(rows, None, 10, 0.5, stat="n") == 12


def test_labels_that_are_mostly_blank():
    rows = [[name, *row[1:]] for name, row in zip(["T1", *[None] * 9], NAMED, strict=True)]
    assert x.CLASSICAL_ANOVA([HEADER, *rows], "n_targets") == 10


def test_groups_laid_across_their_replicates():
    rows = [[1, 5.12, 5.24, 5.05], [2, 5.18, 5.19, 5.11], [3, 5.15, 5.28, 5.08]]
    with pytest.raises(InputError, match="TRANSPOSE"):
        x.COCHRAN_TEST([["Replicate", "Lab 1", "Lab 2", "Lab 3"], *rows], "C")


def test_serial_numbers_near_the_results():
    rows = [[1006, 811.7, 818.3], [1034, 817.5, 814], [1068, 812.3, 814.2], [1155, 812.2, 820.8]]
    assert x.RANGE_CHART(rows, 3, stat="n_pairs") == 4


def test_a_target_in_series_may_have_equal_results():
    assert x.CLASSICAL_ANOVA([HEADER, *NAMED, ["T11", 1, 1, 1, 1]], "n_targets") == 11


@pytest.mark.parametrize(
    "other",
    [
        {"IS area": [1.0, 1.01, 1.02, 1.0, 1.01, 1.02]},
        {"RT": [3.41, 3.42, 3.41, 3.42, 3.41, 3.42]},
        {"Height": [0.028, 0.149, 0.264, 0.383, 0.501, 0.623]},
        {"Net": [0, 0.202, 0.393, 0.592, 0.788, 0.992]},
    ],
    ids=lambda other: next(iter(other)),
)
def test_another_column_is_no_replicate_response(other):
    with pytest.raises(InputError, match="does not look like"):
        x.CALIBRATION_LINE(columns(c=STANDARDS), columns(Area=AREAS, **other), stat="slope")


def test_replicate_responses_below_standards_in_a_row():
    slope = np.polyfit(STANDARDS * 2, AREAS + AGAIN, 1)[0]
    assert x.CALIBRATION_LINE([STANDARDS], [AREAS, AGAIN], stat="slope") == approx(slope)
    labelled = [["mg/l", *STANDARDS]], [["Inj 1", *AREAS], ["Inj 2", *AGAIN]]
    assert x.CALIBRATION_LINE(*labelled, stat="slope") == approx(slope)


def test_what_is_no_point_of_a_calibration():
    with pytest.raises(InputError, match="row 7 looks like a summary"):
        x.CALIBRATION_LINE([*STANDARDS, 30], [*AREAS, 3.249], stat="slope")
    labels = ["Blank", "Std 1", "Std 2", "Std 3", "Std 4", "QC"]
    with pytest.raises(InputError, match="row 6 looks like a summary"):
        x.CALIBRATION_LINE(list(zip(labels, STANDARDS, strict=True)), AREAS, stat="slope")
    means = [[a, b, round((a + b) / 2, 4)] for a, b in zip(AREAS, AGAIN, strict=True)]
    with pytest.raises(InputError, match="is the mean"):
        x.CALIBRATION_LINE(STANDARDS, means, stat="slope")


def test_a_variogram_needs_its_dates_in_order():
    rows = [
        [datetime.date(2025, 3, day), y] for day, y in zip(range(1, 13), READINGS * 2, strict=True)
    ]
    assert x.VARIOGRAM(rows, stat="n") == x.VARIOGRAM(rows[::-1], stat="n") == 12
    with pytest.raises(InputError, match="order of its dates"):
        x.VARIOGRAM(rows[6:] + rows[:6], stat="n")


@pytest.mark.parametrize(
    "rows",
    [
        [*SOURCES, ["U (k=2)", 0.87]],
        [*SOURCES, ["Utvidgad", 0.866]],
        [*SOURCES, ["k", 2]],
        [*SOURCES, ["veff", 48]],
        [*SOURCES, ["Target uncertainty", 0.5]],
        [*SOURCES, [None], ["Room", 21.5]],
        [["Total", 0.43], *SOURCES],
    ],
    ids=lambda rows: str([row for row in rows if row not in SOURCES]),
)
def test_a_row_that_is_no_source(rows):
    with pytest.raises(InputError, match="looks like a summary"):
        x.GUM_BUDGET(None, [["Source", "u"], *rows], "u")


def test_sources_whose_names_give_their_units():
    with pytest.raises(InputError, match="in ml and in µl"):
        x.GUM_BUDGET(None, [["Source", "u"], ["Flask [ml]", 0.03], ["Pipette [µl]", 40]], "u")


@pytest.mark.parametrize("label", ["Ensemble", "Összesen", None])
def test_a_total_of_one_column_is_enough(label):
    with pytest.raises(InputError, match="row 5 looks like a summary"):
        x.STRATIFIED_PLAN([["name", "size", "sd"], *STRATA, [label, 800, 3.2]], n_samples=24)


def test_a_stratum_may_be_as_large_as_the_rest():
    strata = [["A", 500, 1], ["B", 300, 1], ["C", 100, 1], ["D", 100, 1]]
    for rows, key in ((strata, "n_1"), (strata[::-1], "n_4")):
        assert x.STRATIFIED_PLAN([["name", "size", "sd"], *rows], n_samples=20, stat=key) == 10


@pytest.mark.parametrize("mark", ["rel %", "rel. (%)", "CV%", "% of reading"])
def test_a_mark_may_say_relative_and_per_cent(mark):
    inputs = [["name", "value", "u", "Basis"], ["a", 100, 0.3, "abs"], ["b", 50, 0.8, mark]]
    assert x.GUM_BUDGET("a + b", inputs, "u") == approx(0.5)


@pytest.mark.parametrize("text", ["mg", "(mg)", "u in mg", "u given in mg", "percent", "RSD"])
def test_a_comment_or_a_title_that_gives_another_unit(text):
    header, row = ["name", "value", "unit", "u", "Comment"], ["m", 50, "g", 0.4]
    for inputs in ([header, [*row, text]], [[None, None, None, text], header, row]):
        with pytest.raises(InputError, match="may change what the numbers mean"):
            x.GUM_BUDGET("m", inputs, "u")


@pytest.mark.parametrize("text", ["u in g", "Lead in mg/kg", "normal, k = 2", "bar code"])
def test_a_comment_or_a_title_that_does_not(text):
    header, row = ["name", "value", "unit", "u", "Comment"], ["m", 50, "g", 0.4]
    for inputs in ([header, [*row, text]], [[text], header, row]):
        assert x.GUM_BUDGET("m", inputs, "u") == approx(0.4)


@pytest.mark.parametrize(
    ("title", "cells"), [("CF", [2, 2]), ("Kind", ["2σ"] * 2), ("Basis", "AR")]
)
def test_an_unknown_column_that_may_qualify_u(title, cells):
    inputs = columns(name="ab", value=[1, 2], u=[0.6, 0.8], **{title: cells})
    with pytest.raises(InputError, match=r"may (change what|hold coverage factors)"):
        x.GUM_BUDGET("a + b", inputs, "u")


def test_a_contribution_near_u_is_not_multiplied_again():
    inputs = [
        ["Source", "Value ±", "Distribution", "Divisor", "ci", "ui"],
        ["Gauge", 0.6, "normal", 2, 1, 0.3],
        ["Temperature", 1, "rectangular", "√3", 0.96, 0.554],
    ]
    assert x.GUM_BUDGET(None, inputs, "u") == approx(math.hypot(0.3, 0.96 / math.sqrt(3)))


def test_other_tables_mind_their_remarks_too():
    with pytest.raises(InputError, match='says "Masses in kg"'):
        x.GY_CHAIN(20, 5e4, [["Masses in kg"], ["Stage", "Mass", "Size"], ["Crush", 20, 5]])
    labs = [["Lab", "u", "Comment"], ["A", 0.2], ["B", 0.3], ["C", 240, "µg/kg"]]
    with pytest.raises(InputError, match='says "µg/kg"'):
        x.COMPARE_SOURCES(labs, 0.4)
    spec = [["Parameter", "Unit", "Min", "Max", "R (g/cm³)"], ["D15", "kg/m³", 820, 845, 0.0005]]
    with pytest.raises(InputError, match="in kg/m³ and in g/cm³"):
        x.FUEL_SPEC(spec, "D15")


@pytest.mark.parametrize(
    "names",
    [
        "Concentration in the lot|Concentration in particles|Density of analyte|Density of matrix",
        "Ley del lote|Ley del mineral|Densidad del mineral|Densidad de la ganga",
        "Gehalte in partij|Gehalte in deeltjes|Dichtheid analyt|Dichtheid matrix",
    ],
)
def test_a_material_in_words(names):
    rows = list(zip(names.split("|"), [2, 100, 4, 4], ["%", "%", "g/cm³", "-"], strict=True))
    # Gy's c = (1 - a/α)² ρc / (a/α) + (1 - a/α) ρm.
    assert x.GY_CONSTANT(rows, 1, "c") == approx(0.98**2 * 4 / 0.02 + 0.98 * 4)


def test_proficiency_tests_in_their_own_units():
    header = ["result", "assigned", "sR (mg/l)", "labs"]
    found = x.TOP_DOWN(0.02, [header, [52, 50, 4, 16], [19, 20, 1.6, 16]], "u_ref_pct")
    assert found == approx(2)
    with pytest.raises(InputError, match="does not say that it is in per cent"):
        x.TOP_DOWN(0.02, [["Relative bias", "u_ref_pct"], [-0.038, 1], [0.025, 1]], "U_pct")


def test_a_coefficient_may_carry_a_unit():
    inputs = [["name", "value", "unit", "u"], ["A", 1.9, "µm", 0.1], ["L", 600, "mm", 0]]
    assert x.GUM_BUDGET("A + L/300", inputs, "value") == approx(3.9)
