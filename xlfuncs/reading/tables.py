"""How a function declares a table of named columns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import lru_cache

from xlfuncs.cells.values import Cell
from xlfuncs.headings.words import Heading, Meaning, heading, spellings, words_of
from xlfuncs.reading.strays import LISTED, Rows

DASHES: dict[str, Cell] = dict.fromkeys(("-", "–", "—"))
Meanings = dict[int, Meaning]


class Percent(Enum):
    """What a column makes of a cell that is a percentage."""

    ALIKE = auto()
    """All its cells are, or none. A heading with % is not this column."""
    NEVER = auto()
    ANY = auto()
    """5% is 0.05, and `Records.percentages` says which cells were so."""
    POINTS = auto()
    """The column counts in percent: 5% is 5."""


@dataclass(frozen=True)
class Column:
    name: str
    meanings: tuple[str, ...] = ()
    """Entries of headings.toml that head this column, as its name does."""
    symbols: tuple[str, ...] = ()
    """Further headings, alike in every language. An exact match comes first, so R is not r."""
    text: bool = False
    required: bool = False
    may_hide: bool = False
    """If it is absent, an unknown column of numbers may be it, and is refused."""
    unit: str = ""
    """A heading that states another unit is refused, and this unit alone can name the column."""
    unlimited: bool = False
    """∞ is allowed, and reads as a blank."""
    percent: Percent = Percent.ALIKE
    beside: tuple[str, ...] = ()
    """Meanings that may go with its heading, as "number of" goes with a count."""
    both: tuple[str, ...] = ()
    """Two meanings that head it together, as "density" and "matrix" do."""

    def rank(self, said: Heading) -> int | None:
        """0 for its symbol, 1 for a known heading, and 2 for one that adds nothing to that."""
        own = {"".join(words_of(word)) for word in (self.name, *self.symbols)}
        own |= spellings(*self.meanings).keys()
        is_plain = (
            "%" not in said.text or self.unit or self.percent in (Percent.ANY, Percent.POINTS)
        )
        if said.whole in own or (is_plain and "".join(said.words) in own):
            return int(said.bare not in self.symbols)
        around = (*self.both, "neutral", *self.beside, *self.meanings, "laboratory", "stage")
        found = said.made_of(*around, loosely=True) or set()
        is_like = found.intersection(self.meanings[:1]) or (self.both and found >= set(self.both))
        return 2 if is_plain and is_like else None


@dataclass(frozen=True, eq=False)
class Table:
    """The first column is the one that names the rows."""

    columns: tuple[Column, ...]
    order: tuple[str, ...]
    """Of a range with no header. If it omits the first column, names may still come first."""
    most_rows: int = 100_000
    ignored: tuple[str, ...] = ()
    """Meanings of columns that are known to change nothing, besides comments and dates."""
    never_ignored: tuple[str, ...] = ()
    """Meanings that would change a number, in an unknown heading or in a cell that is set aside."""
    same_unit: tuple[str, ...] = ()
    """Columns that must be in one unit."""
    is_pooled: bool = False
    """Its rows are added up or pooled, and so must be in one unit."""
    any_unit: tuple[str, ...] = ()
    """Columns whose every number may have a unit of its own, the one for a lone unit first."""
    shorthand: Mapping[str, Cell] = field(default_factory=dict)
    """Texts that stand for a number or a blank, such as a dash."""
    rows: Rows | None = LISTED
    """To refuse a row of totals, means or limits by."""
    by_position: bool = False
    """A header that names none of the numbers is taken to follow `order`."""
    identify: Callable[[str], Meaning | None] | None = None
    """For headings that no list can hold."""
    settle: Callable[[Meanings, dict[int, Heading], dict[int, list[Cell]]], Meanings] | None = None
    """Revises the meanings by all headings and filled cells, where one bears on another."""

    def meaning(self, text: str) -> Meaning | None:
        return (self.identify(text) if self.identify else _meaning(self, text)) if text else None

    def column(self, name: str) -> Column:
        return next((c for c in self.columns if c.name == name), None) or Column(name, text=True)


@lru_cache(maxsize=2048)
def _meaning(table: Table, text: str) -> Meaning | None:
    said = heading(text)
    ranks = {c.name: rank for c in table.columns if (rank := c.rank(said)) is not None}
    best = min(ranks, key=ranks.__getitem__, default=None)
    if best is None or (ranks[best] == 2 and len(ranks) > 1):
        return None
    # The bracket of u(Cref) holds no unit.
    return Meaning(best, ranks[best] // 2, said.unit * (text not in table.column(best).symbols))
