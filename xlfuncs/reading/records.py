"""A table of named columns, as it was read."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from core.errors import InputError
from core.names import listed, quoted
from xlfuncs.cells.grid import Floats, Grid, Mask
from xlfuncs.cells.values import Cell
from xlfuncs.headings.words import Heading, Meaning, heading
from xlfuncs.reading.frame import Frame
from xlfuncs.reading.tables import Meanings, Table


@dataclass(frozen=True, eq=False)
class Records:
    """A table's rows, read by column name. An absent column reads as blanks."""

    table: Table
    frame: Frame
    typed: Grid
    """Before shorthand was replaced."""
    meanings: Meanings
    positions: dict[str, int]
    rows: list[int]
    values: dict[str, Floats] = field(default_factory=dict)
    units: dict[str, list[str]] = field(default_factory=dict)
    """For each of the table's `any_unit`, that of each row."""

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def notes(self) -> list[str]:
        return self.frame.notes

    @cached_property
    def unknown(self) -> dict[int, Heading]:
        return {c: said for c, said in self.frame.headings.items() if c not in self.meanings}

    def heading(self, name: str) -> Heading:
        return self.frame.headings.get(self.positions.get(name, -1)) or heading("")

    def meaning(self, name: str) -> Meaning:
        return self.meanings.get(self.positions.get(name, -1)) or Meaning(name)

    def numbers(self, name: str) -> Floats:
        """NaN for a blank."""
        return self.values[name] if name in self.values else np.full(len(self), np.nan)

    def optional(self, name: str) -> list[float | None]:
        return [None if math.isnan(x) else x for x in self.numbers(name).tolist()]

    def required(self, name: str) -> Floats:
        if name not in self.positions:
            raise InputError(
                f'{self.typed.name} has no column for {name}. Add one, headed "{name}".'
            )
        if (blank := np.isnan(self.values[name])).any():
            raise InputError(
                f"{self.where(int(blank.argmax()))}: {name} is blank. Enter a number, or leave out "
                "a row that is only a remark."
            )
        return self.values[name]

    def percentages(self, name: str) -> Mask:
        at = [self.positions[name]] if name in self.positions else []
        return np.asarray(self.frame.grid.percentages(self.rows, at).any(axis=1))

    def texts(self, name: str) -> list[str]:
        if name not in self.positions:
            return [""] * len(self)
        texts = self.typed.texts(self.positions[name], self.rows)
        return ["" if text in self.table.shorthand else text for text in texts]

    def cells(self, name: str) -> list[Cell]:
        """As they are, for a column declared as text that may hold numbers too."""
        if name not in self.positions:
            return [None] * len(self)
        return self.frame.grid.column(self.positions[name], self.rows)

    def labels(self, word: str) -> list[str]:
        """The column `name`, with "Stage 2" for a blank if `word` is "Stage"."""
        return [name or f"{word} {i}" for i, name in enumerate(self.texts("name"), 1)]

    def where(self, index: int) -> str:
        return f"{self.typed.name}, row {self.rows[index] + 1}"

    @contextmanager
    def in_row(self, index: int) -> Iterator[None]:
        """Put the row in front of a refusal."""
        try:
            yield
        except InputError as refusal:
            unread = [quoted(said.text) for said in self.unknown.values() if said.text]
            hint = f" Not known as headings: {listed(unread)}." if unread else ""
            raise type(refusal)(f"{self.where(index)}: {refusal}{hint}") from None
