import math

import pytest
from pytest import approx
from scipy import stats

import xlfuncs
from tests.forms import duplicates
from tests.forms.editing import OpenForm, random_edits
from tests.workbooks import LETTUCE


@pytest.fixture
def form(calc):
    return OpenForm(calc, "duplicate-study")


@pytest.mark.parametrize(("estimator", "seed"), [("robust", 1), ("classical", 2)])
def test_random_edits(form, estimator, seed):
    data, compared = form.list("Duplicates", duplicates.new_target), []
    form["Estimator"] = estimator

    def check():
        rows = data.rows()
        complete = [row.inputs[1:] for row in rows if "" not in row.inputs[1:]]
        if form["Stopped"]:
            assert len(complete) < 3, form.notice("Data")
            assert form["U_measurement"] == "No result"
            assert form.says(form.notice("Report")) and form.says("No result")
            data.check_answers([["No result"]] * len(rows))
            return
        # Which targets are outlying is tested elsewhere. Here it matters where the flags stand.
        flags = xlfuncs.DUPLICATE_OUTLIERS([LETTUCE[0], *(r.inputs for r in rows)], stat="flags")
        flags = [*flags[1:], *[[""]] * len(rows)][: len(rows)]
        data.check_answers(flags)
        assert [(*line[:5], line[5].strip()) for line in form.listed()] == [
            (
                row.inputs[0] or f"row {row.number}",
                *("" if x == "" else f"{x:.2f}" for x in row.inputs[1:]),
                flag,
            )
            for row, (flag,) in zip(rows, flags, strict=True)
        ]
        if form["Design"] == "balanced" and (estimator == "robust" or len(complete) == len(rows)):
            right = duplicates.study(complete, estimator)
            assert form["Estimates"][0][1:] == approx([right.sampling, right.analysis, right.u()])
            assert form["U_measurement"] == approx(2 * right.u())
            assert form["U_measurement_pct"] == approx(200 * right.u() / right.mean)
            assert form.says(f"U = {2 * right.u():.2f}") or form.says(f"U = {2 * right.u():.1f},")
            compared.append(right)

    random_edits(form, [data], seed, check)
    assert len(compared) > 8


def test_student_s_k_and_what_k_2_covers(form):
    form.list("Duplicates").paste(LETTUCE[1:])
    form["Estimator"] = "classical"
    right = duplicates.study([row[1:] for row in LETTUCE[1:]], "classical")
    covered = 100 * (2 * stats.t.cdf(2, right.dof()) - 1)
    assert form["Coverage_pct"] == approx(covered)
    assert form.says(f"k = 2, which covers about {covered:.0f} %")
    assert "type t as the coverage factor" in form.notice("Data")
    form["Coverage_factor"] = "t"
    k = stats.t.ppf(0.975, right.dof())
    assert form["U_measurement"] == approx(k * right.u())
    assert form.says(f"k = {k:.2f}, which covers about 95 %")
    assert "type t" not in form.notice("Data")


def test_a_routine_result_with_an_outside_u(form):
    form.list("Duplicates").paste(LETTUCE[1:])
    right = duplicates.study([row[1:] for row in LETTUCE[1:]], "robust")
    form["Replicates"] = 2
    assert form["u_routine"] == approx(right.u(2))
    form.fill(Replicates=None, u_analysis="5%")
    assert form["u_routine"] == approx(math.hypot(right.sampling, 0.05 * right.mean))
    form["Unit"] = "% m/m"
    assert form["u_routine"] == "No result" and form.says("absolute or relative")


def test_the_simplified_design_as_text_and_a_result_that_is_no_number(form):
    data = form.list("Duplicates")
    data.paste([["A", "1,5", "", "1,7"], ["B", "2,5", "", "2,3"], ["C", "3,1", "", "3,3"]])
    assert form["Estimates"][0][1:] == ["n/a", "n/a", approx(0.02**0.5)]
    data.replace([*LETTUCE[1:3], ["C", 5708, "<0.5", 4061, 3782], *LETTUCE[4:]])
    marked = [row.inputs[0] for row in data.rows() if "a number" in row.answers[0]]
    assert marked == ["C"]
    assert form["U_measurement"] == "No result" and form.says("<0.5")


def test_a_target_that_is_left_out_is_pointed_out(form):
    data = form.list("Duplicates")
    data.paste(LETTUCE[1:])
    assert "targets" not in form.notice("Data")
    form.do("type", data.area(3, 1, 2, 1), "")
    assert "Only 7 targets are used" in form.notice("Data")
    assert "fewer than 8 targets" in form.notice("Data")


def test_only_a_row_with_an_entry_that_is_no_number_is_asked_about_it(form):
    data = form.list("Duplicates")
    as_text = [[label, *(f"{x},5" for x in results)] for label, *results in LETTUCE[1:]]
    data.paste([*as_text, ["Mean", "4350,1", "-4371.2", "", 4100.5]])
    assert "Mean" in form.notice("Data")
    data.check_answers([["No result"]] * 9)
    data.paste([["n.d."]], 2, 2)
    assert [row.inputs[0] for row in data.rows() if "a number" in row.answers[0]] == ["C"]
