"""Cell, the installed add-in's VBA, xlwings' DLL, COM, pythonw.exe, and back."""

import pytest

from tests.examples import shows
from tests.hosts.excel.entering import ALL, enter_example, faulty_budget, texts_and_links
from tests.windows.computer import HOME
from tests.windows.real import Excel
from xlfuncs.cells.values import CellError

VALUE = CellError("#VALUE!")


def fe(size_mm):
    return pytest.approx((200 * (size_mm / 10) ** 3 / 50) ** 0.5, rel=1e-13)


@pytest.fixture(scope="module")
def running(computer, setup):
    setup.ensure_installed()
    with Excel(computer) as excel:
        yield excel


@pytest.fixture
def excel(running):
    running.application.workbooks_.books.clear()
    running.add_workbook()
    running.dialogs.clear()
    return running


@pytest.mark.parametrize("function", ALL, ids=lambda function: function.name)
def test_every_example(excel, function):
    result = excel.calculate(enter_example(excel, function))
    assert shows(result, function.example.shows), excel.why()


def test_a_refusal_is_an_error_value_with_its_reason(excel):
    assert excel.calculate("=GY_FE(200,,50)") == VALUE
    assert excel.why() == "size_mm is blank. Enter a number."
    assert excel.calculate("=GY_FE(1E+300,1E+100,1E-300)") == CellError("#NUM!")


def test_text_outside_the_code_page_survives_both_ways(excel):
    excel.put("A1", [["ρ", 2, 0.1], ["Ż", 3, 0.1]])
    assert excel.calculate('=KRAGTEN("ρ*Ż",A1:C2,"sensitivity:ρ")') == pytest.approx(3)
    assert excel.calculate('=KRAGTEN("σ*ρ",A1:C2)') == VALUE
    assert "σ" in excel.why()


@pytest.mark.parametrize("cells", ["A1:A2", "A:A"], ids=["read by VBA", "read over COM"])
def test_each_kind_of_cell_arrives_as_itself(excel, cells):
    excel.put("A1", [[0.123456789], [2]], "$0.00")
    assert excel.calculate(f"=GY_FE(200,{cells},50)") == [[fe(0.123456789)], [fe(2)]]
    for content, code, words in [
        (45413, "d-mmm", "2024-05-01"),
        (CellError("#N/A"), "General", "#N/A"),
        (True, "General", "TRUE"),
    ]:
        excel.put("A2", content, code)
        assert excel.shown("BA1") == VALUE
        assert words in excel.why()


@pytest.mark.parametrize("cells", ["A2", "A1:B2", "A:B", "5%"])
def test_a_percentage_arrives_as_one(excel, cells):
    excel.put("A1", [[1, 2], [None, 4]])
    excel.put("A2", 0.05, "0%")
    excel.calculate("=GY_FE(200,1,50)")
    python = excel.windows.server
    calls = "__import__('sys').modules['xlfuncs.hosts.calls']"
    echo = "lambda _, cells: str([type(c).__name__ for c in __import__('numpy').array(cells[0], object).flat])"  # noqa: E501
    python.evaluate(f"vars({calls}).update(kept={calls}.answer, answer={echo})")
    try:
        kinds = excel.calculate(f"=TYPE_A({cells})")
    finally:
        python.evaluate(f"vars({calls}).update(answer={calls}.kept)")
    whole = ["float", "float", "Percentage", "float"]
    assert kinds == str(["Percentage"] if cells in ("A2", "5%") else whole)


def test_model_of_reads_the_workbook_over_com_and_lets_go_of_it(excel):
    excel.workbook.add_sheet("Βήμα 2")
    excel.put("A1", [["m", 6, 0.1], ["V", 2, 0.1], ["c", "='Βήμα 2'!A1+1"]])
    excel.put("'Βήμα 2'!A1", "=Sheet1!B1/Sheet1!B2")
    found = excel.calculate('=KRAGTEN(MODEL_OF(B3,B1:B2),A1:C2,"sensitivity:m")')
    assert found == pytest.approx(1 / 2), excel.why()
    assert "Formula" in dict(excel.com_calls)
    assert excel.windows.agent.call("objects_held") == []  # else Excel could not end


def test_the_self_test_passes(excel):
    excel.press("xlfSelfTest")
    texts, _ = texts_and_links(excel.workbook.sheets_[:1])
    assert (excel.dialogs, "Passed" in texts, "FAILED" in texts) == ([], True, False)


def test_audit_this_workbook(excel, computer):
    wrong = faulty_budget(excel)
    vars(excel.workbook).update(name="Αβεβαιότητα.xlsx", path=str(HOME))
    excel.press("xlfAudit")
    assert excel.dialogs == []
    _, links = texts_and_links(excel.workbook.sheets_)
    original = HOME / "Αβεβαιότητα.xlsx"
    assert any(f"{original}#" in link and link.endswith(wrong) for link in links), links
    assert list(computer.file(HOME).rglob("xlfuncs-audit-*")) == []


def test_diagnose_finds_the_users_folders_through_the_garbled_environment(excel):
    excel.press("xlfDiagnose")
    lines, _ = texts_and_links(excel.workbook.sheets_)
    assert any(line.startswith(f"  ok   Add-in file: {HOME}") for line in lines), lines
    assert [line for line in lines if "FAIL" in line] == []


def test_python_starts_lean_is_replaced_when_ended_and_ends_with_excel(installed):
    with Excel(installed) as excel:
        assert excel.calculate("=GY_FE(200,1,50)") == fe(1)
        heavy = "{'pandas', 'scipy', 'pint', 'formualizer'} & set(__import__('sys').modules)"
        assert excel.windows.server.evaluate(heavy) == "set()"

        assert installed.agent.call("has_ended", first := excel.python_process, True)
        excel.press("xlfReconnect")
        assert excel.calculate("=GY_FE(200,2,50)") == fe(2)
        assert (second := excel.python_process) != first
    assert installed.agent.call("has_ended", second, False)
