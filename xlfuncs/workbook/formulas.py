"""A cell's formula as a small immutable tree.

Brackets leave no node: the tree's shape holds Excel's precedence, so -2^2 is (-2)^2 and 2^3^2 is
(2^3)^2. A tree is at most 256 levels high, so it can be walked by recursion.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from core.errors import InputError
from core.names import quoted
from xlfuncs.cells.references import LAST_COLUMN, LAST_ROW, Area
from xlfuncs.cells.values import ERROR_CODES, Percentage


class FormulaError(InputError):
    """The text is no formula, or is nested too deeply to read."""


@dataclass(frozen=True, slots=True)
class Number:
    value: float


@dataclass(frozen=True, slots=True)
class Text:
    value: str


@dataclass(frozen=True, slots=True)
class Logical:
    value: bool


@dataclass(frozen=True, slots=True)
class Error:
    """An error value in the formula itself, as deleting a cell leaves #REF!."""

    code: str


@dataclass(frozen=True, slots=True)
class Omitted:
    """A skipped argument, as in F(1,,3)."""


@dataclass(frozen=True, slots=True)
class Array:
    rows: tuple[tuple["Node", ...], ...]


class Fixed(NamedTuple):
    """Which edges of a reference have a $. The rows of A:A and the columns of 1:1 are fixed."""

    first_row: bool = False
    first_column: bool = False
    last_row: bool = False
    last_column: bool = False


@dataclass(frozen=True, slots=True)
class Ref:
    """A cell or range. The sheet is spelled as the formula spells it: compare ignoring case."""

    area: Area
    fixed: Fixed = Fixed()  # noqa: RUF009

    @property
    def is_cell(self) -> bool:
        return self.area[1:3] == self.area[3:]


@dataclass(frozen=True, slots=True)
class Name:
    """A defined name, and the sheet from which to look it up."""

    name: str
    sheet: str


@dataclass(frozen=True, slots=True)
class Foreign:
    """A reference that is no one area: Table1[mass], Jan:Dec!A1 or [1]Sheet1!A1."""

    text: str


@dataclass(frozen=True, slots=True)
class Unary:
    """+, - and @ come before their operand; % and # (a spilled range) after it."""

    operator: str
    operand: "Node"


@dataclass(frozen=True, slots=True)
class Binary:
    """+ - * / ^ & = <> < <= > >=, and between references ":", "," (union) and " " (overlap)."""

    operator: str
    left: "Node"
    right: "Node"


@dataclass(frozen=True, slots=True)
class Call:
    """`name` is in capitals, without _xlfn. or an add-in's file. LAMBDA(…)(x) has the name ""."""

    name: str
    arguments: tuple["Node", ...]


Leaf: TypeAlias = Number | Text | Logical | Error | Omitted | Array | Ref | Name | Foreign
Node: TypeAlias = Leaf | Unary | Binary | Call

_SHEET = re.compile(r"(?:'(?P<quoted>(?:[^']|'')+)'|(?P<bare>[^'!\[]+))!(?P<rest>.+)", re.DOTALL)
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]{1,3}))?(?:(\$?)([0-9]{1,7}))?")
_NAME = re.compile(r"[^\s\[\]!:'$]+")
_HASH = re.compile(
    r""""(?:[^"]|"")*"|\[#This Row\],([^\[\]]+)(?=\])|'[^']*'"""
    r"|#REF![$A-Z0-9]+(?::[$A-Z0-9]+(?![\w(]))?"
)
_IS_TEXT = "\uffff"
_FUNCTION_PREFIX = re.compile(r".*!|(?:_XL(?:FN|WS|UDF|L)\.)+")


def parse(formula: str, sheet: str) -> Node:
    """The tree of a formula as an .xlsx file holds it. References without a sheet get `sheet`."""
    import formualizer

    text = formula if formula.startswith("=") else f"={formula}"
    try:
        parsed = formualizer.parse(_HASH.sub(_for_parser, text) if "#" in text else text)
    except (formualizer.ParserError, formualizer.TokenizerError, UnicodeError) as error:
        too_big = "limit exceeded" in str(error) or "too deep" in str(error)
        problem = "is too long or too deeply nested" if too_big else "cannot be read"
        raise FormulaError(f"the formula {quoted(formula)} {problem}") from None
    return _node(parsed.to_dict(), sheet)


def _for_parser(found: re.Match[str]) -> str:
    """The parser hands over #N/A and "#N/A" alike, and cannot read a cell of a deleted sheet."""
    if found[1]:  # nor a table's column without its brackets, as XlsxWriter leaves it
        return f"[#This Row],[{found[1]}]"
    if found[0][1:-1] in ERROR_CODES and found[0][0] == '"':
        return f'"{_IS_TEXT}{found[0][1:]}'
    return "#REF!" if found[0][0] == "#" else found[0]


def _node(parsed: dict[str, Any], sheet: str) -> Node:
    match parsed["node_type"]:
        case "Reference":
            return reference(parsed["reference"], sheet)
        case "BinaryOp":
            left, right = _node(parsed["left"], sheet), _node(parsed["right"], sheet)
            return Binary(parsed["operator"], left, right)
        case "UnaryOp":
            return Unary(parsed["operator"], _node(parsed["operand"], sheet))
        case "Function":
            name = _FUNCTION_PREFIX.sub("", parsed["name"].upper())
            return Call(name, tuple([_node(argument, sheet) for argument in parsed["args"]]))
        case "Call":
            parts = (parsed["callee"], *parsed["args"])
            return Call("", tuple([_node(part, sheet) for part in parts]))
        case "Array":
            return Array(tuple(tuple(_node(item, sheet) for item in r) for r in parsed["rows"]))
        case "Omitted":
            return Omitted()
    return _literal(parsed["value"])


def _literal(value: object) -> Node:
    if isinstance(value, bool):
        return Logical(value)
    if isinstance(value, int | float):
        return Number(float(value)) if math.isfinite(value) else Error("#NUM!")
    return Error(str(value)) if value in ERROR_CODES else Text(str(value).removeprefix(_IS_TEXT))


def reference(text: str, sheet: str) -> Ref | Name | Foreign:
    """What one reference of a formula, such as 'Raw data'!$A1:B3, points to."""
    rest = text
    if found := _SHEET.fullmatch(text):
        sheet, rest = found["bare"] or found["quoted"].replace("''", "'"), found["rest"]
        if ":" in sheet or "[" in sheet:
            return Foreign(text)
    return _ref(rest, sheet) or (Name(rest, sheet) if _NAME.fullmatch(rest) else Foreign(text))


def _ref(text: str, sheet: str) -> Ref | None:
    corners = text.split(":")
    rows, columns = [], []
    for corner in corners:
        if (found := _CORNER.fullmatch(corner)) is None:
            return None
        if found[2]:
            number = 0
            for letter in found[2].upper():
                number = 26 * number + ord(letter) - 64
            columns.append((number, bool(found[1])))
        if found[4]:
            rows.append((int(found[4]), bool(found[3])))
    if (len(corners), len(rows), len(columns)) not in ((1, 1, 1), (2, 2, 2), (2, 0, 2), (2, 2, 0)):
        return None
    rows = sorted(rows, key=lambda edge: edge[0]) or [(1, True), (LAST_ROW, True)]
    columns = sorted(columns, key=lambda edge: edge[0]) or [(1, True), (LAST_COLUMN, True)]
    if rows[0][0] < 1 or rows[-1][0] > LAST_ROW or columns[-1][0] > LAST_COLUMN:
        return None
    places, fixed = zip(rows[0], columns[0], rows[-1], columns[-1], strict=True)
    return Ref(Area(sheet, *places), Fixed._make(fixed))


def variable_name(node: Node) -> str:
    """The name by which LET and LAMBDA know it, or "" if it is no name."""
    return node.name.lower().removeprefix("_xlpm.") if isinstance(node, Name) else ""


def percentage(node: Node) -> Percentage | None:
    """The value of 5% or -0.5%. None for anything else, such as B2*5%."""
    match node:
        case Unary("%", Number(value)):
            return Percentage(value / 100)
        case Unary("%", Unary("+" | "-" as sign, operand)):
            return percentage(Unary(sign, Unary("%", operand)))
        case Unary("+" | "-" as sign, operand) if (found := percentage(operand)) is not None:
            return found if sign == "+" else Percentage(0.0 - found)
    return None


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Binary(_, left, right):
            return left, right
        case Unary(_, operand):
            return (operand,)
        case Call(_, arguments):
            return arguments
    return ()


def with_children(node: Node, new: Sequence[Node]) -> Node:
    """The same operator or call on other operands."""
    match node:
        case Binary(operator):
            return Binary(operator, *new)
        case Unary(operator):
            return Unary(operator, *new)
        case Call(name):
            return Call(name, tuple(new))
    return node


def walk(node: Node) -> Iterator[Node]:
    """Every node of a tree, each before its operands, from left to right."""
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        waiting += reversed(children(node))


def transform(node: Node, change: Callable[[Node], Node]) -> Node:
    """The tree with `change` applied to every node, operands first."""
    new = []
    for child in children(node):
        new.append(transform(child, change))
    return change(with_children(node, new))
