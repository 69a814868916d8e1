"""A percentage that is typed in a formula reaches the function as one."""

import pytest

from tests.hosts.typed_percentages import ANSWERED, CELLS, MIXED, NAMES, REFUSED, TWINS, band
from tests.workbooks import by_xlsxwriter
from xlfuncs.cells.values import CellError
from xlfuncs.hosts.embedded import read_workbook, recalculate


def result_and_reason(formula):
    def fill(book, sheet):
        for each in (sheet, book.add_worksheet("Other")):
            for cell, (value, code) in CELLS.items():
                each.write(cell, value, book.add_format({"num_format": code}))
        for name, meaning in NAMES.items():
            book.define_name(name, meaning)
        sheet.write_row("D1", [f"={formula}", "=XLFUNCS_WHY(D1)"])

    results = recalculate(read_workbook(by_xlsxwriter(fill)))
    return results.value("S", 1, 4), results.value("S", 1, 5)


@pytest.mark.parametrize("formula", ANSWERED)
def test_what_is_on_one_scale_is_answered(formula):
    assert result_and_reason(formula) == (ANSWERED[formula], "")


@pytest.mark.parametrize(
    ("formula", "reason"), [*REFUSED.items(), (TWINS, MIXED), (f"{band('B2')}+{band('B1')}", MIXED)]
)
def test_a_percentage_beside_a_plain_number_is_refused(formula, reason):
    result, why = result_and_reason(formula)
    assert result == CellError("#VALUE!")
    assert reason in why
