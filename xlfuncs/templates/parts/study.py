"""The list of a duplicate study, as the forms take it."""

from collections.abc import Sequence

from xlfuncs.functions.duplicates.examples import LETTUCE
from xlfuncs.templates.kit import Column, Form, List, Pane, Row, call
from xlfuncs.templates.kit.blocks import Formula

RESULTS = ("S1A1", "S1A2", "S2A1", "S2A2")
COLUMNS = (Column("Target", text=True), *map(Column, RESULTS))
ESTIMATORS = {"robust": "ROBUST_ANOVA", "classical": "CLASSICAL_ANOVA", "range": "RANGE_STATS"}
EXAMPLE = [[f"Example {label}", *results] for label, *results in LETTUCE[1:]]
STUDY_WIDTHS = [22, *[11] * 4, 26]
HOW_TO_FILL = (
    "Paste a row for each target, eight or more. S is the sample and A the analysis. Leave S2A2 "
    "empty for the unbalanced design, and S1A2 too for the simplified one."
)


def study_list(form: Form, pane: Pane, answers: Sequence[Column] = ()) -> List:
    pane.text(HOW_TO_FILL, "note")
    study = List(form, pane, "Duplicates", COLUMNS, answers, size=300, example=EXAMPLE)
    for heading in RESULTS[::2]:  # a long export has its results in the second of these
        study.refuse_percentages(heading)
    labels, first, last = (f"INDEX({study},0,{c})" for c in (1, 2, 5))
    # Numbers that count 1, 2, 3 are labels whatever their size.
    like_results = (
        f"=AND(COUNT({labels})={study.count},COUNT({last})=0,{study.count}>2,"
        f"AVERAGE({labels})>=MIN({first}),AVERAGE({labels})<=MAX({first}),"
        f"MAX({labels})-MIN({labels})+1<>{study.count})"
    )
    form.stop(
        call("IFERROR", like_results, False),
        f"The column Target on the sheet {study.sheet.name} seems to hold results. Paste results "
        "that have no labels under S1A1. If these numbers are labels, put a letter before one.",
    )
    return study


def is_estimator(cell: object, *others: str) -> str:
    """A test, to go inside a formula, that the cell names an estimator or one of `others`."""
    tests = ",".join(f'{cell}="{name}"' for name in (*others, *ESTIMATORS))
    return f"OR({tests})"


def by_estimator(estimator: object, study: List, stat: object, k: object = None) -> Formula:
    """One call, to the function of the estimator that this cell names."""
    robust, classical, ranges = (
        call(function, study, stat, *([] if k is None else [k])) for function in ESTIMATORS.values()
    )
    other = call("IF", f'={estimator}="classical"', classical, ranges)
    return call("IF", f'={estimator}="robust"', robust, other)


def results_of(row: Row) -> str:
    """The row's four results, as arguments."""
    return ",".join(row[heading][1:] for heading in RESULTS)
