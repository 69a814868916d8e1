"""A declared function as an xlwings UDF, for the add-in's wrappers and for xlwings' own."""

import inspect
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import xlwings
from xlwings.conversion import Accessor, Pipeline

from core.errors import InputError
from xlfuncs.cells.declaration import WorksheetFunction
from xlfuncs.cells.values import CellError, Rows, Value
from xlfuncs.hosts.calls import Refusal, answer_as_typed
from xlfuncs.hosts.excel import automation, book, percentages, ranges
from xlfuncs.hosts.excel.names import ORIGIN
from xlfuncs.hosts.excel.reasons import Origin, Reasons


class AsGiven(Accessor):  # type: ignore[misc]
    """Hands over a value or Range untouched. xlwings' converters lose errors and digits."""

    @classmethod
    def reader(cls, options: object) -> Any:
        return Pipeline().append_stage(cls._unwrap)

    @staticmethod
    def _unwrap(context: Any) -> None:
        if context.range is not None:
            context.value = (context.range.api._oleobj_,)  # as XlfPlace sends it


def as_udf(
    function: WorksheetFunction, reasons: Reasons, arguments: Sequence[str], **options: object
) -> Callable[..., Rows]:
    """The names of the `arguments`, and xlwings.func's `options`, are for Import Functions."""

    def udf(origin: Sequence[Any] | None = None, *given: Any) -> Rows:
        if origin and len(origin) > 1:
            place = Origin(*origin)
            rows = _call(function, place, place.formula, given, reasons)
        else:
            rows = _call(function, None, _formula_of(origin, given), given, reasons)
        automation.release()
        return rows

    # The origin comes first, so that an add-in built before an argument was added still works.
    names = [ORIGIN, *arguments]
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    signature = inspect.Signature([inspect.Parameter(name, kind, default=None) for name in names])
    vars(udf)["__signature__"] = signature
    udf.__name__ = udf.__qualname__ = function.name
    udf.__doc__ = function.summary
    udf.__annotations__ = {}  # xlwings would take them for converters

    xlwings.arg(ORIGIN, AsGiven, vba="Array(Application.Caller)")(udf)
    for name, parameter in zip(names[1:], function.parameters, strict=True):
        xlwings.arg(name, AsGiven, doc=parameter.help)(udf)
    xlwings.ret("raw")(udf)
    xlwings.func(**options)(udf)
    return udf


def _formula_of(caller: Sequence[Any] | None, given: Sequence[Any]) -> str:
    """xlwings' wrappers send only the calling cells, which are asked if a number came bare."""
    cells = ranges.unpacked(caller).content if float in map(type, given) else None
    if isinstance(cells, automation.Automation):
        with suppress(automation.AutomationError):  # a protected sheet can hide its formulas
            return str(ranges.rows_of(cells.Formula)[0][0])
    return ""


def _call(
    function: WorksheetFunction,
    origin: Origin | None,
    formula: str,
    given: Sequence[Any],
    reasons: Reasons,
) -> Rows:
    """Always rows, which xlwings reduces to one value. Without an origin, the wrapper is theirs."""
    result: Value | Rows | Refusal
    try:
        cells = _cells(function, given, reasons)
        result = answer_as_typed(function, cells, percentages.typed(formula, function.name, cells))
    except InputError as refusal:
        result = Refusal("#VALUE!", str(refusal))
    except Exception as fault:
        result = Refusal(
            "#VALUE!",
            f"Excel did not hand over the cells ({type(fault).__name__}: {fault}). "
            "Press Ctrl+Alt+F9 to recalculate.",
        )
    if isinstance(result, Refusal):
        if origin is None:
            return [[f"{result.code} xlfuncs: {result.reason}"]]
        inherited = any(isinstance(ranges.cell_of(raw), CellError) for raw in given)
        reasons.refused(origin, function.name, result, inherited)
        return [[ranges.ERROR_NUMBERS[result.code]]]  # XlfAnswer makes any integer an error value
    if origin is not None:
        reasons.answered(origin, function.name)
    if not isinstance(result, list):
        return [[_for_excel(result)]]
    return [[_for_excel(cell) for cell in row] for row in result]


def _cells(function: WorksheetFunction, given: Sequence[Any], reasons: Reasons) -> list[object]:
    pairs = list(enumerate(zip(function.parameters, map(ranges.unpacked, given), strict=False)))
    places = {
        i: content
        for i, (p, (content, _)) in pairs
        if p.is_reference and isinstance(content, automation.Automation)
    }
    blank = ranges.Argument(None)
    cells = ranges.read_arguments([(p.name, blank if i in places else a) for i, (p, a) in pairs])
    for i, reference in zip(places, book.references(list(places.values()), reasons), strict=True):
        cells[i] = reference
    return [*cells, *given[len(cells) :]]


def _for_excel(value: Value) -> Value:
    return float(value) if isinstance(value, int) and not isinstance(value, bool) else value
