"""Why a cell shows an error, found by calculating its formula again on the embedded engine.

Calc does not say which cell is calling, so a reason cannot be noted when the call is refused.
"""

from contextlib import suppress

from core.errors import InputError
from xlfuncs.cells.references import Area, Reference, SheetCell
from xlfuncs.cells.values import CellError, Value
from xlfuncs.functions import catalogue
from xlfuncs.hosts.calls import Refusal, answer
from xlfuncs.hosts.embedded import Place, StoredBook, recalculate
from xlfuncs.hosts.libreoffice.syntax import rebound, to_xlsx
from xlfuncs.hosts.libreoffice.workbook import Workbook, check_size
from xlfuncs.workbook import formulas
from xlfuncs.workbook.book import Array
from xlfuncs.workbook.formulas import Binary, Call, Name, Node, Ref
from xlfuncs.workbook.spelling import spell

_UNBOUND = (
    "Excel saved this formula as a link to its own add-in. Run the macro XlfuncsRelink, under "
    "Tools > Macros > Run Macro > My Macros > Standard > xlfuncs. Unprotect the sheet first."
)
_UNION = (
    "LibreOffice cannot pass several areas, such as (B2,B5), as one argument. Give one rectangle. "
    "For MODEL_OF, its cells may be links to the inputs, such as =B2 and =B5."
)
_UNKNOWN = (
    "The reason cannot be worked out from this formula. Put each calculated argument in a cell "
    "of its own, and point to these cells."
)
_DEEPEST_NAME = 10


class _Refused(Exception):
    pass


def reason_for(book: Workbook, cell: Area) -> str | None:
    for text, area in book.formulas(cell):
        if rebound(text, catalogue()) != text:
            return _UNBOUND
        try:
            return _reason(book, area, text, book.block(cell).rows[0][0])
        except _Refused as refusal:
            return str(refusal)
        except formulas.FormulaError:
            return _UNKNOWN
        except InputError as refusal:
            return str(refusal)
    return None


def _reason(book: Workbook, area: Area, text: str, shown: object) -> str | None:
    tree = _without_names(book, formulas.parse(to_xlsx(text), area.sheet))
    calls = [n for n in formulas.walk(tree) if isinstance(n, Call) and n.name in catalogue()]
    if shown == CellError("Err:504") and calls and ("~" in text or _has_union(calls)):
        return _UNION
    # A refusal is one of these. Any other error was made by Calc, or passed on by it.
    if not calls or shown not in (CellError("#VALUE!"), CellError("#NUM!")):
        return None
    tree = formulas.transform(tree, lambda node: _answered_here(book, _as_calc_passes(node)))
    for argument in (a for call in calls for a in call.arguments if isinstance(a, Ref)):
        check_size(argument.area)

    place = Place(*area[:3])
    scratch = StoredBook({area.sheet: {}}, counts_from_1904=book.epoch.year == 1904)
    for referred in {node.area for node in formulas.walk(tree) if isinstance(node, Ref)}:
        block = book.block(referred)
        scratch.sheets.setdefault(referred.sheet, {}).update({c[:2]: c for c in block.filled()})
        sheet, top, left = referred[:3]
        scratch.dates |= {Place(sheet, top + r, left + c) for r, c in block.dates}
        scratch.percentages |= {Place(sheet, top + r, left + c) for r, c in block.percentages}
    scratch.sheets[area.sheet][place[1:]] = SheetCell(*place[1:], None, f"={spell(tree)}")
    if text.startswith("{"):
        scratch.arrays[place] = Array(Area(*place, *place[1:]), spills=False)
    again = recalculate(scratch)
    unseen = any(
        isinstance(node, Call) and node.name in ("INDIRECT", "OFFSET")
        for node in formulas.walk(tree)
    )
    return _UNKNOWN if unseen or place in again.not_calculated else again.book.reason(*place)


def _has_union(calls: list[Call]) -> bool:
    arguments = (argument for call in calls for argument in call.arguments)
    return any(isinstance(a, Binary) and a.operator == "," for a in arguments)


def _without_names(book: Workbook, tree: Node, depth: int = 0) -> Node:
    def defined(node: Node) -> Node:
        if isinstance(node, Name) and depth < _DEEPEST_NAME:
            with suppress(formulas.FormulaError):
                if formula := book.defined_name(node.name, node.sheet):
                    meaning = _without_names(book, formulas.parse(formula, node.sheet), depth + 1)
                    typed = formulas.percentage(meaning)  # which a name passes as a plain number
                    return meaning if typed is None else formulas.Number(float(typed))
        return node

    return formulas.transform(tree, defined)


def _as_calc_passes(node: Node) -> Node:
    """Unlike Excel, Calc passes on the cell itself, with its format, from +A1 and IFERROR(A1,0)."""
    match node:
        case formulas.Unary("+", Ref() as cells):
            return cells
        case Call("IFERROR" | "IFNA" as name, (Ref() as cell, other)) if cell.is_cell:
            return Call("IF", (Call(name.replace("IF", "IS"), (cell,)), other, cell))
    return node


def _answered_here(book: Workbook, node: Node) -> Node:
    """A call that takes references needs the whole workbook: put its result in its place."""
    function = catalogue().get(node.name) if isinstance(node, Call) else None
    if not function or not any(parameter.is_reference for parameter in function.parameters):
        return node
    cells: list[object] = []
    for position, argument in enumerate(formulas.children(node)):
        wanted = function.parameters[position : position + 1]
        if isinstance(argument, Ref) and wanted and wanted[0].is_reference:
            cells.append(Reference(book, (argument.area,)))
        elif isinstance(argument, Ref):
            cells += book.arguments([book.block(argument.area)])
        else:
            cells.append(_constant(argument))
    result = answer(function, cells)
    if isinstance(result, Refusal):
        raise _Refused(result.reason)
    if isinstance(result, list):
        return formulas.Array(tuple(tuple(map(_literal, row)) for row in result))
    return _literal(result)


def _constant(node: Node) -> object:
    match node:
        case formulas.Number(value) | formulas.Text(value) | formulas.Logical(value):
            return value
        case formulas.Array(rows):
            return [list(map(_constant, row)) for row in rows]
        case formulas.Omitted():
            return None
    raise _Refused(_UNKNOWN)


def _literal(value: Value) -> Node:
    return formulas.Text(value) if isinstance(value, str) else formulas.Number(float(value))
