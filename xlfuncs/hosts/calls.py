"""What every spreadsheet host does with a call: no exception may reach the spreadsheet."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from core.errors import InputError, NoAnswerError
from xlfuncs.cells.declaration import WorksheetFunction
from xlfuncs.cells.results import MOST_ROWS
from xlfuncs.cells.values import Percentage, Rows, Value


@dataclass(frozen=True)
class Refusal:
    """The error value to show, and the reason that XLFUNCS_WHY gives for it."""

    code: str
    reason: str


IN_DOUBT = Refusal(
    "#VALUE!",
    "A number is typed with % in one call and not in a like call, and it cannot be told which of "
    "them this is. Put the percentage in a cell, and point to that.",
)


def answer(
    function: WorksheetFunction, cells: Sequence[object], most_rows: int | None = MOST_ROWS
) -> Value | Rows | Refusal:
    """Call with a host's cells: None for a blank or skipped argument, CellError for an error."""
    if len(cells) > len(function.parameters):
        return Refusal("#VALUE!", f"Too many arguments. The function is {function.usage}.")
    try:
        result = function(*cells)
    except NoAnswerError as refusal:
        return Refusal("#NUM!", str(refusal))
    except InputError as refusal:
        return Refusal("#VALUE!", str(refusal))
    except MemoryError:
        return Refusal("#NUM!", "There is not enough memory. Use a smaller range or fewer trials.")
    except Exception as fault:
        return Refusal(
            "#VALUE!",
            f"A fault in xlfuncs, not in your data ({type(fault).__name__}: {fault}). "
            f"Please report it, with the arguments of {function.name}.",
        )
    if most_rows and isinstance(result, list) and len(result) > most_rows:
        return Refusal(
            "#VALUE!",
            f"The result has {len(result):,} rows, and the limit is {most_rows:,}. "
            "Split the data over several formulas.",
        )
    return result


def answer_as_typed(
    function: WorksheetFunction, cells: Sequence[object], readings: Collection[Collection[int]]
) -> Value | Rows | Refusal:
    """A host passes a typed 5% as 0.05. `readings` has the positions of the typed percentages, for
    each call that this one could be. They must all lead to one answer.
    """

    def marked(typed: Collection[int]) -> list[object]:
        return [
            Percentage(cell) if i in typed and isinstance(cell, float | int) else cell
            for i, cell in enumerate(cells)
        ]

    first, *others = (answer(function, marked(typed)) for typed in readings or [()])
    return first if all(other == first for other in others) else IN_DOUBT
