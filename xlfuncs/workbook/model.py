"""A workbook's formulas as trees, and which cells each of them reads."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from xlfuncs.cells.references import Area, size
from xlfuncs.cells.values import Percentage
from xlfuncs.workbook.book import Place, StoredBook
from xlfuncs.workbook.copies import moved, shape
from xlfuncs.workbook.formulas import (
    Binary,
    Call,
    Error,
    Foreign,
    FormulaError,
    Name,
    Node,
    Ref,
    children,
    parse,
    reference,
    transform,
    walk,
    with_children,
)
from xlfuncs.workbook.ranges import Key, runs_in
from xlfuncs.workbook.structured import STRUCTURED, structured_area
from xlfuncs.workbook.values import Conventions, Scalar, as_scalar

_MOST_NAMES = 200  # put in place in one formula: names built on names can double at each level
_DEEPEST_NAME = 16
_ROAMING = frozenset({"INDIRECT", "OFFSET", "TABLE"})
_SHEETS = re.compile(r"'?([^\[\]:]+):([^\[\]:]+?)'?!([^!]+)")
_BRACKETS = re.compile(r'"[^"]*"|\'[^\']*\'|([()])')
_OWN_FILE = "[0]!"


@dataclass(frozen=True, eq=False)
class Pattern:
    """What the copies of a formula on one sheet share: the tree of the first, at `origin`."""

    tree: Node
    origin: Place
    ends_in_sum: bool = False
    """Its last step adds or subtracts, outside any brackets."""
    unreadable: str = ""
    """Why it has no tree, if it has none."""

    @cached_property
    def functions(self) -> frozenset[str]:
        return frozenset(node.name for node in walk(self.tree) if isinstance(node, Call))

    @cached_property
    def pointers(self) -> list[Ref | Name | Foreign]:
        return [node for node in walk(self.tree) if isinstance(node, Ref | Name | Foreign)]


class Workbook:
    """Nothing is parsed or indexed until it is asked for. `stored` must not change afterwards."""

    def __init__(self, stored: StoredBook) -> None:
        self.stored = stored
        self.typed: dict[Key, Scalar] = {}
        self.anchors: dict[Key, Place] = {}
        """For each cell that a formula fills, where that formula is written."""
        self.formulas: list[Place] = []
        """Sheet by sheet, in reading order. An array counts once."""
        self.percentages: set[Key] = set(stored.percentages)
        self.conventions: Conventions | None = None
        """Kept here by the first calculation, which works them out."""
        for sheet, cells in stored.sheets.items():
            for position in sorted(cells):
                place, cell = Place(sheet, *position), cells[position]
                if not cell.formula:
                    self.typed[place] = as_scalar(cell.value)
                    if isinstance(cell.value, Percentage):
                        self.percentages.add(place)
                elif not cell.in_array or place in stored.arrays:
                    self.formulas.append(place)
                    self.anchors[place] = place
        for place, array in stored.arrays.items():
            if place in self.anchors:
                inside = (cell for cell in self.members(array.area) if cell not in self.typed)
                self.anchors |= {cell: place for cell in inside if cell not in self.anchors}
        self._titles = {sheet.casefold(): sheet for sheet in stored.sheets}
        self._shapes: dict[Hashable, Pattern] = {}
        self._patterns: dict[Key, Pattern] = {}
        self._trees: dict[Key, Node] = {}
        self._definitions: dict[tuple[str, str], Node | None] = {}

    def anchor(self, place: Key) -> Place | None:
        return self.anchors.get(place)

    def stored_result(self, place: Key) -> Scalar:
        """A formula's result as the file has it. None where no program has calculated it."""
        value = as_scalar(self.stored.value(*place))
        return None if self.stored.awaits_calculation and value in (0, "") else value

    def members(self, area: Area) -> list[Place]:
        """The used cells of an area, row by row, at the cost of those cells."""
        sheet = area.sheet
        runs = runs_in(self.stored.columns(sheet), area)
        return sorted([Place(sheet, row, column) for column, rows, at in runs for row in rows[at]])

    def pattern(self, place: Key) -> Pattern | None:
        if (known := self._patterns.get(place)) or (anchor := self.anchors.get(place)) is None:
            return known
        sheet, row, column = anchor
        formula = self.stored.sheets[sheet][row, column].formula or ""
        key = sheet, shape(formula, row, column)
        if (pattern := self._shapes.get(key)) is None:
            pattern = self._shapes[key] = self._read(formula, anchor)
        self._patterns[place] = pattern
        return pattern

    def _read(self, formula: str, place: Place) -> Pattern:
        try:
            tree = self.parsed(formula, place.sheet)
        except FormulaError as error:
            return Pattern(Foreign(formula), place, unreadable=str(error))
        is_sum = isinstance(tree, Binary) and tree.operator in ("+", "-")
        return Pattern(tree, place, is_sum and not _is_bracketed(formula))

    def parsed(self, formula: str, sheet: str) -> Node:
        """A tree whose sheets are spelled as the workbook spells them."""
        tree = parse(formula, sheet)
        return transform(tree, self.on_its_sheet) if "!" in formula else tree

    def on_its_sheet(self, node: Node) -> Node:
        if isinstance(node, Foreign) and node.text.startswith(_OWN_FILE):
            return Name(node.text.removeprefix(_OWN_FILE), next(iter(self.stored.sheets)))
        if not isinstance(node, Ref | Name):
            return node
        sheet = self._titles.get((node.area if isinstance(node, Ref) else node).sheet.casefold())
        if sheet is None:
            return Error("#REF!")
        if isinstance(node, Name):
            return Name(node.name, sheet)
        return Ref(node.area._replace(sheet=sheet), node.fixed)

    def definition(self, name: str, sheet: str) -> Node | None:
        """What a name stands for, as seen from A1."""
        if (name, sheet) not in self._definitions:
            formula = self.stored.defined_name(name, sheet)
            try:
                self._definitions[name, sheet] = self.parsed(formula, sheet) if formula else None
            except FormulaError:
                self._definitions[name, sheet] = Foreign(formula or "")
        return self._definitions[name, sheet]

    def areas_behind(self, text: str, place: Key) -> list[Area]:
        """The cells of a reference to a table or across sheets. None for another workbook."""
        if found := _SHEETS.fullmatch(text):
            titles, cells = list(self._titles), reference(found[3], "")
            ends = [title.replace("''", "'").casefold() for title in found.group(1, 2)]
            if isinstance(cells, Ref) and set(ends) <= set(titles):
                first, last = sorted(map(titles.index, ends))
                return [
                    cells.area._replace(sheet=self._titles[t]) for t in titles[first : last + 1]
                ]
        elif found := STRUCTURED.fullmatch(text):
            for table in self.stored.tables:
                around = table.area.sheet == place[0] and table.area.holds(*place[1:])
                if table.name.casefold() == found[1].casefold() or (around and not found[1]):
                    headings = {h: c for c, h in enumerate(table.headers, table.area.first_column)}
                    area = structured_area(
                        found[2], table.body, headings, place[1], table.has_header, table.has_totals
                    )
                    if area and table.area.holds(*area[1:3]) and table.area.holds(*area[3:]):
                        return [area]
        return []

    def tree(self, place: Key) -> Node | None:
        """The formula that fills a cell, with cells in place of names and of tables' columns."""
        if place not in self._trees:
            if (pattern := self.pattern(place)) is None:
                return None
            anchor = self.anchors[place]
            down, across = anchor.row - pattern.origin.row, anchor.column - pattern.origin.column
            self._trees[place] = self._placed(pattern.tree, anchor, down, across, [_MOST_NAMES])
        return self._trees[place]

    def _placed(
        self, node: Node, place: Place, down: int, across: int, names: list[int], depth: int = 0
    ) -> Node:
        if isinstance(node, Ref):
            return Ref(moved(node, down, across), node.fixed)
        if isinstance(node, Foreign) and len(areas := self.areas_behind(node.text, place)) == 1:
            return Ref(areas[0])
        if isinstance(node, Name) and names[0] and depth < _DEEPEST_NAME:
            if (meaning := self.definition(node.name, node.sheet)) is None:
                return node
            names[0] -= 1
            return self._placed(meaning, place, place.row - 1, place.column - 1, names, depth + 1)
        operands = []
        for child in children(node):
            operands.append(self._placed(child, place, down, across, names, depth))
        return with_children(node, operands)

    def precedents(self, place: Key) -> list[Area]:
        """The areas that a cell's formula names, in whichever branch, also by way of names."""
        if (pattern := self.pattern(place)) is None:
            return []
        anchor = self.anchors[place]
        down, across = anchor.row - pattern.origin.row, anchor.column - pattern.origin.column
        areas: list[Area] = []
        waiting, names = [(node, down, across) for node in pattern.pointers], set()
        for node, down, across in waiting:
            if isinstance(node, Ref):
                areas.append(moved(node, down, across))
            elif isinstance(node, Foreign):
                areas += self.areas_behind(node.text, anchor)
            elif node not in names:
                names.add(node)
                parts = walk(self.definition(node.name, node.sheet) or node)
                waiting += [
                    (part, anchor.row - 1, anchor.column - 1)
                    for part in parts
                    if isinstance(part, Ref | Name | Foreign)
                ]
        return list(dict.fromkeys(areas))

    @cached_property
    def roaming(self) -> set[Place]:
        """The formulas that may read cells which they do not name, and what depends on them."""
        home = next(iter(self.stored.sheets))
        names = {name for _, name in self.stored.names}
        by_name = any(
            _roams(self.definition(name, scope or home) or Name(name, home), names)
            for scope, name in self.stored.names
            if (scope or home) in self.stored.sheets
        )
        known: dict[Pattern, bool] = {}
        found = []
        for place in self.formulas:
            if (pattern := self.pattern(place)) and pattern not in known:
                tree = (by_name and self.tree(place)) or pattern.tree
                known[pattern] = bool(pattern.unreadable) or _roams(tree, names)
            if pattern and known[pattern]:
                found.append(place)
        return self.downstream(found) if found else set()

    @cached_property
    def _readers(self) -> "_Readers":
        return _Readers((place, self.precedents(place)) for place in self.formulas)

    def dependents(self, place: Key) -> list[Place]:
        """The formulas that name a cell, alone or in a range."""
        return list(dict.fromkeys(self._readers.of(place, {})))

    def downstream(self, places: Iterable[Key]) -> set[Place]:
        """`places` and every cell that depends on them."""
        waiting = [Place(*place) for place in places]
        found: set[Place] = set()
        unmet: dict[Hashable, list[Area]] = {}
        while waiting:
            if (place := waiting.pop()) not in found:
                found.add(place)
                waiting += self._readers.of(place, unmet)
                if place in self.stored.arrays:
                    waiting += self.members(self.stored.arrays[place].area)
        return found


class _Readers:
    """Who reads each cell. Ranges are filed by height and position, and not cell by cell."""

    def __init__(self, formulas: Iterable[tuple[Place, list[Area]]]) -> None:
        self._by_area: dict[tuple[str, int, int, int, int], list[Place]] = defaultdict(list)
        for place, areas in formulas:
            for area in areas:
                self._by_area[area].append(place)
        self._scales: dict[str, set[int]] = defaultdict(set)
        self._bands: dict[Hashable, list[Area]] = defaultdict(list)
        for area in map(Area._make, self._by_area):
            sheet, top, left, bottom, right = area
            if top != bottom or left != right:
                scale = (bottom - top).bit_length()
                self._scales[sheet].add(scale)
                for band in {top >> scale, bottom >> scale}:
                    self._bands[sheet, scale, band].append(area)

    def of(self, place: Key, unmet: dict[Hashable, list[Area]]) -> Iterator[Place]:
        """`unmet` is kept between calls, so that a search meets each range only once."""
        sheet, row, column = place
        yield from self._by_area.get((sheet, row, column, row, column), ())
        for scale in self._scales.get(sheet, ()):
            if (band := (sheet, scale, row >> scale)) in self._bands:
                others = []
                for area in unmet.get(band, self._bands[band]):
                    if area[1] <= row <= area[3] and area[2] <= column <= area[4]:
                        yield from self._by_area[area]
                    else:
                        others.append(area)
                unmet[band] = others


def _roams(tree: Node, names: set[str]) -> bool:
    for node in walk(tree):
        match node:
            case Binary(":"):
                return True
            case Call("SUMIF" | "AVERAGEIF", (tested, _, taken)) if not _same_size(tested, taken):
                return True
            case Call(name) if name in _ROAMING or name.casefold() in names:
                return True
    return False


def _same_size(first: Node, second: Node) -> bool:
    areas = [node.area for node in (first, second) if isinstance(node, Ref)]
    return len(areas) == 2 and size(areas[0]) == size(areas[1])


def _is_bracketed(formula: str) -> bool:
    text, depth = formula.removeprefix("=").strip(), 0
    for found in _BRACKETS.finditer(text) if text.startswith("(") else ():
        depth += (found[1] == "(") - (found[1] == ")")
        if not depth:
            return found.end() == len(text)
    return False
