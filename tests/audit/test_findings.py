"""What a finding says: its kind, and its effect against figures worked out here."""

import math

import pytest

from tests.audit.generated.drafts import Fault, cell, found
from tests.audit.styles.reading import drafted, styles
from tests.command_line import xlfuncs
from xlfuncs.audit import audit_book, audit_file
from xlfuncs.audit.checks import examples
from xlfuncs.audit.report.wording import verdict
from xlfuncs.hosts.embedded import read_workbook, recalculate

TABLE = f"\n[Sheet1]{examples.TABLE}"
TABLE_U = math.sqrt(0.09 + 0.27 + 0.24)
GRID = f"\n[Sheet1]{examples.GRID}"
GRID_U = math.hypot(0.03, 0.04, 0.04)


def edited(text, **edits):
    draft = drafted(text)
    draft.cells |= {cell(address): content for address, content in edits.items()}
    return draft


@pytest.mark.parametrize(
    ("text", "address", "content", "kind", "with_fault"),
    [
        (TABLE, "E3", 0.4, "typed_over", math.sqrt(0.09 + 0.16 + 0.24)),
        (TABLE, "F5", "=SUM(F2:F3)", "missing_term", 0.6),
        (TABLE, "F2", "=E2", "missing_square", 0.9),
        (TABLE, "E5", "=F5", "missing_root", 0.6),
        (TABLE, "D4", "=SQRT(3)", "wrong_divisor", math.sqrt(0.09 + 0.27 + 0.48)),
        (TABLE, "E4", "=B3/D4", "wrong_formula", math.sqrt(0.09 + 0.27 + 0.135)),
        (TABLE, "B2", "0.6", "number_as_text", TABLE_U),
        (GRID, "E3", "=B3+C2", "wrong_step", math.hypot(0.03, 0.02, 0.04)),
        (GRID, "E3", "=B3", "missing_step", 0.05),
        (GRID, "F2", "=B2+C2", "wrong_input", math.hypot(0.03, 0.04, 0.07)),
        (GRID, "F5", "=F2*F3+F4+1", "model_differs", math.hypot(0.03, 0.04, 1.04)),
        (GRID, "B7", "=SQRT(SUMSQ(E6:F6))", "missing_term", math.hypot(0.04, 0.04)),
    ],
)
def test_kind_and_effect(text, address, content, kind, with_fault):
    [finding] = edited(text, **{address: content}).audit().findings
    assert (finding.place.address, finding.kind) == (address, kind)
    assert finding.effect.with_fault == pytest.approx(with_fault)
    assert finding.effect.corrected == pytest.approx(TABLE_U if text == TABLE else GRID_U)


def test_two_faults_are_each_measured_alone_and_the_larger_comes_first():
    total, step = edited(GRID, E3="=B3+C2", B7="=SQRT(SUMSQ(D6:E6))").audit().findings
    assert step.effect.with_fault == pytest.approx(math.hypot(0.03, 0.02, 0.04))
    assert total.effect.with_fault == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("text", "edits"),
    [
        (GRID, {"C3": 0}),
        (GRID, {"B2": 0}),
        (TABLE, {"C2": "normal, k = 1", "D2": None, "E2": "=B2"}),
    ],
)
def test_zeros_and_ones_are_no_faults(text, edits):
    assert edited(text, **edits).audit().findings == []


def test_text_is_found_behind_a_switch():
    draft = edited(GRID, C3="0,02", E3="=B3+IF(A3=E1,C3,0)")
    assert found(draft.audit()) == {cell("C3"): "number_as_text"}


def test_a_deleted_cell_is_named():
    assert found(edited(TABLE, B3="=#REF!").audit()) == {cell("B3"): "error_value"}


def test_a_sensitivity_is_held_against_the_model():
    draft = styles("*/derivatives_by_hand")["derivatives_by_hand"]
    [finding] = draft.planted(draft.faults[0]).audit().findings
    density = 4 * 48.213 / (math.pi * 1.502**2 * 3.498)
    u = density * math.hypot(0.002 / 48.213, 2 * 0.001 / 1.502, 0.002 / 3.498)
    assert finding.kind == "wrong_sensitivity"
    assert finding.effect.corrected == pytest.approx(u)


def test_a_squared_input_needs_its_weight_in_a_relative_budget():
    text = """
    | x | u | u/x
    m | 48.2 | 0.02 | =C2/B2
    d | 1.5 | 0.003 | "
    h | 3.5 | 0.004 | "
    density | =B2/B3^2/B4 | =B5*D5 | =SQRT(SUMSQ(D2:D4))"""
    [finding] = drafted(f"[Sheet1]{text}").audit().findings
    assert (finding.place.address, finding.kind) == ("D3", "wrong_sensitivity")
    assert finding.effect.corrected == pytest.approx(math.hypot(0.02 / 48.2, 0.004, 0.004 / 3.5))


def test_a_stale_result_gives_the_stored_and_the_fresh_uncertainty():
    stale = drafted(TABLE).planted(Fault("", cell("E2"), {cell("B2"): 1.0}, stale=True))
    [finding] = stale.audit().findings
    assert (finding.place.address, finding.kind) == ("E2", "stale_value")
    assert finding.effect.with_fault == pytest.approx(TABLE_U)
    assert finding.effect.corrected == pytest.approx(math.sqrt(0.25 + 0.27 + 0.24))


def test_only_plain_arithmetic_is_called_stale():
    draft = edited(TABLE, E6="=E5*TINV(0.05,9)")
    report = draft.planted(Fault("", cell("E6"), {}, stale=True)).audit()
    assert report.findings == []
    assert any("1 of 11 formulas" in note for note in report.not_checked)


def test_results_stored_with_ten_digits_are_not_stale():
    draft = edited(GRID, B2="=2000/3")
    fresh = recalculate(read_workbook(draft.saved()))
    content = draft._by_xlsxwriter(lambda at: float(f"{fresh.value(*at):.10g}"))
    assert audit_book(read_workbook(content)).findings == []


def test_an_unexplained_result_is_in_the_headline():
    report = edited(GRID, B7="=1.3*SQRT(SUMSQ(D6:F6))").audit()
    assert report.budgets[0].recomputed == pytest.approx(GRID_U)
    assert "did not reproduce Sheet1!B7" in verdict(report)


def test_a_covariance_term_is_no_mystery():
    report = edited(GRID, B7="=SQRT(SUMSQ(D6:F6)+2*0.5*D6*E6)").audit()
    assert report.budgets[0].in_sheet == pytest.approx(math.sqrt(GRID_U**2 + 0.03 * 0.04))
    assert verdict(report) == "No findings; 1 budget recognised, none recomputed from a model."


def test_duplicate_analyses_are_not_a_grid():
    text = """
    Sampling uncertainty
    7.55 | 7.55 | 7.49 | 7.64
    =(A2+B2)/2 | =(C2+D2)/2 | =(A3+B3)/2 | =ABS(A3-B3)
    =D3/1.128 | =SQRT(A4^2+0.2^2)"""
    report = drafted(f"[Sheet1]{text}").audit()
    assert report.findings == []
    assert "Kragten grid" not in [budget.kind for budget in report.budgets]


def test_the_thermometer_sheet_of_the_kragten_paper(tmp_path):
    xlfuncs("templates", tmp_path, "--only", "legacy-crosscheck")
    report = audit_file(tmp_path / "legacy-crosscheck.xlsx")
    value, step = report.findings
    assert (value.kind, step.kind) == ("wrong_value", "wrong_step")
    assert "50.073" in value.message
    assert "stepped by 0.001, not by its uncertainty 0.0007" in step.message
    assert step.effect.with_fault == pytest.approx(0.00908075, abs=5e-9)  # as printed
    # The model is a sum, so the right step replaces one square by another.
    corrected = math.sqrt(0.00908075**2 - 0.001**2 + 0.0007**2)
    assert step.effect.corrected == pytest.approx(corrected, abs=1e-8)
