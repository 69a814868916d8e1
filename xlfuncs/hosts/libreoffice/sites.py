"""The places where our functions are called, looked up by the arguments of a call."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

from xlfuncs.cells.references import Area
from xlfuncs.functions import catalogue
from xlfuncs.hosts.libreoffice.syntax import call_pattern, to_xlsx
from xlfuncs.hosts.marks import Mark, logical, percentages_in, written_mark
from xlfuncs.workbook import formulas
from xlfuncs.workbook.formulas import Call, Node, Omitted, Ref, Unary

Typed: TypeAlias = tuple[tuple[int, bool | str | None], ...]
"""By position, what Calc passes as 0 or 1 although it is no number: a blank, TRUE or FALSE.

Text names a calculation whose 0 may stand for a blank or FALSE.
"""

_READ_CELLS_UNSEEN = {"INDIRECT", "OFFSET", "CELL", "MULTIPLE.OPERATIONS"}
_LOOKUPS = {"VLOOKUP", "HLOOKUP", "LOOKUP", "XLOOKUP"}
# Which arguments these functions may pass on as they are.
_PASSED_ON = {
    "IF": slice(1, None),
    "IFERROR": slice(None),
    "IFNA": slice(None),
    "CHOOSE": slice(1, None),
    "IFS": slice(1, None, 2),
    "SWITCH": slice(2, None),
    "LET": slice(-1, None),
}


@dataclass(frozen=True)
class Site:
    """One call in one formula."""

    workbook: str
    area: Area | None
    """The formula's cells. None in a defined name."""
    function: str
    marks: tuple[Mark, ...] | None
    """None, like `typed`, if the formula cannot be read."""
    typed: Typed | None
    frame: tuple[int, int] | None = None
    """The rows and columns that show the result, if the formula is the call and nothing more."""
    stands_alone: bool = False
    """The formula needs no cells but this call's arguments, so it is safe to calculate now."""
    percentages: frozenset[int] = frozenset()
    """The positions of the arguments that are typed as percentages."""


class Sites:
    """An index of one workbook's calls. A look-up does not grow with their number."""

    def __init__(
        self, workbook: str, cells: Iterable[Sequence[object]], names: Iterable[str]
    ) -> None:
        # By function, then by which arguments are recognisable, then by these arguments.
        self._index: dict[str, dict[tuple[bool, ...], dict[Hashable, _Groups]]] = defaultdict(dict)
        self._unread: dict[str, list[Site]] = defaultdict(list)
        written = [(str(text), Area._make((sheet, *edges))) for sheet, text, *edges in cells]
        for text, area in (*written, *((name, None) for name in names)):
            for site in _sites_in(workbook, text, area):
                if site.marks is None:
                    self._unread[site.function].append(site)
                    continue
                known = tuple(mark is not None for mark in site.marks)
                groups = self._index[site.function].setdefault(known, {}).setdefault(site.marks, {})
                groups.setdefault((site.typed, site.frame, site.percentages), []).append(site)

    def matching(self, function: str, marks: Sequence[Mark]) -> list[list[Site]]:
        """The sites that could have made this call, in groups that need not be told apart."""
        found = [self._unread[function]] if function in self._unread else []
        for known, by_marks in self._index[function].items():
            if len(known) == len(marks):
                key = tuple(m if k else None for m, k in zip(marks, known, strict=True))
                found += by_marks.get(key, {}).values()
        return found


_Groups: TypeAlias = dict[Hashable, list[Site]]


@lru_cache(maxsize=100_000)
def _sites_in(workbook: str, text: str, area: Area | None) -> list[Site]:
    try:
        tree = formulas.parse(to_xlsx(text), area.sheet if area else "")
    except formulas.FormulaError:
        named = (f for f in catalogue() if re.search(call_pattern([f]), text, re.IGNORECASE))
        return [Site(workbook, area, function, None, None) for function in named]
    nodes = list(formulas.walk(tree))
    calls = [node for node in nodes if isinstance(node, Call) and node.name in catalogue()]
    reading = sum(map(_reads_cells, nodes))
    sites = []
    for call in calls:
        # A name's references move with the cell that uses it.
        marks = tuple(
            None if isinstance(a, Ref) and not area else written_mark(a) for a in call.arguments
        )
        frame = None
        if area and call is tree:
            frame = area.last_row - area.first_row + 1, area.last_column - area.first_column + 1
        alone = len(calls) == 1 and reading == sum(isinstance(mark, Area) for mark in marks)
        typed = tuple(_typed(call.arguments))
        sites.append(
            Site(workbook, area, call.name, marks, typed, frame, alone, percentages_in(call))
        )
    return sites


def _reads_cells(node: Node) -> bool:
    return isinstance(node, Ref | formulas.Name | formulas.Foreign) or (
        isinstance(node, Call) and node.name in _READ_CELLS_UNSEEN
    )


def _typed(arguments: Sequence[Node]) -> Iterator[tuple[int, bool | str | None]]:
    for position, node in enumerate(arguments):
        if isinstance(node, Omitted) or logical(node) is not None:
            yield position, logical(node)
        elif source := _source_of_false_zero(node):
            yield position, source


def _source_of_false_zero(node: Node) -> str | None:
    match node:
        case formulas.Name():
            return f"the name {node.name}"
        case Unary("+", operand):
            return _source_of_false_zero(operand)
        case Call(name, _) if name in _LOOKUPS:
            return name
        case Call("IF", (_, _)):
            return "IF"
        case Call(name, arguments) if name in _PASSED_ON:
            results = arguments[_PASSED_ON[name]]
            if False in map(logical, results):
                return name
            return next(filter(None, map(_source_of_false_zero, results)), None)
    return None
