"""A percentage that is typed in a formula reaches the function as one."""

import pytest

from tests.examples import example_cells
from tests.hosts.libreoffice.support import VALUE, Calc, need_libreoffice
from tests.hosts.typed_percentages import ANSWERED, CELLS, MIXED, NAMES, PLAIN, REFUSED, TWINS, band
from xlfuncs.cells.values import Percentage
from xlfuncs.functions import catalogue
from xlfuncs.hosts.calls import answer
from xlfuncs.hosts.libreoffice.worker import PROBABILITIES

# Calc passes on the cell itself from these, where Excel passes its value.
ONLY_HERE = {band("+B1"): MIXED, band("IFERROR(B1,1)"): MIXED, band("IFNA(B1,1)"): MIXED}


def load(calc, cells):
    calc.load({**CELLS, **{f"Other!{at}": cell for at, cell in CELLS.items()}, **cells}, NAMES)


@pytest.mark.parametrize("formula", ANSWERED)
def test_what_is_on_one_scale_is_answered(calc, formula):
    load(calc, {"D1": f"={formula}"})
    assert calc["D1"] == ANSWERED[formula]


@pytest.mark.parametrize(("formula", "reason"), (REFUSED | ONLY_HERE).items())
def test_a_percentage_beside_a_plain_number_is_refused(calc, formula, reason):
    load(calc, {"D1": f"={formula}".replace("IFNA", "_xlfn.IFNA")})
    assert calc["D1"] == VALUE
    assert reason in calc.why("D1")


def test_in_an_array_formula_and_in_a_name(calc):
    cells = {
        "D1:D2": "{=CONFORMITY(B3:B4,,0.5%,0.05%)}",
        "E1:E2": "{=CONFORMITY(B3:B4*1,,50,5%)}",
        "F1": "=limit",
    }
    calc.load(CELLS | cells, {"limit": f"={band('5%')}"})
    assert calc["D1:E2"] == [["Pass", VALUE], ["Fail", VALUE]]
    assert calc["F1"] == VALUE
    assert "guard_band is a percentage" in calc.why("E1")
    assert MIXED in calc.why("F1")


def test_twins_in_two_cells_each_get_their_own_answer(calc):
    calc.load({"D1": [[f"={band(u)}"] for u in ("0.05", "5%", "0.05", "5%")]})
    assert calc.column("D1:D4") == [pytest.approx(PLAIN), VALUE] * 2


def test_calls_that_cannot_be_told_apart_are_refused(calc):
    load(calc, {"D1": f"={TWINS}", "D2": f"=A1+{band('0.05')}"})
    assert calc.column("D1:D2") == [VALUE, VALUE]
    assert MIXED in calc.why("D1")
    assert "cannot be told" in calc.why("D2")


def test_the_reason_takes_a_named_constant_as_the_call_did(calc):
    load(calc, {"D1": '=GUARD_BAND("",50,constant,"uper")'})
    assert "uper" in calc.why("D1")


def test_an_edit_is_followed_although_the_data_changed_meanwhile(calc):
    calc.load({"A1": 40})
    for u, expected in [("0.05", pytest.approx(PLAIN)), ("5%", VALUE)] * 2:
        calc["A1"] = 50
        calc["D1"] = f'=GUARD_BAND("";A1;{u};"upper")'
        assert calc["D1"] == expected
        calc["A1"] = 40
        calc["D1"] = "=A1"


def test_a_formula_typed_in_german(tmp_path):
    need_libreoffice()
    calc = Calc(tmp_path, locale="de-DE")
    try:
        calc.load({})
        for cell, upper in (("A1", "50"), ("A2", "50 %")):
            text = f'=GUARD_BAND(-0,5 %;{upper};0,5 %;"lower";;;;;;2)'
            calc.run("cells(cell).FormulaLocal = text", cell=cell, text=text)
        assert calc.column("A1:A2") == [VALUE, pytest.approx(-0.005 + 2 * 0.005)]
        assert "lower is a percentage and upper is not" in calc.why("A1")
    finally:
        calc.stop()


@pytest.mark.parametrize(
    ("formula", "searches"),
    [
        ("GY_FE(A1,A2,A2)", 0),
        ("TYPE_B(A1,A3,A4,95%)", 0),
        ("GY_FE(A1,2,50)", 0),
        ("GY_MASS(A1,2,5%)", 1),
    ],
)
def test_an_edit_of_data_has_the_formulas_searched_only_for_a_fraction(calc, formula, searches):
    calc.load({"A1": [[200], [2], ["normal"]], "D1": [[f"={formula}"]] * 3})
    searched = """
        import sys
        from unittest import mock
        bridge = sys.modules["xlfuncs_bridge.cells"]
        with mock.patch.object(bridge, "entries", wraps=bridge.entries) as entries:
            cells("A1").Value = 300
            cells("D1:D3").getDataArray()
        result = entries.call_count
    """
    assert calc.run(searched) == searches
    assert isinstance(calc["D3"], float)


@pytest.mark.parametrize(
    ("function", "position"),
    [
        pytest.param(function, position, id=f"{function.name}-{parameter.name}")
        for function in catalogue().values()
        for position, parameter in enumerate(function.parameters)
        if parameter.name in PROBABILITIES
    ],
)
def test_a_probability_means_the_same_as_a_percentage(function, position):
    cells = [*example_cells(function), *[None] * len(function.parameters)]
    before, after = cells[:position], cells[position + 1 : len(function.parameters)]
    number = cells[position] or function.parameters[position].default or 0.95
    plain, typed = (answer(function, [*before, x, *after]) for x in (number, Percentage(number)))
    assert plain == typed
