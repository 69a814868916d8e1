"""XLFUNCS_WHY names the cell, and explains a key that lacks its quotes or is in the wrong place."""

import pytest

from tests.workbooks import LETTUCE, by_xlsxwriter
from xlfuncs import (
    COMPARE_ANOVA,
    CONFORMITY,
    GUARD_BAND,
    KRAGTEN,
    KRAGTEN_SHEET,
    REQUIRED_U,
    InputError,
)
from xlfuncs.functions import catalogue
from xlfuncs.hosts.embedded import read_workbook, recalculate


def why(formula, **cells):
    """The study stands in C11:G19, which is also named Study."""

    def fill(book, sheet):
        for row, results in enumerate(LETTUCE, 10):
            sheet.write_row(row, 2, results)
        book.define_name("Study", "=S!$C$11:$G$19")
        book.define_name("Key", "=S!$A$5")
        for at, value in {"A1": formula, "A2": "=XLFUNCS_WHY(A1)", "A5": "mean", **cells}.items():
            sheet.write(at, value)

    return recalculate(read_workbook(by_xlsxwriter(fill), "b.xlsx")).book.sheets["S"][2, 1].value


@pytest.mark.parametrize(
    ("formula", "cells", "ending"),
    [
        ('=ROBUST_ANOVA(C11:G19,"mean")', {"E14": "n.d."}, '(In the row "C".) See cell E14.'),
        ("=2*ROBUST_ANOVA(Study,Key)", {"G19": "<5"}, "See cell G19."),
        ('=ROBUST_ANOVA(C:G,"mean")', {"C20": "Mean", "D20": 4000}, "See sheet row 20."),
        ('=GRUBBS_TEST(D12:D19,"n")', {"D13": "lost"}, "See cell D13."),
        ('=GRUBBS_TEST(D12:G12,"n")', {"F12": "lost"}, "See cell F12."),
        ("=SUM(GY_FE(200,1,D12:D19))", {"D15": -1}, "See cell D15."),
    ],
)
def test_the_cell_is_named_by_its_address(formula, cells, ending):
    assert why(formula, **cells).endswith(ending)


@pytest.mark.parametrize(
    ("formula", "advice"),
    [
        ("=ROBUST_ANOVA(Study,s_sampling)", 'type "s_sampling".'),
        ("=COMPARE_ANOVA(Study,,s_sampling:robust)", 'type "s_sampling:robust".'),
        ('=KRAGTEN("m",C12:E12,u:m)', 'type "u:m".'),
        ("=CONFORMITY(D12,,4000,10,rejection)", 'type "rejection".'),
        ("=COMPARE_ANOVA(Study,recommended)", 'COMPARE_ANOVA(data, k, "recommended")'),
        ('=COMPARE_ANOVA(Study,"recommended")', 'COMPARE_ANOVA(data, k, "recommended")'),
    ],
)
def test_a_key_needs_its_quotes_and_its_place(formula, advice):
    assert advice in why(formula)


def test_a_misspelt_range_is_no_key():
    assert "quotes: type" not in why('=ROBUST_ANOVA(Stduy,"mean")')


@pytest.mark.parametrize(
    ("function", "arguments", "reason"),
    [
        (
            COMPARE_ANOVA,
            (LETTUCE, "U_sampling:robust"),
            r"place of k \(argument 2\). A key is argument 3",
        ),
        (COMPARE_ANOVA, (LETTUCE, [["notes"]]), "place of k"),
        (GUARD_BAND, (10, 0.5, "upper"), "place of u .*. A key is argument 4"),
        (CONFORMITY, ([8, 9], None, 10, 1, "n_fail"), "place of rule .*. A key is argument 7"),
        (CONFORMITY, ([8, 9], None, 10, 1, "acceptence"), "Did you mean acceptance"),
    ],
)
def test_a_key_in_the_place_of_another_argument(function, arguments, reason):
    with pytest.raises(InputError, match=reason):
        function(*arguments)


BUDGET = {"H1": "m", "I1": 9.5, "J1": 0.01, "H2": "V", "I2": 100, "J2": 0.1}


@pytest.mark.parametrize(
    ("formula", "advice"),
    [
        ('=KRAGTEN("m/V",H1:J2,u)', 'type "u" or "U". These are different figures'),
        ("=PRECISION_STUDY(Study,s_r)", 'type "s_r" or "s_R".'),
        ("=ROBUST_ANOVA(Study,u_measurement_pct)", 'type "U_measurement_pct".'),
        ("=ROBUST_ANOVA(Study,s_samplng)", 'Did you mean "s_sampling"'),
        ('=KRAGTEN(m/v,H1:J2,"u")', "The model is text, so it needs quotes"),
        ('=KRAGTEN(V1/V2,H1:J2,"u")', "The model is text, so it needs quotes"),
        ('=KRAGTEN(SQRT(m),H1:J2,"u")', "model (argument 1) has the name m"),
        ('=KRAGTEN("m/V",H1:J2,"u",,,,,mpa)', "needs quotes. Check its capitals"),
        ('=KRAGTEN("m/V",H1:J2,"u",,,,,mg/l)', "unit (argument 8) has the name mg"),
        ('=ROBUST_ANOVA(Stduy,"mean")', "data (argument 1) has the name Stduy"),
        ('=GUARD_BAND(,50,5%,"upper")', 'give "relative" as basis (argument 11).'),
        ('=GUARD_BAND(,50,5%,"upper","relative")', "rule (argument 5). Move it to basis (arg"),
        ('=GUARD_BAND(,50,0.05,"relative")', "Move it to basis (argument 11)."),
        ('=KRAGTEN("m/V",H1:J2,"value","mg/l")', "Move it to unit (argument 8)."),
        ('=KRAGTEN("m/V",H1:J2,"value","g/kg")', "or unit (argument 8), move it there."),
    ],
)
def test_the_cure_gives_the_real_key_and_the_position(formula, advice):
    assert advice in why(formula, **BUDGET)


@pytest.mark.parametrize("function", catalogue().values(), ids=catalogue())
def test_every_key_is_found_from_its_lower_case(function):
    for key in function.keys:
        assert key in function.keys_like(key.lower())


@pytest.mark.parametrize(
    "formula",
    [
        '=GUARD_BAND(,10,0,26,"upper")',
        '=GUARD_BAND(,10,5,0,26,"upper")',
        '=GUARD_BAND(,10,0,26,,"rejection")',
        "=GUARD_BAND(,10,0,26)",
        '=CONFORMITY(8,,10,0,5,"acceptance")',
    ],
)
def test_a_decimal_comma_is_not_cured_by_moving_the_key(formula):
    reason = why(formula)
    assert "decimal comma" in reason and "A key is" not in reason and "Move" not in reason


@pytest.mark.parametrize(
    ("model", "units", "cure"),
    [
        ("a + T", ("l", "ml"), "Use one unit"),
        ("a * SIN(T)", ("m", "°"), "as RADIANS does for degrees"),
        ("a * (1 - T)", ("g", "%"), "by 0.01 in the model"),
        ("a * 273.15 / T", ("l", "°C"), "Give it in K"),
    ],
)
def test_only_a_function_with_a_unit_is_told_to_give_one(model, units, cure):
    inputs = [["name", "value", "u", "unit"], ["a", 2, 0.1, units[0]], ["T", 25, 0.1, units[1]]]
    with pytest.raises(InputError, match=rf"{cure}, or .* the argument unit \(argument 8\)"):
        KRAGTEN(model, inputs)
    for function, more in ((KRAGTEN_SHEET, ()), (REQUIRED_U, ("a", 1))):
        with pytest.raises(InputError, match=rf"{cure}\.") as refusal:
            function(model, inputs, *more)
        assert "argument" not in str(refusal.value)


def test_a_unit_that_is_spelt_like_a_key_is_not_taken_for_one():
    with pytest.raises(InputError, match=r"^unit is U, which is"):
        KRAGTEN("m", [["name", "value", "u", "unit"], ["m", 2, 0.1, "g"]], "value", unit="U")
