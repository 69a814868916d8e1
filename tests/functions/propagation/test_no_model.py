"""Budgets as calibration laboratories keep them: sources, divisors and sensitivities."""

import math

import pytest
from pytest import approx

from xlfuncs import COMPARE_METHODS, GUM_BUDGET, KRAGTEN, KRAGTEN_SHEET, MONTE_CARLO, InputError
from xlfuncs.cells.values import Percentage

R3 = math.sqrt(3)
SOURCES = [
    ["Reference standard", 0.05, "Normal", 2, 1],
    ["Drift (1 year)", 0.03, "Rectangular", "√3", 1],
    ["Room temperature, ±2 K", 2, "Rectangular", None, 0.011],
    ["10 kg load cell", 0.01, "Normal", 1, -1],
]
PARTS = [0.025, 0.03 / R3, 0.022 / R3, 0.01]
U = math.hypot(*PARTS)


@pytest.mark.parametrize(
    "figure", ["Value ±", "Value", "Uncertainty", "±", "Limits (±)", "half_width"]
)
def test_sources_with_a_divisor_or_a_distribution(figure):
    inputs = [["Source of uncertainty", figure, "Distribution", "Divisor", "ci"], *SOURCES]
    for budget in (KRAGTEN, GUM_BUDGET, KRAGTEN_SHEET):
        assert [budget(None, inputs, key) for key in ("value", "u")] == approx([0, U])
    assert GUM_BUDGET("", inputs, "contribution:10 kg load cell") == approx(-0.01)
    assert MONTE_CARLO(None, inputs, "u", trials=100_000) == approx(U, rel=0.01)
    assert COMPARE_METHODS([[None], [None]], inputs, "adequate", trials=100_000) == "yes"


@pytest.mark.parametrize("worked_out", ["ui(y)", "Standard uncertainty", "Contribution (g)", "ui"])
def test_the_laboratorys_own_column_of_contributions(worked_out):
    header = ["No.", "Source", "Value", "Distribution", "Divisor", "Sensitivity", worked_out]
    rows = [[i + 1, *row, round(PARTS[i], 4)] for i, row in enumerate(SOURCES)]
    assert GUM_BUDGET(None, [header, *rows], "u") == approx(U, rel=0.002)


def test_estimates_are_summed_with_their_sensitivities():
    inputs = [["name", "value", "u", "sensitivity"], ["a", 10, 3], ["b", 2, 2, -2], ["c", None, 0]]
    assert [KRAGTEN(None, inputs, key) for key in ("value", "u", "notes")] == [6, 5, ""]
    assert GUM_BUDGET(None, inputs, "u", [["a", "b", 1]]) == approx(1)
    assert GUM_BUDGET(None, [["scale", None, 3], ["air", None, 4]], "u") == 5


def test_limits_give_the_value_too():
    inputs = [["name", "lower", "upper", "distribution"], ["x", 4, 7, "rectangular"]]
    for model in ("x", None):
        assert [GUM_BUDGET(model, inputs, key) for key in ("value", "u")] == approx([5.5, 1.5 / R3])


@pytest.mark.parametrize(
    ("heading", "sizes", "u"),
    [
        ("u (%)", (3, 4), 5),
        ("u_rel", (0.03, 0.04), 0.05),
        ("u", (Percentage(0.03), Percentage(0.04)), 0.05),
        ("u (ppm)", (30_000, 40_000), 50_000),
    ],
)
def test_a_budget_that_is_relative_throughout(heading, sizes, u):
    inputs = [["Source", heading], ["Recovery", sizes[0]], ["Precision", sizes[1]]]
    assert [GUM_BUDGET(None, inputs, key) for key in ("u", "U_pct")] == approx([u, 10])


def test_a_relative_source_is_a_share_of_the_one_value():
    inputs = [
        ["name", "value", "unit", "u"],
        ["Reading", 10, "V", "30 µV"],
        ["Spec", None, None, "4 ppm"],
    ]
    assert GUM_BUDGET(None, inputs, "u") == approx(50e-6)
    with pytest.raises(InputError, match="no value that it is a share of"):
        GUM_BUDGET(None, [*inputs, ["Correction", 0.1, "V", 0]], "u")
    with pytest.raises(InputError, match="no value that it is a share of"):
        GUM_BUDGET(None, [["name", "u", "u_pct"], ["a", 0.3], ["b", None, 2]], "u")


@pytest.mark.parametrize(
    "foot",
    [
        [["Combined standard uncertainty", 0.04]],
        [["Erweiterte Unsicherheit (k = 2)", 0.07]],
        [["Total", 0.034]],
        [["uc(y)", 0.034]],
        [["Sammanlagd", U]],
        [["Sammanlagd", 0.034]],
        [["Sammanlagd", 0.034], ["Utvidgad", 0.068]],
    ],
    ids=str,
)
def test_a_total_is_not_counted_as_a_source(foot):
    rows = [[f"Source {i}", u] for i, u in enumerate(PARTS)]
    if len(foot) == 1 and foot[0][1] == 0.034:
        rows = [[*row, "normal"] for row in rows]
    with pytest.raises(InputError, match=r"row 6 looks like a summary"):
        GUM_BUDGET(None, [["name", "u", "distribution"], *rows, *foot], "u")


def test_sources_that_only_resemble_totals():
    rows = [["a", 3], ["b", 4], ["Expanded uncertainty of the reference", 5], ["Total mass", 1]]
    assert GUM_BUDGET(None, [["name", "u"], *rows], "u") == approx(math.sqrt(51))


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ([["name", "u", "Känslighet"], ["a", 1, 2]], "no column for sensitivity"),
        ([["name", "u", "Factor"], ["a", 1, 2]], "no column for sensitivity"),
        ([["name", "value"], ["a", 1]], "what kind of uncertainty"),
        ([["name", "value", "distribution"], ["a", 1, "normal"]], "needs either the k"),
        (
            [["name", "value", "uncertainty", "pdf"], ["a", 9, 1, "rect"]],
            "what kind of uncertainty",
        ),
        ([["name", "estimate", "pdf"], ["a", 9, "rect"]], "what kind of uncertainty"),
        ([["name", "u"], ["a", 1], ["a", 2]], "listed twice"),
        ([["name", "u", "unit"], ["a", 1, "mm"], ["b", 2, "K"]], "enter the sensitivity"),
        ([["name", "u", "unit", "c"], ["a", 1, "g", 1], ["b", 2, "mg", 1]], "cannot be added"),
    ],
    ids=str,
)
def test_doubts_are_refused(inputs, message):
    with pytest.raises(InputError, match=message):
        GUM_BUDGET(None, inputs, "u")


def test_sensitivities_convert_units():
    inputs = [
        ["name", "u", "unit", "sensitivity"],
        ["gauge", 0.003, "mm"],
        ["reading", 4, "µm", None],
        ["room", 2, "°C", 6],
    ]
    assert GUM_BUDGET(None, inputs, "u", unit="µm") == approx(13)
    inputs[3][3] = "6000 nm/K"
    assert GUM_BUDGET(None, inputs, "u", unit="mm") == approx(0.013)
    inputs[2][3], inputs[3][3] = 0.001, 0.006
    assert GUM_BUDGET(None, inputs, "u") == approx(0.013)
    with pytest.raises(InputError, match=r"factor 0\.001 seems to convert"):
        GUM_BUDGET(None, inputs, "u", unit="mm")


@pytest.mark.parametrize("budget", [KRAGTEN, GUM_BUDGET, MONTE_CARLO])
def test_sensitivities_that_contradict_the_model_are_refused(budget):
    inputs = [
        ["name", "value", "u", "Sensitivity coefficient"],
        ["gauge", 0, 0.012, 1],
        ["room", 0, 0.8, 0.00625],
    ]
    with pytest.raises(InputError, match=r"room is 0\.00625, but the model makes it 1"):
        budget("y = gauge + room", inputs, "u")
    for model in (None, "gauge - room/160"):
        assert budget(model, inputs, "u") == approx(0.013, rel=0.003)


@pytest.mark.parametrize("typed", [(0.5, -2.5), (1, -1), (1, 1)])
def test_sensitivities_may_be_a_products_exponents(typed):
    inputs = [["name", "value", "u_rel", "ci"], ["m", 10, 0.03, typed[0]], ["V", 2, 0.04, typed[1]]]
    assert GUM_BUDGET("m/V", inputs, "u") == approx(0.25)


def test_a_budget_as_the_guides_print_it():
    inputs = [
        ["Quantity Xi", "Estimate xi", "u(xi)", "Distribution", "ci", "ui(y)", "vi or veff"],
        ["mS", "10 000,005 g", "22,5 mg", "normal", "1,0", "22,5 mg", ">500"],
        ["δmD", "0,000 g", "8,95 mg", "rectangular", "1,0", "8,95 mg", "∞"],
        ["δm", "0,020 g", "14,4 mg", "normal", "1,0", "14,4 mg", "–"],
    ]
    expected = [10000.025, math.hypot(22.5, 8.95, 14.4) / 1000, 500]
    for model in (None, "mS + δmD + δm"):
        assert [GUM_BUDGET(model, inputs, key) for key in ("value", "u", "dof:mS")] == approx(
            expected
        )
    with pytest.raises(InputError, match="looks like a summary"):
        GUM_BUDGET(None, [*inputs, ["mX", "10 000,025 g", "28,1 mg"]], "u")
    with pytest.raises(InputError, match="not a number"):
        GUM_BUDGET(None, [*inputs, ["δB", 0, ">10"]], "u")


def test_a_description_can_name_the_sources():
    assert GUM_BUDGET(None, [["No.", "Description", "u"], [1, "a b", 3], [2, "c", 4]], "u:a b") == 3


@pytest.mark.parametrize(
    ("divisor", "kind"),
    [("√3", "rectangular"), (1.73, "rectangular"), (2.449, "triangular"), (2, "normal")],
)
def test_the_divisor_of_a_half_width_names_its_distribution(divisor, kind):
    sources = [["name", "half_width", "divisor"], ["a", 3, divisor]]
    assert GUM_BUDGET("", sources, "distribution:a") == kind


def test_limits_over_root_three_are_a_rectangle_but_a_plain_figure_may_be_a_mean():
    limits = [["name", "lower", "upper", "divisor"], ["a", -3, 3, "√3"]]
    assert GUM_BUDGET("", limits, "U_rectangular", None, 0.95) == approx(0.95 * 3)
    plain = [["name", "Value ±", "divisor"], ["a", 3, "√3"]]
    assert "a counts as normal" in GUM_BUDGET("", plain, "notes")
