"""Which formula is calling? Calc does not say, so it is sought among those that could be."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from xlfuncs.functions import catalogue
from xlfuncs.hosts.libreoffice.sites import Site, Sites
from xlfuncs.hosts.libreoffice.workbook import Ask
from xlfuncs.hosts.marks import Mark

T = TypeVar("T")

_MOST_PROBED = 100
_MOST_REMEMBERED = 10_000
_UNDECIDED = object()


@dataclass(frozen=True)
class Arrival:
    """A call as it came from Calc."""

    function: str
    marks: tuple[Mark, ...]
    workbook: str | None
    """Known only if an argument is a reference."""


class _Seen(NamedTuple):
    groups: list[list[Site]]
    edition: int
    data: int
    layout: int


class Callers:
    def __init__(self, ask: Ask) -> None:
        self._ask = ask
        self._edition = -1
        self._sites: dict[str, Sites] = {}
        self._open: list[str] | None = None
        self._layouts: dict[str, int] = {}
        self._seen: dict[Arrival, _Seen] = {}
        self._probed: list[Site] = []
        self._guessed: dict[Hashable, tuple[Arrival, Callable[[Site], object], object]] = {}

    def refresh(self, edition: int) -> None:
        if edition != self._edition:
            self._edition, self._sites, self._open = edition, {}, None
            self._layouts = {}

    def find_out(
        self,
        call: Arrival,
        topic: Hashable,
        question: Callable[[Site], T],
        otherwise: T,
        data: int | None = None,
    ) -> T:
        """The answer to `question` for the calling formula, if that can be known."""
        answers = self.possible(call, topic, question, otherwise, data)
        return answers.pop() if len(answers) == 1 else otherwise

    def possible(
        self,
        call: Arrival,
        topic: Hashable,
        question: Callable[[Site], T],
        otherwise: T,
        data: int | None = None,
    ) -> set[T]:
        """The answers to `question` for the formulas that may be calling, or else `otherwise`.

        `data`, a hash of the arguments' values, allows an answer from the formulas as last seen.
        """
        groups = self.candidates(call) if data is None else self._remembered(call, data)
        answers = {question(group[0]) for group in groups} or {otherwise}
        if len(answers) > 1 and (site := self._running(groups)):
            answers = {question(site)}
        if call.workbook is None:
            found = next(iter(answers)) if len(answers) == 1 else _UNDECIDED
            self._guessed[call, topic] = call, question, found
        return answers

    def candidates(self, call: Arrival) -> list[list[Site]]:
        indexes = map(self._index, self._workbooks(call))
        return [group for index in indexes for group in index.matching(call.function, call.marks)]

    def misjudged(self, workbook: str) -> bool:
        """Whether calls made while this workbook was loading, and hidden, must be made again."""
        self.refresh(-1)
        guessed, self._guessed = self._guessed.values(), {}
        return any(
            question(group[0]) != found
            for call, question, found in guessed
            for group in self._index(workbook).matching(call.function, call.marks)
        )

    def _remembered(self, call: Arrival, data: int) -> list[list[Site]]:
        """Searching a workbook takes longer than most calls, and is spared after an edit of data:
        when a known call brings other values, and formulas stand in the same cells as before.
        """
        layout = hash(tuple(map(self._layout, self._workbooks(call))))
        seen = self._seen.pop(call, None)
        if seen and seen.layout == layout and (seen.data != data or seen.edition == self._edition):
            groups = seen.groups
        else:
            groups = self.candidates(call)
        if len(self._seen) > _MOST_REMEMBERED:
            self._seen.clear()
        if groups:
            self._seen[call] = _Seen(groups, self._edition, data, layout)
        return groups

    def _workbooks(self, call: Arrival) -> list[str]:
        if call.workbook is None and self._open is None:
            self._open = self._ask("workbooks")
        return [call.workbook] if call.workbook else self._open or []

    def _layout(self, workbook: str) -> int:
        if workbook not in self._layouts:
            self._layouts[workbook] = hash((workbook, *self._ask("layout", workbook)))
        return self._layouts[workbook]

    def _index(self, workbook: str) -> Sites:
        if workbook not in self._sites:
            found = self._ask("search", workbook, list(catalogue()))
            self._sites[workbook] = Sites(workbook, found["cells"], found["names"])
        return self._sites[workbook]

    def _running(self, groups: Sequence[Sequence[Site]]) -> Site | None:
        # A cell that was waiting is calculated by the probe, and then it is the caller.
        if self._probed:
            return self._probed[-1]
        sites = [site for group in groups for site in group[:_MOST_PROBED]]
        for site in sites:
            if site.stands_alone and site.area:
                self._probed.append(site)
                try:
                    if self._ask("is_running", site.workbook, site.area):
                        return site
                finally:
                    self._probed.pop()
        return None
