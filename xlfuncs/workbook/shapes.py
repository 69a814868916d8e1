"""What a formula is, however it is spelled: a square, a root, a product, a copy of another."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator

from xlfuncs.cells.references import size
from xlfuncs.workbook.formulas import (
    Binary,
    Call,
    Node,
    Number,
    Omitted,
    Ref,
    Unary,
    children,
    transform,
    walk,
    with_children,
)
from xlfuncs.workbook.places import Place, cell_of, references

_HALVES = (Number(0.5), Binary("/", Number(1), Number(2)))
_HOLE = Omitted()
_LONGEST_RANGE = 200
ARITHMETIC = ("SUM", "SUMSQ", "PRODUCT", "AVERAGE")
STATISTICS = ("AVERAGE", "COUNT", "DEVSQ", "STDEV", "STDEV.S", "SUMSQ", "VAR", "VAR.S")
AGGREGATES = frozenset({*ARITHMETIC, *STATISTICS, "MAX", "MIN", "SUMPRODUCT"})
PLAIN_FUNCTIONS = AGGREGATES | {
    *("ABS", "ACOS", "ASIN", "ATAN", "COS", "DEGREES", "EXP", "LN", "LOG", "LOG10", "PI"),
    *("POWER", "RADIANS", "SIN", "SQRT", "TAN"),
}
"""Those whose results are the same in every spreadsheet program."""


def radicand(node: Node) -> Node | None:
    """The x of SQRT(x), x^0.5 or x^(1/2)."""
    match node:
        case Call("SQRT", (operand,)):
            return operand
        case Binary("^", operand, power) if power in _HALVES:
            return operand
    return None


def unwrapped(node: Node) -> Node:
    """An expression without the sign, rounding or guard against blanks and errors round it."""
    while True:
        match node:
            case Unary("-", inner) | Call("ABS" | "IFERROR" | "ROUND" | "ROUNDUP", (inner, *_)):
                node = inner
            case Call("IF", (_, first, second)) if _is_filler(first) != _is_filler(second):
                node = second if _is_filler(first) else first
            case _:
                return node


def _is_filler(node: Node) -> bool:
    return node == Number(0) or not (children(node) or isinstance(node, Ref | Number))


def factors(node: Node, power: float = 1) -> Iterator[tuple[Node, float]]:
    """A product as its factors and their powers. Signs are dropped; roots stay whole."""
    match node := unwrapped(node):
        case Binary("*" | "/" as operator, left, right):
            yield from factors(left, power)
            yield from factors(right, power if operator == "*" else -power)
        case Binary("^", base, Number(exponent)) if exponent % 1 == 0:
            yield from factors(base, power * exponent)
        case Call("RADIANS", (inner,)) | Unary("%", inner):
            yield from factors(inner, power)
            yield Number(0.01 if isinstance(node, Unary) else math.pi / 180), power
        case _:
            yield node, power


def powers_of(node: Node, power: float = 1) -> dict[Node, float]:
    """The factors of a product with like ones gathered, so that x*x is x^2."""
    powers: dict[Node, float] = {}
    for factor, own in factors(node, power):
        powers[factor] = powers.get(factor, 0) + own
    return powers


def is_square(node: Node) -> bool:
    """True of x^2 and x*x, also with weights, as in a^2/3 or c^2*u^2."""
    powers = powers_of(node)
    if any(power == 2 and not isinstance(f, Number) for f, power in powers.items()):
        return True
    if -2 in powers.values() and all(p % 2 == 0 for f, p in powers.items() if references(f)):
        return True  # (c/x)^2
    # Of typed numbers, 0.05^2 is a square, but 2*x*2 is not.
    typed = (radicand(factor) or factor for factor in powers)
    return 2 in powers.values() and all(isinstance(factor, Number) for factor in typed)


def is_sum(node: Node) -> bool:
    return (isinstance(node, Binary) and node.operator in ("+", "-")) or (
        isinstance(node, Call) and node.name in ("SUM", "SUMSQ")
    )


def operands_of(node: Node, operator: str) -> list[Node]:
    """The a, b and c of a+b+c."""
    if isinstance(node, Binary) and node.operator == operator:
        return operands_of(node.left, operator) + operands_of(node.right, operator)
    return [node]


def calls(tree: Node, *prefixes: str) -> bool:
    return any(isinstance(node, Call) and node.name.startswith(prefixes) for node in walk(tree))


def takes_root(tree: Node) -> bool:
    """Of anything but a bare number, such as the 3 of a divisor."""
    return any((inner := radicand(node)) and not isinstance(inner, Number) for node in walk(tree))


def spelled_out(tree: Node, functions: Collection[str], longest: int = _LONGEST_RANGE) -> Node:
    """SUM(C4:C6) as SUM(C4,C5,C6)."""

    def cells(node: Node) -> list[Node]:
        if not isinstance(node, Ref) or math.prod(size(node.area)) > longest:
            return [node]
        sheet, top, left, bottom, right = node.area
        columns = range(left, right + 1)
        return [Place(sheet, row, c).ref for row in range(top, bottom + 1) for c in columns]

    def spell_out(node: Node) -> Node:
        if isinstance(node, Call) and node.name in functions:
            return Call(node.name, tuple(c for part in node.arguments for c in cells(part)))
        return node

    return transform(tree, spell_out)


def squared(node: Node) -> Node:
    return Binary("^", node, Number(2))


def scaled(node: Node, factor: float) -> Node:
    return Binary("*", node, Number(factor))


def summed(nodes: Iterable[Node]) -> Node:
    return Call("SUM", tuple(nodes))


def rooted(node: Node) -> Node:
    return Call("SQRT", (node,))


def skeleton(node: Node) -> Node:
    """A formula with its references blanked, so that copies of it compare equal."""
    return transform(node, lambda part: _HOLE if isinstance(part, Ref) else part)


def repointed(node: Node, target: Callable[[Place], Place]) -> Node:
    """A formula with each single-cell reference moved to `target` of it."""
    return transform(node, lambda part: target(cell).ref if (cell := cell_of(part)) else part)


def filled_along(node: Node, axis: int, source: Place, target: Place) -> Node:
    """A formula with its references level with `source` moved level with `target`."""
    start, end = source.along(axis), target.along(axis)
    return repointed(node, lambda cell: cell.at(axis, end) if cell.along(axis) == start else cell)


def replaced(node: Node, old: Node, new: Node) -> Node:
    if node == old:
        return new
    parts = []
    for part in children(node):
        parts.append(replaced(part, old, new))
    return with_children(node, parts)
