"""XLFUNCS_WHY and MODEL_OF, which read the workbook's formulas."""

import pytest
import xlsxwriter

from tests.hosts.libreoffice.support import VALUE

INPUTS = [["a", 3, 0.3], ["b", 4, 0.4]]


def test_each_cell_has_its_own_reason(calc):
    calc.load(
        {
            "A1": [[-1, "=GY_FE(200,A1*2,50)"], [-2, "=ROUND(GY_FE(200,A2*2,50),3)"]],
            "C1": [["=XLFUNCS_WHY(B1)"], ["=XLFUNCS_WHY(B2)"]],
        }
    )
    first, second = calc.column("C1:C2")
    assert "size_mm" in first and "2" in first and "4" in second
    calc["A1"] = -3
    assert "6" in calc["C1"]
    calc["A1"] = 3
    assert calc["C1"] == ""


def test_the_reason_for_an_array_a_name_and_a_nested_call(calc):
    calc.load(
        {
            "Data!A1": INPUTS,
            "A1:B2": '{=KRAGTEN("a*c",inputs)}',
            "C1": '=GY_MASS(200,1,GY_FE(200,1,"heavy"))',
        },
        {"inputs": "=Data!$A$1:$C$2"},
    )
    assert '"c"' in calc.why("B2").replace("'", '"')
    assert calc.why("C1").startswith("sample_g")


@pytest.mark.parametrize("formula", ["=1/0", '=IF(B1="",NA(),GY_FE(200,B1,50))', '="a"+1'])
def test_an_error_that_is_not_ours(calc, formula):
    calc.load({"A1": formula})
    assert "not from an xlfuncs function" in calc.why("A1")


def test_a_budget_for_a_calculation_across_sheets_and_names(calc):
    calc.load(
        {
            "A1": INPUTS,
            "Step one!A1": "=SUM(Sheet1!B1,0)*factor",
            "Step one!A2": "=INDEX({1,2;3,4},1,1)+ERF(0)",
            "E1": "=('Step one'!A1+B2*2)/2*'Step one'!A2",
            "F1": '=KRAGTEN(MODEL_OF(E1,B1:B2),A1:C2,"u")',
        },
        {"factor": "=2"},
    )
    assert calc["F1"] == pytest.approx(0.5)
    calc["Step one!A1"] = "=$Sheet1.B1*0"
    assert calc["F1"] == pytest.approx(0.4)


def test_scattered_inputs_are_gathered_by_links(calc):
    calc.load(
        {
            "A1": [["a", "=H1", 0.3], ["b", "=J5", 0.4]],
            "E1": "=H1+J5",
            "F1": '=KRAGTEN(MODEL_OF(E1,B1:B2),A1:C2,"u")',
            "H1": 3,
            "J5": 4,
        }
    )
    assert calc["F1"] == pytest.approx(0.5)


def test_a_calculation_through_a_table(calc):
    with xlsxwriter.Workbook(path := calc.new_path()) as book:
        sheet = book.add_worksheet()
        columns = [{"header": header} for header in ("name", "value", "u")]
        sheet.add_table("A1:C3", {"name": "Masses", "data": INPUTS, "columns": columns})
        sheet.write("E1", "=SUM(Masses[value])")
        sheet.write("F1", '=KRAGTEN(MODEL_OF(E1,B2:B3),Masses[],"u")')
    calc.open(path)
    assert calc["F1"] == pytest.approx(0.5)


def test_the_reasons_around_model_of(calc):
    calc.load(
        {
            "A1": INPUTS,
            "E1": "=B1+B2",
            "F1": '=KRAGTEN(MODEL_OF(E1,B1:B2),A1:C2,"nonsense")',
            "F2": "=KRAGTEN(MODEL_OF(3,B1:B2),A1:C2)",
            "F3": "=MODEL_OF(E1,(B1,B2))",
        }
    )
    assert calc.column("F1:F2") == [VALUE, VALUE]
    assert "nonsense" in calc.why("F1")
    assert calc.why("F2").startswith("output_cell must point")
    assert "one rectangle" in calc.why("F3")


def test_a_key_without_quotes_or_out_of_place_and_the_address_of_a_bad_cell(calc):
    formulas = ["=GRUBBS_TEST(B4:B6,mean)", '=GUARD_BAND(10,1,"upper")', '=GRUBBS_TEST(B4:B7,"n")']
    rows = [[formula, f"=XLFUNCS_WHY(D{row})"] for row, formula in enumerate(formulas, 1)]
    calc.load({"B4": [[1], [2], [4], ["lost"]], "D1": rows})
    unquoted, misplaced, located = calc.column("E1:E3")
    assert 'type "mean"' in unquoted
    assert "A key is argument 4" in misplaced
    assert located.endswith("See cell B7.")


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ('=KRAGTEN("a*b";A1:C2;U)', 'type "u" or "U"'),
        ("=PRECISION_STUDY(A1:C2;s_R)", 'type "s_r" or "s_R"'),
        ("=ROBUST_ANOVA(A1:C2;U_measurement_pct)", 'type "U_measurement_pct"'),
        ('=KRAGTEN(m/V;A1:C2;"u")', "The model is text, so it needs quotes"),
        ('=KRAGTEN("a*b";A1:C2;"value";"mg/l")', "Move it to unit (argument 8)"),
        ('=GUARD_BAND(;50;5%;"upper";"relative")', "Move it to basis (argument 11)"),
        ('=GUARD_BAND(;10;0;26;"upper")', "decimal comma"),
    ],
)
def test_text_without_quotes_or_out_of_place(calc, typed, advice):
    calc.load({"A1": INPUTS})
    calc["E1"] = typed
    assert advice in calc.why("E1")
