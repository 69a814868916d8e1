"""Short walks through the workbook's graph, whose cost does not grow with the workbook."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator

from xlfuncs.cells.references import Area, size
from xlfuncs.workbook.formulas import Call, Node, Ref, children
from xlfuncs.workbook.model import Pattern, Workbook
from xlfuncs.workbook.places import Place, cell_of, references
from xlfuncs.workbook.plain_formulas import PlainTrees
from xlfuncs.workbook.shapes import AGGREGATES, is_square, takes_root

NEAR = 40  # cells looked at when following a figure to its uses or its sources
_MOST_USERS = 400
# Running totals such as SUM($A$1:A900) cover n² cells in all. Ranges longer than a budget share
# this allowance for each used cell, and those beyond it are left unread.
_RANGE_CELLS_PER_CELL = 20
_SHORT_RANGE = 64


class Neighbours:
    """What lies near a formula, with its references in one spelling."""

    def __init__(self, model: Workbook) -> None:
        self.model, self.stored = model, model.stored
        self.cells = {
            Place(sheet, *position): cell
            for sheet, cells in self.stored.sheets.items()
            for position, cell in cells.items()
            if cell.formula or cell.value is not None
        }
        self.trees = PlainTrees(self)
        self.unread_ranges: set[Area] = set()
        self._allowance = 100_000 + _RANGE_CELLS_PER_CELL * len(self.cells)
        self._ranges: dict[Area, list[Place]] = {}
        self._users: dict[Place, list[Place]] = {}
        self._sources: dict[Place, list[Area]] = {}
        self._origins: dict[Place, Place] = {}

    def formulas_that(self, test: Callable[[Node], object]) -> Iterator[Place]:
        """The formulas that pass a test of their shape. One copy answers for all."""
        passed: dict[Pattern | None, bool] = {}
        for place in self.model.formulas:
            if (pattern := self.model.pattern(place)) not in passed:
                passed[pattern] = bool(test(self.trees[Place(*place)]))
            if passed[pattern]:
                yield Place(*place)

    def members(self, area: Area) -> list[Place]:
        """The used cells of a range."""
        if area[1:3] == area[3:]:
            return [place] if (place := Place(*area[:3])) in self.cells else []
        if area not in self._ranges:
            if self._allowance < 0 and math.prod(size(area)) > _SHORT_RANGE:
                self.unread_ranges.add(area)
                return []
            cells = self._ranges[area] = [Place(*cell) for cell in self.model.members(area)]
            self._allowance -= len(cells)
        return self._ranges[area]

    def used_by(self, node: Node) -> list[Place]:
        """The used cells that an expression works with. A table that it looks up in is left out."""
        return [cell for area in dict.fromkeys(_areas(node)) for cell in self.members(area)]

    def users(self, place: Place) -> list[Place]:
        if place not in self._users:
            self._users[place] = [
                Place(*user) for user in self.model.dependents(place)[:_MOST_USERS]
            ]
        return self._users[place]

    def first_users(self, place: Place) -> list[Place]:
        return self.users(place)[:NEAR]

    def has_operands(self, place: Place) -> bool:
        return place in self.trees and bool(references(self.trees[place]))

    def holds_square(self, place: Place) -> bool:
        return place in self.trees and is_square(self.trees[place])

    def any_takes_root(self, formulas: Iterable[Place]) -> bool:
        return any(takes_root(self.trees[place]) for place in formulas)

    def is_used(self, place: Place) -> bool:
        return bool(self.users(place))

    def downstream(self, cells: Iterable[Place], most: int = NEAR) -> set[Place]:
        """`cells` and what depends on them, nearest first, cut off at about `most` cells."""
        queue = list(cells)
        found = set(queue)
        for cell in queue:
            queue += (new := [user for user in self.users(cell)[:most] if user not in found])
            found.update(new)
            if len(found) > most:
                break
        return found

    def upstream(
        self, cells: Iterable[Place], most: int | None = NEAR, stop: Collection[Place] = ()
    ) -> set[Place]:
        """`cells` and their sources, nearest first, as far as `stop` or about `most` cells."""
        queue = list(cells)
        found, seen = set(queue), set()
        for cell in queue:
            if cell in self.trees and cell not in stop:
                if cell not in self._sources:
                    self._sources[cell] = _areas(self.trees[cell])
                for area in self._sources[cell]:
                    if area not in seen:
                        seen.add(area)
                        queue += (new := [c for c in self.members(area)[:most] if c not in found])
                        found.update(new)
            if most and len(found) > most:
                break
        return found

    def origin(self, place: Place) -> Place:
        """The cell at the end of a chain of plain links such as =B5."""
        chain: dict[Place, None] = {}
        while place not in self._origins and place not in chain:
            chain[place] = None
            place = cell_of(self.trees.get(place)) or place
        end = self._origins.get(place, place)
        self._origins.update(dict.fromkeys(chain, end))
        return end


def _areas(node: Node, *, is_table: bool = False) -> list[Area]:
    if isinstance(node, Ref):
        return [] if is_table and math.prod(size(node.area)) > _SHORT_RANGE else [node.area]
    is_table = isinstance(node, Call) and node.name not in AGGREGATES
    found = []
    for child in children(node):
        found += _areas(child, is_table=is_table)
    return found
