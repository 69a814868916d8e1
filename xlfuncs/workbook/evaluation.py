"""Working out one formula's tree.

Outside an array formula, a range where one value is expected gives the cell in the formula's own
row or column: implicit intersection. `array` says that it gives all its values instead.
"""

import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

from xlfuncs.cells.references import Area
from xlfuncs.cells.values import CellError
from xlfuncs.workbook.builtins import BUILTINS, FORMS
from xlfuncs.workbook.builtins.numbers import power
from xlfuncs.workbook.builtins.site import Site, Source
from xlfuncs.workbook.copies import moved
from xlfuncs.workbook.formulas import (
    Array,
    Binary,
    Call,
    Error,
    Foreign,
    Logical,
    Name,
    Node,
    Number,
    Ref,
    Text,
    Unary,
    percentage,
    variable_name,
)
from xlfuncs.workbook.ranges import Key, Matrix, Operand, Range, Union, each
from xlfuncs.workbook.values import (
    CALC,
    DIV,
    LONGEST_TEXT,
    NAME,
    NULL,
    NUM,
    VALUE,
    Conventions,
    Failed,
    Scalar,
    Uncalculable,
    order,
    snapped,
    to_number,
    to_text,
)

OTHER_WORKBOOK = re.compile(r"'?[^\[\]!]*\[[^\]]+\][^\[\]]*!")
_MOST_NAMES = 200_000  # looked up for one formula
_DEEPEST_NAME = 64

_ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": power,
}
_ORDERS = {"=": (0,), "<>": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}

_Scope: TypeAlias = Mapping[str, "Operand | _Lambda"]


@dataclass(frozen=True)
class _Lambda:
    variables: tuple[str, ...]
    body: Node
    scope: _Scope
    shift: tuple[int, int]


class Evaluation(Site):
    """`down` and `across` say how far `place` lies from the cell for which the tree was written."""

    __slots__ = ("_across", "_depth", "_down", "_names", "_scope")

    def __init__(self, source: Source, place: Key, down: int = 0, across: int = 0) -> None:
        self.source, self.place, self.conventions = source, place, source.conventions
        self._down, self._across = down, across
        self._scope: _Scope = {}
        self._names = self._depth = 0

    def result(self, tree: Node, array: bool, ends_in_sum: bool = False) -> Scalar | Matrix:
        if not ends_in_sum or not isinstance(tree, Binary):
            return self.value(tree, array)
        sides = self.value(tree.left, array), self.value(tree.right, array)
        last_step = partial(_last_step, tree.operator, self.conventions)
        return each(last_step, sides) if Matrix in map(type, sides) else last_step(*sides)  # type: ignore[arg-type]

    def value(self, node: Node, array: bool) -> Scalar | Matrix:
        if type(node) is Ref:
            area = moved(node, self._down, self._across)
            if area[1] == area[3] and area[2] == area[4]:
                return self.source.read(area[:3])
            return self.values_of(Range(self.source, area), array)
        if type(node) is Number or type(node) is Text:
            return node.value
        if type(node) is Binary and node.operator not in ": ,":
            left, right = self.value(node.left, array), self.value(node.right, array)
            if isinstance(left, Matrix) or isinstance(right, Matrix):
                return each(partial(_operate, node.operator, self.conventions), (left, right))
            return _operate(node.operator, self.conventions, left, right)
        return self.values_of(self.operand(node, array), array)

    def operand(self, node: Node, array: bool) -> Operand:
        if type(node) is Call:
            try:
                return self._call(node, array)
            except Failed as failed:
                return failed.error
        match node:
            case Ref():
                return Range(self.source, moved(node, self._down, self._across))
            case Binary(":" | " " | "," as sign, left, right):
                return self._joined(sign, self.operand(left, array), self.operand(right, array))
            case Binary() | Number() | Text():
                return self.value(node, array)
            case Logical(truth):
                return truth
            case Unary("+", operand):
                return self.value(operand, array)
            case Unary("@" | "#" as sign, operand):
                name = "SINGLE" if sign == "@" else "ANCHORARRAY"
                return self.operand(Call(name, (operand,)), array)
            case Unary(sign, operand):
                divisor = Number(-1.0 if sign == "-" else 100.0)
                return self.value(Binary("/", operand, divisor), array)
            case Name():
                found = self._named(node)
                return CALC if isinstance(found, _Lambda) else found
            case Error(code):
                return CellError(code)
            case Array(rows):
                return Matrix([[self.first(item) for item in row] for row in rows])
            case Foreign(text):
                return self._foreign(text)
        return None

    def _call(self, call: Call, array: bool) -> Operand:
        name, arguments = call.name, call.arguments
        if builtin := BUILTINS.get(name):
            return builtin.call(self, arguments, array)
        if form := FORMS.get(name):
            return form(self, arguments, array)
        if name == "LET" and len(arguments) % 2:
            scope = dict(self._scope)
            for variable, meaning in zip(arguments[::2], arguments[1::2], strict=False):
                scope = {**scope, variable_name(variable): self._within(meaning, scope, array)}
            found = self._within(arguments[-1], scope, array)
            return CALC if isinstance(found, _Lambda) else found
        if add_in := self.source.add_in(name):
            return add_in(self, list(map(self._for_add_in, arguments)))
        function: Node = Name(name, self.place[0])
        if not name:
            function, arguments = arguments[0], arguments[1:]
        elif variable_name(function) not in self._scope and not self.source.definition(
            name, self.place[0]
        ):
            raise Uncalculable(f"{name} is a macro, or a function that xlfuncs does not have")
        return self.apply(function, [self._meaning(argument, array) for argument in arguments])

    def _for_add_in(self, argument: Node) -> Operand:
        typed = percentage(argument)
        return self.operand(argument, True) if typed is None else typed

    def apply(self, function: Node, arguments: Sequence[Any]) -> Operand:
        called = self._meaning(function, True)
        if not isinstance(called, _Lambda):
            return called if isinstance(called, CellError) else VALUE
        if len(arguments) != len(called.variables):
            return VALUE
        scope = {**called.scope, **dict(zip(called.variables, arguments, strict=True))}
        found = self._within(called.body, scope, True, called.shift)
        return VALUE if isinstance(found, _Lambda) else found

    def _meaning(self, node: Node, array: bool) -> "Operand | _Lambda":
        if isinstance(node, Call) and node.name == "LAMBDA" and node.arguments:
            variables = tuple(map(variable_name, node.arguments[:-1]))
            return _Lambda(variables, node.arguments[-1], self._scope, (self._down, self._across))
        return self._named(node) if isinstance(node, Name) else self.operand(node, array)

    def _named(self, name: Name) -> "Operand | _Lambda":
        if self._scope and (variable := variable_name(name)) in self._scope:
            return self._scope[variable]
        if (definition := self.source.definition(name.name, name.sheet)) is None:
            return NAME
        # A name's formula is always an array formula, and is written as seen from A1.
        return self._within(definition, {}, True, (self.place[1] - 1, self.place[2] - 1))

    def _within(
        self, node: Node, scope: _Scope, array: bool, shift: tuple[int, int] | None = None
    ) -> "Operand | _Lambda":
        self._names += 1
        if self._names > _MOST_NAMES or self._depth > _DEEPEST_NAME:
            raise Uncalculable("its names are too many or refer to each other")
        outer = self._scope, self._down, self._across, self._depth
        self._scope, self._depth = scope, self._depth + 1
        self._down, self._across = shift or outer[1:3]
        try:
            return self._meaning(node, array)
        finally:
            self._scope, self._down, self._across, self._depth = outer

    def _foreign(self, text: str) -> Operand:
        ranges = [Range(self.source, area) for area in self.source.areas_behind(text, self.place)]
        if ranges:
            return ranges[0] if len(ranges) == 1 else Union(tuple(ranges))
        if OTHER_WORKBOOK.match(text):
            raise Uncalculable("it reads another workbook, and links are not followed")
        raise Uncalculable(f"no table has the cells {text}")

    def _joined(self, sign: str, left: Operand, right: Operand) -> Operand:
        ranges: list[Range] = []
        for side in (left, right):
            if not isinstance(side, Range | Union):
                return side if isinstance(side, CellError) else VALUE
            ranges += side.ranges if isinstance(side, Union) else [side]
        if sign == ",":
            return Union(tuple(ranges))
        sheets, tops, lefts, bottoms, rights = zip(*(r.area for r in ranges), strict=True)
        if len(set(sheets)) > 1 or (sign == " " and len(ranges) > 2):
            return VALUE
        start, end = (min, max) if sign == ":" else (max, min)
        found = Range(
            self.source, Area(sheets[0], start(tops), start(lefts), end(bottoms), end(rights))
        )
        return found if min(found.height, found.width) > 0 else NULL


def _operate(sign: str, conventions: Conventions, left: Scalar, right: Scalar) -> Scalar:
    try:
        if arithmetic := _ARITHMETIC.get(sign):
            if type(left) is not float:
                left = to_number(left, conventions)
            if type(right) is not float:
                right = to_number(right, conventions)
            number = arithmetic(left, right)
            return number + 0.0 if number - number == 0 else NUM
        if sign != "&":
            return order(left, right) in _ORDERS[sign]
        text = to_text(left, conventions) + to_text(right, conventions)
        return text if len(text) <= LONGEST_TEXT else VALUE
    except Failed as failed:
        return failed.error
    except ZeroDivisionError:
        return DIV
    except OverflowError:
        return NUM


def _last_step(sign: str, conventions: Conventions, left: Scalar, right: Scalar) -> Scalar:
    total = _operate(sign, conventions, left, right)
    return snapped(total, right) if type(total) is float and type(right) is float else total
