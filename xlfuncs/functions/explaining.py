"""What a cell's formula adds to the reason for its error, whichever host the cell is in."""

from collections.abc import Iterator
from contextlib import suppress

from core.errors import InputError
from core.names import listed, nearest, quoted
from xlfuncs.cells.declaration import WorksheetFunction
from xlfuncs.cells.parameters import Parameter
from xlfuncs.cells.places import located
from xlfuncs.cells.references import LAST_ROW, Area, Book, column_letters
from xlfuncs.cells.values import CellError
from xlfuncs.functions import catalogue
from xlfuncs.workbook.formulas import Binary, Call, Name, Node, Ref, children, parse, walk

_UNKNOWN_NAME = CellError("#NAME?")
_CAPITALS = "Check its capitals, which the sheet may have changed."


def explained(
    book: Book, sheet: str, formula: str | None, reason: str | None, error: CellError
) -> str | None:
    """Text without quotes is an unknown name, and a host may not call the function at all."""
    areas: dict[str, set[Area | None]] = {}
    about_a_name = error == _UNKNOWN_NAME or str(_UNKNOWN_NAME) in (reason or "")
    with suppress(InputError):
        for function, parameter, argument in _arguments(parse(formula or "=0", sheet)):
            if advice := _quoting(book, function, parameter, argument):
                return advice
            if about_a_name and (name := next(_unknown_names(book, argument), None)):
                return (
                    f"{function.positions.of(parameter.name)} has the name {name}, which this "
                    "workbook does not define. Correct it, or if the argument is text, put it in "
                    f"quotes. {_CAPITALS}"
                )
            areas.setdefault(parameter.name, set()).add(_area(book, argument))
    # Two calls in one formula may each have an argument of one name.
    known = {name: area for name, (area, *others) in areas.items() if area and not others}
    return reason and located(reason, known, sheet)


def _quoting(
    book: Book, function: WorksheetFunction, parameter: Parameter, argument: Node
) -> str | None:
    if parameter.name == "model" and isinstance(argument, Binary) and argument.operator in "+-*/^=":
        return f'The model is text, so it needs quotes, as in "c = m / V". {_CAPITALS}'
    if not (word := _unquoted(book, argument, parameter.name == "stat")):
        return None
    start, keys = f"{word} is text, so it needs quotes", function.keys_like(word)
    if keys and parameter.name not in ("model", "output", "unit"):
        # Calc puts an unknown name in lower case, so what was typed cannot be told.
        advice = f"{start}: type {listed(map(quoted, keys), 'or')}."
        if keys[1:]:
            advice += " These are different figures, and the sheet may have changed your capitals."
        elif ":" in word:
            advice += f" {_CAPITALS}"
        misplaced = parameter.name != "stat"
        return f"{advice} {function.positions.where_keys_go(keys[0])}" if misplaced else advice
    if parameter.name == "stat":
        close = listed(map(quoted, nearest(word, function.keys)), "or")
        return f'{start}.{f" Did you mean {close}?" * bool(close)} "keys" lists the keys.'
    if quoted(word.lower()) in parameter.help:
        return f"{start}: type {quoted(word.lower())}."
    return f"{start}. {_CAPITALS}" if str in parameter.accepts else None


def _unknown_names(book: Book, node: Node) -> Iterator[str]:
    """Those within a call of ours are left to that call."""
    if isinstance(node, Name) and not book.defined_name(node.name, node.sheet):
        yield node.name
    elif not (isinstance(node, Call) and node.name in catalogue()):
        for child in children(node):
            yield from _unknown_names(book, child)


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
