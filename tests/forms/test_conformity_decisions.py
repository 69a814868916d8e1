import math

import pytest
from pytest import approx
from scipy import stats

from tests.forms import duplicates
from tests.forms.editing import OpenForm, random_edits
from tests.workbooks import LETTUCE

VERDICTS = ("Pass", "Conditional pass", "Conditional fail", "Fail")


@pytest.fixture
def form(calc):
    return OpenForm(calc, "conformity-decisions")


def new_result(rng):
    odd = rng.choice(["<0.5", "<50", ">80", "n.d."])
    return [f"S{rng.randrange(10**5)}", odd if rng.random() < 0.15 else round(rng.gauss(48, 4), 1)]


def judged(result, limit, band, u, dof):
    """ILAC G8's four-way statement against an upper limit, with the probability of conforming."""
    if result == "":
        return ["No result", " "]
    if isinstance(result, str):
        return [
            {
                "<0.5": "Pass",
                "<50": "Pass" if limit - band >= 50 else "No result: the bound does not decide it",
                ">80": "Fail",
                "n.d.": "No result: not a number",
            }[result],
            " ",
        ]
    verdict = VERDICTS[sum(result > limit + way * band for way in (-1, 0, 1))]
    return [verdict, approx(stats.t.cdf((limit - result) / u, dof), abs=1e-9)]


def assert_decides(form, results, u, dof=math.inf):
    rows, limit = results.rows(), form["Upper_limit"]
    band = u * stats.t.ppf(0.95, dof)
    expected = [judged(row.inputs[1], limit, band, u, dof) for row in rows]
    assert form["Acceptance_upper"] == approx(limit - band)
    for line, row, (verdict, _) in zip(form.listed(), rows, expected, strict=True):
        sample, result = row.inputs
        assert (line[0], line[3]) == (sample or f"row {row.number}", verdict)
        assert line[2] == result if isinstance(result, str) else float(line[2]) == result
    (counts,) = (
        row[0]
        for row in form.printed()
        if "esults" in row[0] and row[0][-1] == "." and "without" not in row[0]
    )
    for verdict in VERDICTS:
        count = sum(found == verdict for found, _ in expected)
        assert (f". {verdict}: {count}." in counts) == (count > 0)
    missing = sum(found.startswith("No result") for found, _ in expected)
    assert form.says(f"without a decision: {missing} of {len(rows)}") == (missing > 0)
    return results.check_answers(expected)


def test_random_edits(form):
    results, compared = form.list("Result_list", new_result), []
    form.fill(Upper_limit=50, u_analysis=1.5, Rule="four-way")

    def change_the_rule(results, rng):
        form.fill(Upper_limit=rng.randint(46, 55), u_analysis=rng.choice([0.8, 1.3]))

    def check():
        compared.append(assert_decides(form, results, form["u_analysis"]))

    random_edits(form, [results], 4, check, more=[change_the_rule])
    assert sum(compared) > 100


def test_random_edits_of_the_duplicate_study(form):
    results, study = form.list("Result_list"), form.list("Duplicates", duplicates.new_target)
    results.paste([["A", 45], ["B", 49], ["C", 51], ["D", 58]])
    form.fill(Upper_limit=50, Rule="four-way", Replicates=2)
    form.fill(Guard_band_from="duplicate study", Estimator="classical")
    compared = []

    def check():
        rows = [row.inputs[1:] for row in study.rows()]
        if len(rows) < 2:
            results.check_answers([["No result", " "]] * 4)
            assert form.says("sheet Duplicates")
        elif not any("" in row for row in rows):
            right = duplicates.study(rows, "classical")
            compared.append(assert_decides(form, results, right.u(2), right.dof(2)))

    random_edits(form, [study], 5, check)
    assert len(compared) > 8


def decisions(form, count):
    return [verdict for (verdict,) in form["Decisions"][:count]]


def test_a_study_s_degrees_of_freedom_reach_the_printed_risk(form):
    form.list("Duplicates").paste(LETTUCE[1:])
    form.fill(Upper_limit=4500, Guard_band_from="duplicate study", Estimator="classical")
    right = duplicates.study([row[1:] for row in LETTUCE[1:]], "classical")
    assert form["Band_width"] == approx(right.u() * stats.t.ppf(0.95, right.dof()))
    assert form.says("at most 5 %") and form.says(f"{right.dof():.1f} degrees of freedom")
    form["Guard_band_multiplier"] = 1.645
    assert form.says(f"at most {math.ceil(1000 * stats.t.sf(1.645, right.dof())) / 10} %")


def test_percent_signs(form):
    results = form.list("Result_list")
    for row, text in enumerate(["0.62%", "0.3%", "0.62", "<0.1 %"]):
        form.do("type", results.area(row, 1, 1, 1), text)
    form.fill(Upper_limit=0.5, u_analysis=0.01, Unit="%")
    assert decisions(form, 4) == ["Fail", "Pass", "Fail", "Pass"]
    form["Upper_limit"] = "0.5%"
    assert decisions(form, 4) == ["Fail", "Pass", "Fail", "Pass"]
    form["u_analysis"] = "5%"
    assert "absolute or relative" in form.notice("Decisions")
    assert decisions(form, 4) == ["No result"] * 4
    form["Basis"] = "relative"
    assert form["Acceptance_upper"] == approx(0.5 * (1 - 0.05 * stats.norm.ppf(0.95)))
    form.fill(Unit="mg/kg", Basis=None)
    assert "The upper limit is typed with %" in form.notice("Report")
    form.fill(Upper_limit=None, Lower_limit=0.5)
    assert form["Acceptance_lower"] == approx(0.5 * (1 + 0.05 * stats.norm.ppf(0.95)))
    unread = "No result: typed with %, unlike the unit"
    assert decisions(form, 4) == [unread, unread, "Pass", unread]


def test_a_listed_property_after_iso_4259(form):
    form.list("Result_list").paste([[8.6], [8.7]] * 500, column=1)
    form.fill(Listed_property="diesel: sulfur", Guard_band_from="ISO 4259")
    assert decisions(form, 1000) == ["Pass", "Fail"] * 500
    assert form.says("at most 8.678 mg/kg. The guard band follows ISO 4259 at 95 % confidence.")
    assert form.says("Results 1 to 30 of 1000 (page 1 of 34)")
    form["Upper_limit"] = 9
    assert form.says("typed limits and a listed property")


def test_an_own_property_whose_r_differs_at_its_two_limits(form):
    listed = form.list("Specification_list")
    listed.paste([["viscosity", "mm²/s", 2, 11, "", "0.02*x", 0.22]], listed.used())
    form.list("Result_list").paste(
        [[1.976], [1.977], [11.129], [11.13], [11 - 0.22 / 2.8]], column=1
    )
    form.fill(Listed_property="viscosity", Guard_band_from="ISO 4259", Rule="rejection")
    assert decisions(form, 4) == ["Fail", "Pass", "Pass", "Fail"]
    assert form["Probabilities"][4] == [approx(stats.norm.cdf(1))]
    listed.paste([["viscosity", "mm²/s", 2, 4.5]], listed.used())
    assert form.says("exactly once")


def test_the_simple_rule_needs_no_uncertainty(form):
    form.list("Result_list").paste([[10], [10.01]], column=1)
    form["Upper_limit"] = 10
    assert form.says("type the u of one analysis")
    form["Rule"] = "simple"
    assert decisions(form, 3) == ["Pass", "Fail", ""]
    assert form["Probabilities"][0] == [" "]


def test_other_rules_and_the_global_risk(form):
    form.list("Result_list").paste([[8.2], [9.7], ["<1"], [10.3], [11]], column=1)
    form.fill(Upper_limit=10, u_analysis=0.31, Show_other_rules="yes")
    assert form["Rules_compared"][0][1:] == approx([0.95, 0.31 * stats.norm.ppf(0.95), 1, 3])
    form.fill(Process_mean=8.2, Process_SD=1.15, Rule="simple")
    both = stats.multivariate_normal([8.2, 8.2], [[1.15**2] * 2, [1.15**2, 1.15**2 + 0.31**2]])
    accepted = stats.norm.cdf(10, 8.2, math.hypot(1.15, 0.31))
    assert form["Risks"][2] == approx([100 * (accepted - both.cdf([10, 10])), 0.1], rel=1e-3)


def test_the_example_gives_what_its_sheet_says(form):
    rows = [row for row in form.calc["Example!A2:B40"] if row[0].startswith("Example ")]
    form.list("Result_list").paste(rows)
    form.fill(Upper_limit=10, u_analysis=0.26, u_sampling=0.17)
    assert form.says("Results: 17. Pass: 14. Fail: 3.") and form.says("are the example's")


def test_rows_that_are_no_samples_are_pointed_out(form):
    form.fill(Upper_limit=50, u_analysis=1.5)
    results, samples = form.list("Result_list"), [[f"S{i}", 40 + i] for i in range(4)]
    results.paste([*samples, ["Mean", 41.5], ["Limit", 50], ["Blank", 0.1], ["QC 25", 25]])
    for sheet in ("Decisions", "Report"):
        assert 'counted as samples: "Mean", "Limit", "Blank" and "QC 25".' in form.notice(sheet)
    results.replace([*samples, ["Pressure tank 2", 44]])
    assert '"Pressure tank 2"' in form.notice("Decisions") and form.notice("Report") == ""
    for labels in ([f"LD-{i}" for i in range(9)], list("KLMNOPQRS"), ["N1", "s2", 84, ""]):
        results.replace([[label, 44] for label in labels])
        assert form.notice("Decisions") == ""
