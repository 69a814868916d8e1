"""Recognising a call in a formula by its arguments, where a host hands over only their values."""

from collections.abc import Hashable
from typing import TypeAlias

from xlfuncs.cells.references import Area
from xlfuncs.workbook import formulas
from xlfuncs.workbook.formulas import Call, Logical, Node, Number, Omitted, Ref, Text, Unary

Mark: TypeAlias = Hashable
"""What can be recognised of an argument. None, for a calculation, matches any."""


def mark_of(argument: object) -> Mark:
    """For an argument as it arrives. Calc passes a skipped one as 0."""
    if argument is None:
        return 0.0
    if isinstance(argument, float | int):
        # A formula's text has 15 digits.
        return float(f"{float(f'{argument:.15g}'):.12g}")
    return argument if isinstance(argument, str | Area) else ()


def written_mark(node: Node) -> Mark:
    match node:
        case Omitted():
            return 0.0
        case Number(value):
            return mark_of(value)
        case Unary("-", Number(value)):
            return mark_of(-value)
        case Text(text):
            return text
        case Ref(area):
            return area
    constant = formulas.percentage(node) if isinstance(node, Unary) else logical(node)
    return None if constant is None else mark_of(constant)


def logical(node: Node) -> bool | None:
    match node:
        case Logical(truth):
            return truth
        case Call("TRUE" | "FALSE" as name, ()):
            return name == "TRUE"
    return None


def percentages_in(call: Call) -> frozenset[int]:
    """The positions of the arguments that are typed as percentages."""
    return frozenset(i for i, a in enumerate(call.arguments) if formulas.percentage(a) is not None)
