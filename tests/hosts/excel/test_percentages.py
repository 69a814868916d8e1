"""A number shown as a percentage reaches the function as one, by every route."""

import pytest
from pyopenvba.apps.excel import Range

from tests.hosts.excel import com
from tests.hosts.excel.simulator import Excel
from tests.hosts.excel.test_every_function import imported_functions
from tests.hosts.typed_percentages import ANSWERED, CELLS, MIXED, NAMES, REFUSED, TWINS, band
from xlfuncs.cells.values import Percentage


@pytest.fixture(params=["add-in", "xlwings"])
def excel(request):
    return Excel(imported_functions() if request.param == "xlwings" else None)


@pytest.fixture
def received(excel, monkeypatch):
    """The cells that a function gets for a range."""
    com.windows_xlwings()
    calls = []
    monkeypatch.setattr("xlfuncs.hosts.calls.answer", lambda _, given: calls.append(given) or 0)

    def cells_of(place):
        excel.calculate(f"=TYPE_A({place})", "BA900")
        cells = calls[-1][0]
        return cells if isinstance(cells, list | tuple) else [[cells]]

    return cells_of


def marks(rows):
    return {
        (r, c): cell
        for r, row in enumerate(rows)
        for c, cell in enumerate(row)
        if type(cell) is Percentage
    }


@pytest.mark.parametrize(
    ("cells", "down", "across"), [("B2:D5", 0, 0), ("A1:F9", 1, 1), ("B:D", 1, 0), ("2:5", 0, 1)]
)
def test_only_the_numbers_in_percent_cells_are_marked(excel, received, cells, down, across):
    excel.put("B2", [["m", 1, 2], ["V", 3, 4], ["P", 5, 6], ["R", 7, 8]])
    excel.put("D2", [["u"], [0.05], [None]], "0.0%")
    excel.put("C5", 0.25, "0%;[Red]-0%")
    excel.put("D5", 8, '0.0" %"')
    excel.put("C2", 1, "0\\%")
    expected = {(1, 2): 0.05, (2, 2): 6, (3, 1): 0.25}
    assert marks(received(cells)) == {(r + down, c + across): v for (r, c), v in expected.items()}


@pytest.mark.parametrize(("code", "kind"), [("0%", Percentage), ('0"%"', float), ("0.00", float)])
def test_a_single_cell(excel, received, code, kind):
    excel.put("C3", 0.05, code)
    ((cell,),) = received("C3")
    assert (cell, type(cell)) == (0.05, kind)


def test_alternating_formats(excel, received):
    for row in range(1, 41):
        excel.put(f"A{row}", row, "0%" if row % 2 else "0.0")
    assert list(marks(received("A1:A40")).values()) == list(range(1, 41, 2))


def test_a_long_column_costs_a_few_questions(excel, received, monkeypatch):
    excel.put("A1", [["result", "u"], [1, 0.05]])
    excel.put("A12000", [[2, 0.07]])
    excel.range("B2:B12000").vba_set("NumberFormat", "0%")
    member, asked = Range._vba_members["numberformat"], []
    monkeypatch.setattr(member, "getter", lambda c, get=member.getter: asked.append(c) or get(c))
    assert marks(received("A:B")) == {(1, 1): 0.05, (11999, 1): 0.07}
    assert len(asked) < 35


@pytest.fixture
def filled(excel):
    sheets = excel.application.vba_get("Worksheets")
    sheets.vba_get("Add", [], {"after": excel.sheet(1).sheet}).vba_set("Name", "Other")
    for cell, (value, code) in CELLS.items():
        excel.put(cell, value, code)
        excel.put(f"Other!{cell}", value, code)
    for name, meaning in NAMES.items():
        excel.application.vba_get("ActiveWorkbook").vba_get("Names").vba_get("Add", [name, meaning])
    return excel


def reason(excel, formula):
    """Under xlwings' wrappers a refusal is text."""
    shown = excel.calculate(f"={formula}")
    assert str(shown).startswith("#VALUE!")
    return excel.why()


@pytest.mark.parametrize("formula", ANSWERED)
def test_what_is_typed_on_one_scale_is_answered(filled, formula):
    assert filled.calculate(f"={formula}") == ANSWERED[formula]


@pytest.mark.parametrize("excel", ["add-in"], indirect=True)
@pytest.mark.parametrize("formula", REFUSED)
def test_a_typed_percentage_beside_a_plain_number_is_refused(filled, formula):
    assert REFUSED[formula] in reason(filled, formula)


def test_in_an_array_formula(filled):
    filled.range("D1:D2").vba_set("FormulaArray", "=CONFORMITY(B3:B4,,0.5%,0.05%)")
    assert filled.shown("D1:D2") == [["Pass"], ["Fail"]]


def test_the_reason_is_given_by_either_route(excel):
    assert MIXED in reason(excel, band("5%"))


@pytest.mark.parametrize("excel", ["add-in"], indirect=True)
def test_calls_that_cannot_be_told_apart_are_refused(excel):
    assert "cannot be told" in reason(excel, TWINS)


@pytest.mark.parametrize(
    ("excel", "arguments", "reads"),
    [("add-in", "200,2,5%", 0), ("xlwings", "200,2,5%", 1), ("xlwings", "B2,B2,B1", 0)],
    indirect=["excel"],
)
def test_the_formula_is_read_over_com_at_most_once(filled, arguments, reads):
    assert isinstance(filled.calculate(f"=GY_MASS({arguments})"), float)
    assert [name for name, _ in filled.com_calls].count("Formula") == reads
