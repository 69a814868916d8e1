"""What a cell's formula adds to the reason for its error, whichever host the cell is in."""

from collections.abc import Iterator
from contextlib import suppress

from core.errors import InputError
from xlfuncs.cells.declaration import WorksheetFunction
from xlfuncs.cells.parameters import Parameter
from xlfuncs.cells.places import located
from xlfuncs.cells.references import LAST_ROW, Area, Book, column_letters
from xlfuncs.functions import catalogue
from xlfuncs.workbook.formulas import Binary, Call, Name, Node, Ref, parse, walk


def explained(book: Book, sheet: str, formula: str | None, reason: str | None) -> str | None:
    """A key without quotes is an unknown name, and a host may not call the function at all."""
    areas: dict[str, set[Area | None]] = {}
    with suppress(InputError):
        for function, parameter, argument in _arguments(parse(formula or "=0", sheet)):
            if "stat" in function.usage or str in parameter.accepts:
                word = _unquoted(book, argument, parameter.name == "stat")
                if word and (str in parameter.accepts or function.is_key(word)):
                    advice = f'{word} is text, so it needs quotes: type "{word}".'
                    misplaced = parameter.name != "stat" and function.is_key(word)
                    return f"{advice} {function.where_keys_go(word)}" if misplaced else advice
            areas.setdefault(parameter.name, set()).add(_area(book, argument))
    # Two calls in one formula may each have an argument of one name.
    known = {name: area for name, (area, *others) in areas.items() if area and not others}
    return reason and located(reason, known, sheet)


def _arguments(tree: Node) -> Iterator[tuple[WorksheetFunction, Parameter, Node]]:
    calls = [node for node in walk(tree) if isinstance(node, Call)]
    if any(call.name in ("LET", "LAMBDA") for call in calls):
        return  # these make names of their own
    for call in calls:
        if function := catalogue().get(call.name):
            for parameter, argument in zip(function.parameters, call.arguments, strict=False):
                yield function, parameter, argument


def _unquoted(book: Book, node: Node, is_stat: bool) -> str | None:
    if isinstance(node, Name):
        return None if book.defined_name(node.name, node.sheet) else node.name
    if isinstance(node, Binary) and node.operator == ":":
        sides = [_unquoted(book, side, False) for side in (node.left, node.right)]
        return ":".join(filter(None, sides)) if all(sides) else None
    if (
        is_stat
        and isinstance(node, Ref)
        and node.area.last_row - node.area.first_row == LAST_ROW - 1
    ):
        # The sheet takes u:m for the columns M to U, and does not keep the order.
        letters = map(column_letters, (node.area.last_column, node.area.first_column))
        return ":".join(letters).lower()
    return None


def _area(book: Book, node: Node) -> Area | None:
    if isinstance(node, Name) and (formula := book.defined_name(node.name, node.sheet)):
        node = parse(formula, node.sheet)
    return node.area if isinstance(node, Ref) else None
