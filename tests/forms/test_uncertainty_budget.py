import math
import random

import GTC
import pytest
from pytest import approx

from tests.forms import budgets
from tests.forms.budgets import row
from tests.forms.editing import OpenForm, random_edits


@pytest.fixture
def form(calc):
    return OpenForm(calc, "uncertainty-budget")


def enter(form, model, rows, **fields):
    lines = [*model.splitlines(), *[""] * 5][:5]
    form.do("put", form.do("area", "Model"), [[line] for line in lines])
    form.list("Input_list").replace(rows)
    form.fill(Analyte="Lead", Method="In house", **fields)


def assert_shows(form, inputs, result, quantities):
    lines = budgets.answers(result, quantities)
    inputs.check_answers([approx(x) for x in line] for line in lines)
    expanded = budgets.expanded(result)
    figures = form["Value"], form["Standard_u"], form["Expanded_U"]
    assert figures == approx((result.x, result.u, expanded))
    assert [(line[0].partition(",")[0], line[-1]) for line in form.listed()] == [
        (x.label, f"{line[3]:.1f}") for x, line in zip(quantities, lines, strict=True)
    ]
    decimals = 1 - math.floor(math.log10(float(f"{expanded:.2g}")))
    assert form.says(f" ± {round(expanded, decimals):.{max(decimals, 0)}f})")


def assert_withheld(form, inputs):
    assert form["Expanded_U"] == form["Statement"].strip() == "No result"
    assert form.notice("Report") and form.says("No result")
    inputs.check_answers([["No result"] * 4] * len(inputs.rows()))


def complete_rows(form, inputs):
    """Clear the rows that an edit has left without a sound uncertainty, as a user would."""
    if not form.history[-1].startswith(("undo", "filter")):
        for found in inputs.rows():
            if budgets.quantity(found.inputs) is None:
                form.do("command", "ClearContents", inputs.area(found.number - inputs.header - 2))


def test_random_edits_with_a_model(form):
    """The model is a product of some inputs and a sum of others. It is retyped as they change."""
    inputs, named, compared = form.list("Input_list", budgets.new_input), [], []
    enter(form, "", [])

    def compare():
        quantities = [budgets.quantity(found.inputs) for found in inputs.rows()]
        by_name = {x.label: x for x in quantities if x is not None}
        sound = named and len(by_name) == len(quantities) and by_name.keys() >= set(named)
        if form["Stopped"]:
            assert not sound or "change" in form.history[-1], form.notice("Report")
            assert_withheld(form, inputs)
        elif sound:
            result = math.prod(map(by_name.get, named[:2])) + sum(map(by_name.get, named[2:]))
            assert_shows(form, inputs, result, quantities)
            compared.append(result)

    def check():
        if not form.history:
            return
        compare()
        if not form.history[-1].startswith(("undo", "filter")):
            complete_rows(form, inputs)
            named[:] = [found.inputs[0] for found in inputs.rows()]
            model = " + ".join([" * ".join(named[:2]), *named[2:]])
            form.do("put", form.do("area", "Model"), [[f"y = {model}"], *[[""]] * 4])
            compare()

    random_edits(form, [inputs], 3, check)
    assert len(compared) > 12


def test_random_edits_with_no_model(form):
    inputs, compared = form.list("Input_list", budgets.new_source), []
    enter(form, "", [], Propagation="Kragten")

    def check():
        rows = [found.inputs for found in inputs.rows()]
        quantities = list(map(budgets.quantity, rows))
        sound = rows and all(x is not None for x in quantities)
        if form["Stopped"]:
            assert not sound or "change" in form.history[-1], form.notice("Report")
            assert_withheld(form, inputs)
            if rows:
                complete_rows(form, inputs)
        elif sound:
            result = sum((cells[12] or 1) * x for cells, x in zip(rows, quantities, strict=True))
            assert_shows(form, inputs, result, quantities)
            compared.append(result)

    random_edits(form, [inputs], 4, check)
    assert len(compared) > 8


def test_random_edits_of_correlations_and_points(form):
    count = 30
    rows = [row(f"x_{i}", 10 + i, u=0.1 + i / 100) for i in range(count)]
    enter(form, "y = x_0 * x_1 + " + " + ".join(cells[0] for cells in rows[2:]), rows)
    unused = [(i, j) for i in range(count) for j in range(i)]

    def new_pair(rng):
        i, j = unused.pop(rng.randrange(len(unused)))
        return [f"x_{i}", f"x_{j}", round(rng.uniform(-0.1, 0.1), 3)]

    def new_point(rng):
        changes = rng.randrange(1, 100), round(rng.uniform(0.1, 1), 2)
        return [f"P{rng.randrange(10**6)}", *changes, "", "", "", ""]

    pairs, points, compared = form.list("Pair_list", new_pair), form.list("Points", new_point), []
    form.do("put", points.area(-1, 1, 1, 2), [["x_0", "u:x_1"]])

    def result(listed, x_0="", u_1=""):
        changed = [row("x_0", x_0 or 10, u=0.1), row("x_1", 11, u=u_1 or 0.11), *rows[2:]]
        xs = {cells[0]: budgets.quantity(cells, independent=False) for cells in changed}
        for first, second, r in listed:
            GTC.set_correlation(r, xs[first], xs[second])
        first, second, *others = xs.values()
        return first * second + sum(others)

    def check():
        listed = [found.inputs for found in pairs.rows()]
        distinct = {frozenset(pair[:2]) for pair in listed if pair[0] != pair[1]}
        if form["Stopped"]:
            assert len(distinct) < len(listed) or any("" in pair for pair in listed)
            points.check_answers([["No result"] * 5] * len(points.rows()))
            pairs.replace([])
            return
        assert form["Standard_u"] == approx(result(listed).u)
        each = [result(listed, *found.inputs[1:3]) for found in points.rows()]
        points.check_answers(
            [approx(y.x), approx(y.u), "∞", approx(2), approx(2 * y.u)] for y in each
        )
        printed = [float(line[-1]) for line in form.listed("Points_report")]
        assert printed == [float(f"{2 * y.u:.2g}") for y in each]
        compared.append((len(listed), len(each)))

    points.paste([new_point(random.Random(i)) for i in range(4)])
    random_edits(form, [pairs, points], 5, check)
    assert sum(bool(n and m) for n, m in compared) > 8


def test_it_opens_with_the_cadmium_standard_of_the_eurachem_guide(form):
    assert form.says("c = (1002.7 ± 1.7) mg/l, with k = 2 for a coverage probability of 95.45 %")
    assert form.says("This is the example") and form.says("not checked by Monte Carlo")
    assert [share for (share,) in form["Shares"][:2]] == approx([35.8, 0.5], abs=0.05)
    form.list("Input_list").paste([row("t", 20, u=1)], 5)
    assert "Rows of the example are left" in form.notice("Report") and not form["Stopped"]
    form.do("command", "ClearContents", form.do("area", "Model"))
    assert "Rows of the example are left" in form.notice("Report") and form["Stopped"]
    form.list("Input_list").replace([row("t", 20, u=1)])
    assert "still the example's" in form.notice("Report")


def test_the_simulation_runs_only_when_asked_and_warns_only_of_an_inadequate_budget(form):
    def calls_for_an_edit(value):
        before = form.calc.calls()
        form.list("Input_list").paste([[value]], 0, 2)
        form.calc.run("for sheet in book.Sheets: sheet.queryFormulaCells(4)")
        return form.calc.calls() - before

    form.fill(Trials=100_000, Analyte="Cd", Method="In house")
    calls_for_an_edit(100.3)
    quiet = calls_for_an_edit(100.4)
    assert quiet <= 12 and form["Adequate"] == " "
    form["Simulate"] = "yes"
    assert form["Adequate"] == "yes" and "Monte Carlo" not in form.notice("Report")
    assert calls_for_an_edit(100.28) > quiet
    assert float(form["Compared"][1][1]) == approx(0.835, abs=0.006)

    model = "\n".join(line for (line,) in form["Example_model"])
    enter(form, model, form["Example_rows"], Unit="nm", Coverage=99)
    assert form.says("l = (50000838 ± 92) nm, with k = 2.92 for a coverage probability of 99 %")
    assert form["Adequate"] == "no" and "too small" in form.notice("Report")


def test_a_calibration_laboratory_s_budget_with_a_dominant_rectangle(form):
    """EA-4/02, example S9: a hand-held multimeter, with u = 0.030 V and k = 1.65."""
    rows = [
        row("Calibrator", U=0.002, divisor=2, sensitivity=-1),
        row("Resolution", lower=-0.05, upper=0.05, distribution="rectangular"),
        row("Calibrator's drift", half_width=0.011, distribution="rectangular", sensitivity=-1),
    ]
    enter(form, "", rows, Unit="V", Coverage="95%")
    assert form["Standard_u"] == approx(0.030, abs=5e-4)
    assert form["Coverage_factor"] == approx(1.96, abs=5e-3)
    # The guide takes the rest as nothing. With it the shape is a trapezoid.
    assert form["k_rectangular"] == approx(
        (0.061 - math.sqrt(0.2 * 0.05 * 0.011)) / 0.02957, abs=0.01
    )
    assert form.says("dominates") and not form.says("k_rectangular")
    form["Fixed_k"] = "rectangular"
    assert form["Expanded_U"] == approx(form["k_rectangular"] * form["Standard_u"])
    form.fill(Fixed_k=2, Digits=1)
    assert form.says("U = 0.06 V, with k = 2 for a coverage probability of 95.45 %")
    form.fill(Fixed_k=1.4, Round_up="yes")
    assert form.says("U = 0.05 V, with k = 1.4 ")


def test_units_are_converted_only_when_asked(form):
    rows = [row("m", 0.5, unit="g", u="2 mg"), row("V", 250, unit="ml", u_rel=0.003)]
    enter(form, "w = m / 2\nc = m / V", rows, Unit="mg/l")
    assert form["Value"] == approx(0.002)
    form["Convert_units"] = "yes"
    assert (form["Value"], form["Standard_u"]) == approx((2000, 10))
    form.fill(Reported="w")
    assert form["Stopped"]
    form["Unit"] = "mg"
    assert form.says("w = (250.0 ± 2.0) mg") and form.notice("Report") == ""
    form.list("Input_list").paste([["Mg"]], 0, 3)
    assert form["Value"] == "No result" and "Mg" in form.notice("Report")


def test_a_result_that_conversion_would_change_is_warned_of(form):
    def warned():
        assert not form["Stopped"], form.notice("Report")
        return [form.notice(sheet) for sheet in ("Budget", "Report", "Points report")]

    rows = [row("m", 9.5429, unit="mg", u=0.004), row("V", 100, unit="ml", u=0.03)]
    enter(form, "m / V", rows, Unit="mg/l")
    form["Analyte"] = "Cadmium in a standard solution"  # another warning, which must come second
    for notice in warned():
        assert notice.startswith("THE RESULT MAY BE WRONG") and "it is 95.429 mg/l" in notice
        assert "Set Convert units to yes on the sheet Settings" in notice
    form.fill(Analyte="Lead", Convert_units="yes")
    assert form["Value"] == approx(95.429) and not any(warned())
    form.fill(Convert_units="no", Unit="g/l")
    assert not any(warned())
    enter(form, "1000 * m / V", rows, Unit="mg/l")
    assert form["Value"] == approx(95.429) and not any(warned())
    for unit in ("mg/l", "%"):
        enter(form, "m / V", [row("m", 9.5, u=0.1), row("V", 100, u=0.1)], Unit=unit)
        assert not any(warned())
    enter(form, "m / V", [row("m", "9.5 mg", u=0.1), row("V", "100 ml", u=0.1)], Unit="mg/l")
    assert all(warned())
    # Only u differs, and only the value.
    enter(form, "", [row("Drift", unit="mg", u=3), row("Noise", unit="mg", u=4)], Unit="g")
    assert "u = 0.0050" in warned()[0]
    enter(form, "y = t", [row("t", 20, unit="°C", u=0.1)], Unit="K")
    assert "293.15 K" in warned()[0]


def test_a_refusal_about_units_names_the_setting(form):
    rows = [row("a", 1, unit="l", u=0.1), row("b", 50, unit="ml", u=1)]
    for model, convert, cure in (("a + b", "no", "yes"), ("a + b / 1000", "yes", "no")):
        enter(form, model, rows, Unit="l", Convert_units=convert)
        notice = form.notice("Report")
        assert f"set Convert units to {cure} on the sheet Settings" in notice
        assert "argument" not in notice and "AutoCorrect" not in notice


@pytest.mark.parametrize("column", ["u", "u_rel"])
def test_sources_typed_with_a_percent_sign_are_not_reported_as_fractions(form, column):
    enter(form, "", [row("Precision"), row("Bias")], Unit="%")
    inputs = form.list("Input_list")
    for number, typed in enumerate(("3%", "4%")):
        form.do("type", inputs.area(number, 1, budgets.HEADINGS.index(column), 1), typed)
    assert_withheld(form, inputs)
    assert "Convert units" in form.notice("Report")
    form["Convert_units"] = "yes"
    assert form.says("U = 10 %, with k = 2 ")


@pytest.mark.parametrize(
    ("model", "reason"),
    [("x/V", '"V" is not defined'), ("ROUND(x, 0)", "rounds an uncertain quantity")],
)
def test_with_no_sound_result_the_report_gives_the_reason(form, model, reason):
    enter(form, model, [row("x", 1.2, u=0.1)])
    assert_withheld(form, form.list("Input_list"))
    assert reason in form.notice("Report")


def test_lines_of_the_model_are_inserted_and_deleted_but_never_left_out(form):
    sheet, top, *_ = form.do("area", "Model")

    def whole_row(number):
        return [sheet, number, 0, number, 16383]

    form.do("command", "InsertRowsBefore", whole_row(top + 2))
    form.do("put", [sheet, top + 2, 1, top + 2, 1], [["d = c / 10"]])
    assert form["Value"] == approx(100.27, abs=0.005)
    form.do("command", "DeleteRows", whole_row(top + 2))
    assert form["Value"] == approx(1002.7, abs=0.05)
    for outside in (top + 5, top):
        form.do("command", "InsertRowsBefore", whole_row(outside))
        assert "a row was added outside" in form.notice("Report")
        form.do("command", "Undo")
        assert not form["Stopped"]


def test_an_input_that_links_to_repeated_readings_follows_them(form):
    readings = form.list("Reading_list")
    readings.paste([[10.1], [10.3], [10.2], [10.4]])
    enter(form, "y = 2 * x", [row("x", 0)])
    for column, source in ((2, 1), (4, 2), (10, 3)):
        form.do("type", form.list("Input_list").area(0, 1, column, 1), f"=INDEX(Means;1;{source})")
    assert (form["Value"], form["Effective_dof"]) == approx((20.5, 3))
    form.do("command", "DeleteRows", readings.whole_rows(3))
    assert (form["Value"], form["Standard_u"]) == approx((20.4, 0.2 / math.sqrt(3)))


def test_a_model_typed_at_the_keyboard_is_right_or_blames_autocorrect(window):
    form = OpenForm(window, "uncertainty-budget")
    enter(form, "", [row(name, value, u=0.1) for name, value in {"m": 2, "M": 3, "V": 5}.items()])
    for typed, value in {
        "y = m*M*V": 30,
        "y = M - m - V": -4,
        "m * V": None,
        "y = 1/2 * m * M": None,
        "y = m--M": None,
        "v = m * M": None,
    }.items():
        window.go_to("$Budget.B3")
        window.screen.type(f"{typed}\n")
        window.wait_for("result = book.CurrentSelection.RangeAddress.StartRow == 3")
        if value is None:
            assert form["Value"] == "No result" and "AutoCorrect" in form.notice("Budget"), typed
        else:
            assert form["Value"] == value, typed


def test_a_typed_name_is_not_completed_to_a_label_of_the_sheet(window):
    form = OpenForm(window, "uncertainty-budget")
    enter(form, "", [row("x", 1, u=0.1)])
    inputs = form.list("Input_list")
    window.go_to(f"$Budget.A{inputs.header + 3}")
    window.screen.type("m\nn\nu\nV\n")
    window.wait_for(f"result = book.CurrentSelection.RangeAddress.StartRow == {inputs.header + 6}")
    assert [line.inputs[0] for line in inputs.rows()] == ["x", "m", "n", "u", "V"]


def test_a_table_pasted_with_its_own_headings_in_another_order(form):
    enter(form, "y = a * b", [row("a", 1, u=1)], Unit="g")
    inputs = form.list("Input_list")
    table = [["name", "value", "u", "distribution"], ["a", 2, 0.1, "normal"], ["b", 3, 0.2, ""]]
    inputs.paste([[*line, *[""] * 12] for line in table], -1)
    assert form["Standard_u"] == approx(math.hypot(3 * 0.1, 2 * 0.2))
    assert [(line[0], *line[2:4]) for line in form.listed()] == [("a", "2", ""), ("b", "3", "")]
    form["Unit"] = "%"
    form.do("type", inputs.area(0, 1, 1, 1), "2%")
    assert_withheld(form, inputs)
    assert "100 times too small" in form.notice("Report")
