"""The process that answers LibreOffice's calls. It ends when its input is closed."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import IO, Any

from core.errors import InputError
from core.names import listed
from xlfuncs import __version__
from xlfuncs.cells.declaration import WorksheetFunction
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.references import Area, Reference
from xlfuncs.cells.values import Rows, Value
from xlfuncs.functions import catalogue, find
from xlfuncs.hosts.calls import IN_DOUBT, Refusal, answer_as_typed
from xlfuncs.hosts.libreoffice.bridge.channel import Channel, Closed
from xlfuncs.hosts.libreoffice.callers import Arrival, Callers
from xlfuncs.hosts.libreoffice.fitting import fitted
from xlfuncs.hosts.libreoffice.sites import Site, Typed
from xlfuncs.hosts.libreoffice.syntax import rebound
from xlfuncs.hosts.libreoffice.workbook import ERROR_NUMBERS, Block, Workbook
from xlfuncs.hosts.marks import mark_of

# To these 95% is the same as 0.95, so no search is made for their sake.
PROBABILITIES = frozenset({"alpha", "confidence", "coverage", "risk"})
_SKIPPED = (
    "LibreOffice passes a skipped argument as 0, and it cannot be told whether {} is skipped here "
    "or is 0: another formula makes a like call the other way. Point that argument to a cell that "
    "is blank, or holds 0."
)
_FALSE_ZERO = (
    "{} is 0 and comes from {}, where LibreOffice also passes a blank cell or FALSE as 0. Point to "
    'the cell itself, look it up with INDEX and MATCH, or give "" for a blank.'
)


class Worker:
    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self.channel = Channel(
            incoming,
            outgoing,
            {
                "version": lambda: __version__,
                "call": self.call,
                "relink": self.relink,
                "needs_recalculation": lambda workbook: self._callers.misjudged(workbook),
            },
        )
        self._callers = Callers(self.channel.ask)
        self._in_doubt: dict[tuple[str, Area | None], str] = {}
        self._faults: dict[str, str] = {}

    def call(self, name: str, given: list[Any], workbook: str | None, edition: int) -> object:
        """The result for Calc: numbers are floats, and an int is an error value."""
        if (function := find(name)) is None:
            return ERROR_NUMBERS["#NAME?"]
        self._callers.refresh(edition)
        try:
            return self._result(function, given, workbook)
        except InputError:
            return ERROR_NUMBERS["#VALUE!"]
        except Exception as fault:
            self._faults[name] = (
                f"A fault in xlfuncs, not in your data ({fault}). Please report it."
            )
            raise

    def relink(self, workbook: str) -> list[list[Any]]:
        found = self.channel.ask("search", workbook, list(catalogue()))
        return [
            [sheet, bound, *edges]
            for sheet, text, *edges in found["cells"]
            if (bound := rebound(text, catalogue())) != text
        ]

    def _result(
        self, function: WorksheetFunction, given: list[Any], workbook: str | None
    ) -> object:
        cells = [Area(*cell["area"]) if isinstance(cell, dict) else cell for cell in given]
        arrival = Arrival(function.name, tuple(map(mark_of, cells)), workbook)
        data = hash(repr(given))
        self._restore_typed(function, arrival, cells, data)
        readings = self._typed_percentages(function, arrival, cells, data)
        if workbook is not None:
            self._read_ranges(function, workbook, cells, given)
        result = answer_as_typed(function, cells, readings)
        if result is IN_DOUBT:
            raise self._doubt(arrival, IN_DOUBT.reason)
        if isinstance(result, Refusal):
            return ERROR_NUMBERS[result.code]
        if isinstance(result, list):
            return [list(map(_for_calc, row)) for row in self._fitted(arrival, result, data)]
        return _for_calc(result)

    def _restore_typed(
        self, function: WorksheetFunction, call: Arrival, cells: list[Any], data: int
    ) -> None:
        """Calc passes a skipped argument and FALSE as 0, and TRUE as 1. The formula knows."""
        switches = {i for i, p in enumerate(function.parameters) if bool in p.accepts}
        zeros = [i for i, cell in enumerate(cells) if cell == 0]
        if not zeros and all(cell != 1 or i in switches for i, cell in enumerate(cells)):
            return
        # Where a blank means 0 anyway, it does not matter which of them arrived.
        harmless = switches | {i for i, p in enumerate(function.parameters) if p.default == 0}

        def matters(position: int, meant: bool | str | None) -> bool:
            if isinstance(meant, str):
                return position in zeros and position not in harmless
            return meant is None or position not in switches

        def typed(site: Site) -> Typed | None:
            return None if site.typed is None else tuple(t for t in site.typed if matters(*t))

        otherwise: Typed | None = None if zeros else ()
        # A 0 that was misjudged would be a wrong number, so it is never judged from memory.
        found = self._callers.find_out(call, "typed", typed, otherwise, None if zeros else data)
        if found is None and zeros:
            raise self._doubt(call, _SKIPPED.format(_names(function, zeros)))
        for position, meant in found or ():
            if isinstance(meant, str):
                raise self._doubt(call, _FALSE_ZERO.format(_names(function, [position]), meant))
            cells[position] = meant

    def _typed_percentages(
        self, function: WorksheetFunction, call: Arrival, cells: list[Any], data: int
    ) -> set[frozenset[int]]:
        numbers = {
            position: float(cell)  # Basic makes an integer of 100%
            for position, (p, cell) in enumerate(zip(function.parameters, cells, strict=False))
            if type(cell) in (float, int)
            and p.accepts & {float, Grid}
            and p.name not in PROBABILITIES
        }
        if not numbers:
            return set()
        # Memory can miss an edited formula, so it serves only for unlikely percentages, as 5000%.
        known = data if all(n.is_integer() and n != 1 for n in numbers.values()) else None
        return self._callers.possible(
            call, "%", lambda site: site.percentages.intersection(numbers), frozenset(), known
        )

    def _doubt(self, call: Arrival, reason: str) -> InputError:
        for group in self._callers.candidates(call):
            self._in_doubt |= {(site.workbook, site.area): reason for site in group}
        return InputError(reason)

    def _read_ranges(
        self, function: WorksheetFunction, workbook: str, cells: list[Any], given: list[Any]
    ) -> None:
        book = Workbook(self.channel.ask, workbook, self._explain)
        for position, parameter in enumerate(function.parameters[: len(cells)]):
            if parameter.is_reference and isinstance(cells[position], Area):
                cells[position] = Reference(book, (cells[position],))
        blocks = {
            position: Block.of(cell, given[position]["read"])
            for position, cell in enumerate(cells)
            if isinstance(cell, Area)
        }
        for position, rows in zip(blocks, book.arguments(list(blocks.values())), strict=True):
            cells[position] = rows

    def _fitted(self, call: Arrival, rows: Rows, data: int) -> Rows:
        size = len(rows), len(rows[0])

        def other_frame(site: Site) -> tuple[int, int] | None:
            return None if site.frame == size else site.frame

        frame = self._callers.find_out(call, size, other_frame, None, data)
        return fitted(rows, *frame) if frame else rows

    def _explain(self, book: Workbook, cell: Area) -> str | None:
        from xlfuncs.hosts.libreoffice.reasons import reason_for

        if reason := reason_for(book, cell):
            return reason
        for text, area in book.formulas(cell):
            faults = (fault for name, fault in self._faults.items() if f"{name}(" in text)
            return self._in_doubt.get((book.key, area)) or next(faults, None)
        return None


def _names(function: WorksheetFunction, positions: Sequence[int]) -> str:
    return listed((p.name for i, p in enumerate(function.parameters) if i in positions), "or")


def _for_calc(value: Value) -> float | str:
    return value if isinstance(value, str) else float(value)


def main() -> None:
    # Whatever a library prints must not get into the replies.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    with suppress(Closed):
        Worker(sys.stdin.buffer, replies).channel.listen()


if __name__ == "__main__":
    main()
