"""Formulas in one spelling: no $, POWER as ^, and array sums term by term."""

from typing import TYPE_CHECKING

from xlfuncs.cells.numerals import readings
from xlfuncs.cells.references import size
from xlfuncs.workbook.formulas import (
    Binary,
    Call,
    Foreign,
    Node,
    Number,
    Ref,
    Unary,
    transform,
    walk,
)
from xlfuncs.workbook.places import Place
from xlfuncs.workbook.shapes import operands_of

if TYPE_CHECKING:
    from xlfuncs.workbook.neighbours import Neighbours

MOST_TERMS = 500


class PlainTrees:
    """Each cell's formula, spelled plainly when it is first asked for."""

    def __init__(self, book: "Neighbours") -> None:
        self._book, self._model = book, book.model
        self._trees: dict[Place, Node] = {}

    def __contains__(self, place: Place | None) -> bool:
        return place in self._model.anchors

    def __getitem__(self, place: Place) -> Node:
        if place not in self._trees:
            cell, tree = self._book.cells[place], self._model.tree(place)
            is_one = tree is not None and not cell.in_array
            self._trees[place] = (
                self.plain(tree) if tree and is_one else Foreign(cell.formula or "")
            )
        return self._trees[place]

    def get(self, place: Place | None) -> Node | None:
        return self[place] if place and place in self._model.anchors else None

    def plain(self, tree: Node) -> Node:
        return transform(tree, self._respelled)

    def _respelled(self, node: Node) -> Node:
        match node:
            case Ref(area):
                return Ref(area)
            case Unary("+", operand):
                return operand
            case Unary("-", Number(value)):
                return Number(-value)
            case Call("POWER", (base, power)):
                return Binary("^", base, power)
            case Call("SUBTOTAL", (Number(9 | 109), *ranges)) if not self._book.stored.hidden_rows:
                return Call("SUM", tuple(ranges))
            case Call("SUM" | "SUMSQ" as name, (Binary(",") as union,)):
                return Call(name, tuple(operands_of(union, ",")))
            case Call(name) if name.startswith("SUM"):
                return self._termwise(node)
        return node

    def _termwise(self, node: Node) -> Node:
        match node:
            case Call("SUMPRODUCT", (Ref() as only,)):
                return Call("SUM", (only,))
            case Call("SUMPRODUCT", (Ref() as left, right)) if left == right:
                return Call("SUMSQ", (left,))
            case Call("SUMPRODUCT", (term, *others)):
                name = "SUM"
                for other in others[:8]:
                    term = Binary("*", term, other)
                if others[8:]:
                    return node
            case Call("SUMXMY2", (left, right)):
                name, term = "SUMSQ", Binary("-", left, right)
            case Call("SUM" | "SUMSQ" as name, (Binary() | Unary() as term,)):
                pass
            case _:
                return node
        parts = list(walk(term))
        areas = [part.area for part in parts if isinstance(part, Ref) and not part.is_cell]
        sizes = set(map(size, areas))
        if len(sizes) > 1 or any(isinstance(p, Call) and p.name != "ABS" for p in parts):
            return node
        if not areas:
            return Call(name, (term,))
        members = [self._book.members(area) for area in areas]
        if sum(map(len, members)) > MOST_TERMS or self._book.unread_ranges.intersection(areas):
            return node
        offsets = {
            (cell.row - area.first_row, cell.column - area.first_column)
            for area, cells in zip(areas, members, strict=True)
            for cell in cells
            if not isinstance(text := self._book.cells[cell].value, str) or readings(text.strip())
        }
        return Call(name, tuple(_element(term, *offset) for offset in sorted(offsets)))


def _element(term: Node, rows: int, columns: int) -> Node:
    def pick(node: Node) -> Node:
        if not isinstance(node, Ref) or node.is_cell:
            return node
        return Place(node.area.sheet, node.area[1] + rows, node.area[2] + columns).ref

    return transform(term, pick)
