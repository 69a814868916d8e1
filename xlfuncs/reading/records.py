"""A table of named columns, with a row for each input, stage or source."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import lru_cache

import numpy as np

from core.errors import InputError
from core.names import listed, quoted
from xlfuncs.cells.grid import Floats, Grid, Mask, is_unlimited
from xlfuncs.cells.values import Cell, as_label
from xlfuncs.headings.words import REMARKS, Heading, heading, spellings, words_of
from xlfuncs.reading.frame import MOST_TITLE_ROWS, find_frame, is_heading_row, is_name
from xlfuncs.reading.percentages import require_alike
from xlfuncs.reading.strays import refuse_strays
from xlfuncs.units import spelling as units


class Percent(Enum):
    """What a column makes of a cell that is a percentage."""

    ALIKE = auto()
    """All its cells are, or none. A heading with % is not this column."""
    NEVER = auto()
    ANY = auto()
    """5% is 0.05, and `Records.percentages` says which cells were so."""
    POINTS = auto()
    """The column counts in percent: 5% is 5."""


_TAKE_PERCENT = (Percent.ANY, Percent.POINTS)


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

    def is_headed(self, said: Heading) -> bool:
        own = {"".join(words_of(word)) for word in (self.name, *self.symbols)}
        own |= spellings(*self.meanings).keys()
        return said.whole in own or (self._is_plain(said) and "".join(said.words) in own)

    def is_like(self, said: Heading) -> bool:
        """Its first meaning, with no other words than those that narrow nothing."""
        meanings = ("neutral", *self.beside, *self.meanings, "laboratory", "stage")
        found = said.made_of(*meanings, loosely=True)
        return self._is_plain(said) and not set(self.meanings[:1]).isdisjoint(found or ())

    def _is_plain(self, said: Heading) -> bool:
        return "%" not in said.text or bool(self.unit) or self.percent in _TAKE_PERCENT


@dataclass(frozen=True, eq=False)
class Records:
    """A table's rows, read by column name. An absent column reads as blanks."""

    grid: Grid
    rows: list[int]
    positions: dict[str, int]
    headings: dict[int, Heading]
    """By position, of known and unknown columns. Empty if there is no header."""
    values: dict[str, Floats]
    notes: list[str]

    def __len__(self) -> int:
        return len(self.rows)

    def heading(self, name: str) -> Heading:
        return self.headings.get(self.positions.get(name, -1)) or heading("")

    def numbers(self, name: str) -> Floats:
        """NaN for a blank."""
        return self.values[name] if name in self.values else np.full(len(self), np.nan)

    def optional(self, name: str) -> list[float | None]:
        return [None if math.isnan(x) else x for x in self.numbers(name).tolist()]

    def required(self, name: str) -> Floats:
        if name not in self.positions:
            raise InputError(
                f'{self.grid.name} has no column for {name}. Add one, headed "{name}".'
            )
        if (blank := np.isnan(self.values[name])).any():
            raise InputError(f"{self.where(int(blank.argmax()))}: {name} is blank. Enter a number.")
        return self.values[name]

    def percentages(self, name: str) -> Mask:
        if name not in self.positions:
            return np.zeros(len(self), dtype=bool)
        return self.grid.percentages(self.rows, [self.positions[name]])[:, 0]

    def texts(self, name: str) -> list[str]:
        if name not in self.positions:
            return [""] * len(self)
        return self.grid.texts(self.positions[name], self.rows)

    def cells(self, name: str) -> list[Cell]:
        """As they are, for a column declared as text that may hold numbers too."""
        if name not in self.positions:
            return [None] * len(self)
        return self.grid.column(self.positions[name], self.rows)

    def labels(self, word: str) -> list[str]:
        """The column `name`, with "Stage 2" for a blank if `word` is "Stage"."""
        return [name or f"{word} {i}" for i, name in enumerate(self.texts("name"), 1)]

    def where(self, index: int) -> str:
        return f"{self.grid.name}, row {self.rows[index] + 1}"

    @contextmanager
    def in_row(self, index: int) -> Iterator[None]:
        """Put the row in front of a refusal."""
        try:
            yield
        except InputError as refusal:
            unread = [s.text for c, s in self.headings.items() if c not in self.positions.values()]
            hint = f" Not known as headings: {listed(map(quoted, unread))}." if any(unread) else ""
            raise type(refusal)(f"{self.where(index)}: {refusal}{hint}") from None


@dataclass(frozen=True, eq=False)
class Table:
    """A function's declaration of its table. The first column is the one that names the rows."""

    columns: tuple[Column, ...]
    order: tuple[str, ...]
    """Of a range with no header. If it omits the first column, names may still come first."""
    most_rows: int = 100_000
    ignored: tuple[str, ...] = ()
    """Meanings of columns that are known to change nothing, besides comments and dates."""
    never_ignored: tuple[str, ...] = ()
    """An unknown column is refused if its heading mentions one of these, or its cells say one."""
    same_unit: tuple[str, ...] = ()
    """Columns whose headings may not state different units."""
    shorthand: Mapping[str, Cell] = field(default_factory=dict)
    """Texts that stand for a number or a blank, such as a dash."""
    strays: bool = True
    """Refuse a row of totals, means or limits."""
    by_position: bool = False
    """A header that names none of the numbers is taken to follow `order`."""
    identify: Callable[[Heading], str | None] | None = None
    """A heading's column, for headings that no list can hold. Asked before the columns are."""
    choose: Callable[[Grid, list[int], dict[int, Heading]], dict[str, int]] | None = None
    """Each column's position, from the data rows and all headings, where one bears on another."""

    def column_for(self, text: str) -> Column | None:
        return _column_for(self, text)

    def read(self, grid: Grid) -> Records:
        grid = grid.replacing(self.shorthand)
        headings, rows, notes = self._header(grid)
        if len(rows) > self.most_rows:
            raise InputError(
                f"{grid.name} has {len(rows):,} rows, and the limit is {self.most_rows:,}. "
                "Point to the table only, or merge rows."
            )
        used = np.flatnonzero(grid.filled()[rows[0] :].any(axis=0)).tolist()
        if not headings:
            positions = self._in_order(grid, rows, used)
        elif self.choose:
            positions = self.choose(grid, rows, headings)
        else:
            positions = self._by_heading(grid, rows, headings, notes)
        if missing := [c.name for c in self.columns if c.required and c.name not in positions]:
            raise InputError(
                f"{grid.name} has no column for {listed(missing)}. Head the columns with these "
                f"names, or leave out the header and order them {', '.join(self.order)}."
            )
        records = Records(grid, rows, positions, headings, {}, notes)
        if unknown := [column for column in used if column not in positions.values()]:
            titles = [self._ignorable(records, column) for column in unknown]
            notes.append(f"{grid.name}: ignored {listed(titles)}, not a known column.")
        if self.same_unit and headings:
            units.require_one_unit(grid.name, [records.heading(n).unit for n in self.same_unit])
        self._read_numbers(records, used[0])
        return records

    def _header(self, grid: Grid) -> tuple[dict[int, Heading], list[int], list[str]]:
        """The row of text that names most columns; it takes two to be sure."""
        rows, best, most = grid.filled_rows().tolist(), None, 1
        for at, row in enumerate(rows[:MOST_TITLE_ROWS]):
            cells = [cell for cell in grid.row(row) if cell is not None]
            if is_heading_row(cells):
                if (known := sum(self.column_for(str(c)) is not None for c in cells)) > most:
                    best, most = at, known
            elif best is not None or len(cells) > 2 or not is_heading_row(cells[:1]):
                break  # but a title may hold a date or a number
        if best is not None and not all(is_heading_row(grid.row(r)) for r in rows[:best]):
            below = grid.row(rows[best + 1]) if rows[best + 1 :] else []
            best = best if most > 2 or not is_heading_row(below) else None
        if best is None:
            frame = find_frame(grid)
            headed = frame.columns if frame.header is not None else ()
            return {c: frame.heading(c) for c in headed}, frame.rows.tolist(), frame.notes
        texts, notes = [grid.text(rows[best], c) for c in range(grid.width)], []
        rows = rows[best + 1 :]
        if rows and (joined := self._joined(texts, grid.row(rows[0]))):
            texts, notes = joined, [f"{grid.name}: row {rows.pop(0) + 1} was read as units."]
        if not rows:
            raise InputError(f"{grid.name} has a header but no rows. Enter the data below it.")
        return {c: heading(text) for c, text in enumerate(texts) if text}, rows, notes

    def _joined(self, header: list[str], below: list[Cell]) -> list[str] | None:
        """The header with a second row: units or symbols, which have no row's name beside them."""
        if not is_heading_row(below) or any(map(is_unlimited, below)):
            return None
        joined = []
        for upper, lower in zip(header, map(as_label, below), strict=True):
            column, both = self.column_for(upper), f"{upper} {lower}".strip()
            if lower and (not upper or self.column_for(both)) and not units.is_unit(lower):
                if not self.column_for(both):
                    return None
            elif lower:
                if column and column.text and not self.column_for(lower):
                    return None
                both = f"{upper} ({lower.strip('()[]')})"
            joined.append(both)
        return joined

    def _in_order(self, grid: Grid, rows: list[int], used: list[int]) -> dict[str, int]:
        order, names = self.order, self.columns[0]
        last = grid.cell(rows[-1], used[0])
        if names.text and names.name not in order and is_name(last) and not is_unlimited(last):
            order = (names.name, *order)
        # Short of the range's full width, a blank first column is a column of blanks, not a margin.
        first = 0 if used[-1] < len(order) and grid.width <= len(order) else used[0]
        numeric = {column.name for column in self.columns if not column.text}
        positions = dict(zip(order, range(first, grid.width), strict=False))
        for column in reversed(used[2:]):  # comments come last
            name = next((name for name, at in positions.items() if at == column), None)
            if (name and name not in numeric) or not _is_prose(grid.column(column, rows)):
                if name is None:
                    raise InputError(
                        f"{grid.name} has {used[-1] - used[0] + 1} columns and no header. Add a "
                        f"header, or keep to {', '.join(order)}."
                    )
                break
            if name and any(" " in as_label(cell) for cell in grid.column(column, rows)):
                del positions[name]
        return positions

    def _by_heading(
        self, grid: Grid, rows: list[int], headings: dict[int, Heading], notes: list[str]
    ) -> dict[str, int]:
        positions: dict[str, int] = {}
        named = {at: c for at, said in headings.items() if (c := self.column_for(said.text))}
        exact = {at: column for at, column in named.items() if column.is_headed(headings[at])}
        for at, column in named.items():
            if at not in exact and column in exact.values():
                continue
            if column.name in positions and column is not self.columns[0]:
                raise InputError(
                    f"{grid.name}: columns {positions[column.name] + 1} and {at + 1} are both "
                    f"headed as {column.name}. Rename or remove one."
                )
            # Of "No." and "Name", the one with words names the rows.
            if column.name not in positions or not is_name(
                grid.cell(rows[0], positions[column.name])
            ):
                positions[column.name] = at
        guessed = self._guessed(grid, rows, headings, positions)
        for name, at in guessed.items():
            notes.append(f"{grid.name}: the column {quoted(headings[at].text)} was read as {name}.")
        positions |= guessed
        for column in self.columns:
            said = headings[positions[column.name]] if column.name in positions else heading("")
            if said.text in column.symbols:  # the bracket of u(Cref) holds no unit
                continue
            if column.unit and said.unit and units.spelling(said.unit) != column.unit:
                raise units.wrong_unit(grid.name, said.text, column.unit)
        return positions

    def _guessed(
        self, grid: Grid, rows: list[int], headings: dict[int, Heading], known: dict[str, int]
    ) -> dict[str, int]:
        """Columns under headings in another language: by their unit, or by their position."""
        free = [at for at, said in headings.items() if not said.mentions(*REMARKS)]
        unknown = [at for at in free if at not in known.values()]
        names, found = self.columns[0], {}
        unnamed = names.text and names.name not in known and unknown[:1] == free[:1] != []
        if unnamed and _is_prose(grid.column(unknown[0], rows)):
            found[names.name] = unknown.pop(0)
        order = [name for name in self.order if name != names.name]
        numeric = [at for at in free if at != (known | found).get(names.name)]
        if self.by_position and len(numeric) == len(order):
            rest = dict(zip(order, numeric, strict=True)).items() - known.items()
            if all(
                n not in known and at in unknown and not self._warns(headings[at]) for n, at in rest
            ):
                return found | dict(sorted(rest, key=lambda pair: pair[1]))
        stated = {}
        for column in self.columns:
            stating = [at for at in unknown if column.unit and headings[at].unit == column.unit]
            if len(stating) == 1 and column.name not in known:
                stated[column.name] = stating[0]
        # An unknown column after these could be one that matters.
        return found | (stated if unknown[-len(stated) :] == sorted(stated.values()) else {})

    def _warns(self, said: Heading) -> bool:
        symbols = {"U", "squared"} & set(said.words) if "variance" in self.never_ignored else ()
        return bool(symbols) or heading(said.text.replace("(", " ")).mentions(*self.never_ignored)

    def _ignorable(self, records: Records, at: int) -> str:
        """The title of an unknown column, which is refused if it could change the answer."""
        grid, said = records.grid, records.headings.get(at) or heading("")
        title = quoted(said.text) if said.text else f"column {at + 1}"
        cells = [cell for cell in grid.column(at, records.rows) if cell is not None]
        texts = {cell for cell in cells if isinstance(cell, str)}
        qualify = [
            units.is_unit(text) or heading(text).means(*self.never_ignored) for text in texts
        ]
        if said.mentions(*REMARKS, *self.ignored) and not (qualify and all(qualify)):
            return title
        doubt = said.mentions(*self.never_ignored) and not any(
            len(text.split()) > 2 for text in texts
        )
        if qualify and all(qualify):
            stated = {units.spelling(text) for text in texts}
            expected = {c.unit for c in self.columns if c.unit}
            expected |= {units.spelling(records.heading(n).unit) for n in self.same_unit} - {""}
            doubt |= len(stated) > 1 or bool(expected and not stated <= expected)
            doubt |= "unit" in self.never_ignored or not all(map(units.is_unit, texts))
        if "relative" in self.never_ignored and not self.choose:
            doubt |= any(heading(text).means("relative", "expanded") for text in texts)
        if doubt:
            raise InputError(
                f"{grid.name}: {title} is not a known column, and may change what the numbers "
                "mean. Allow for it in the numbers, and leave it out of the range."
            )
        hidden = [c.name for c in self.columns if c.may_hide and c.name not in records.positions]
        if hidden and not _is_prose(cells) and self.column_for(said.text) is None:
            raise InputError(
                f"{grid.name} has no column for {listed(hidden)}, and column {at + 1} has an "
                f"unknown heading. If it holds that, head it {hidden[0].capitalize()} and convert "
                'its units to match. If not, head it "Comment".'
            )
        return title

    def _read_numbers(self, records: Records, first: int) -> None:
        grid, rows, positions = records.grid, records.rows, records.positions
        numeric = [c for c in self.columns if not c.text and c.name in positions]
        at = [positions[column.name] for column in numeric]
        block = grid.numbers(
            rows, at, unlimited=[positions[c.name] for c in numeric if c.unlimited]
        )
        if self.strays:
            label = positions.get(self.columns[0].name, first)
            label_or_none = None if label in at else label
            refuse_strays(grid, np.array(rows), label_or_none, block, measured=False)
        for column, numbers in zip(numeric, block.T, strict=True):
            records.values[column.name] = numbers
            if not grid.has_percentages or not (marked := records.percentages(column.name)).any():
                continue
            if column.percent is Percent.POINTS:
                numbers[marked] = [float(f"{100 * x:.15g}") for x in numbers[marked]]
            elif column.percent is Percent.ALIKE:
                require_alike(grid, rows, [positions[column.name]], numbers[:, None])
            elif column.percent is Percent.NEVER:
                where = grid.where(rows[marked.argmax()], positions[column.name])
                raise InputError(f"{where} is a percentage, which {column.name} cannot be.")


@lru_cache(maxsize=2048)
def _column_for(table: Table, text: str) -> Column | None:
    said = heading(text)
    if not text or (table.identify and (name := table.identify(said))):
        return next((c for c in table.columns if text and c.name == name), None)
    exact = (c for c in table.columns if said.bare in c.symbols and c.is_headed(said))
    found = next(exact, None) or next((c for c in table.columns if c.is_headed(said)), None)
    like = [] if found else [column for column in table.columns if column.is_like(said)]
    return like[0] if len(like) == 1 else found


def _is_prose(cells: Sequence[Cell]) -> bool:
    return all(cell is None or (is_name(cell) and not is_unlimited(cell)) for cell in cells)
