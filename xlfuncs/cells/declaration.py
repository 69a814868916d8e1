"""Declaring a worksheet function once, for every host and for the manual."""

import functools
import inspect
import re
import typing
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from core.errors import InputError, NoAnswerError
from xlfuncs.cells.parameters import Parameter, Spread
from xlfuncs.cells.positions import Positions, text_of
from xlfuncs.cells.results import NO_RESULT, OUT_OF_RANGE, Result, write
from xlfuncs.cells.values import Percentage, Rows, Value
from xlfuncs.reading.percentages import check_arguments

_VARIABLE = re.compile(r"(?<=_)\d+|(?<=:).+")  # of a key: a level's number, or an input's name


@dataclass(frozen=True)
class Example:
    """A call that the reference prints and the tests run in every host."""

    arguments: Mapping[str, Any]
    """By name. A list of rows stands for a range, and an address in `sheet` for a reference."""
    shows: Value
    """The result, or one cell of it, to the digits given. Published, or worked out apart."""
    sheet: Mapping[str, Value] = field(default_factory=dict)
    """Cells and formulas by address, for a function that takes references."""


class WorksheetFunction:
    """A declared function. Called with raw cells, it returns one value or a list of rows."""

    def __init__(self, body: Callable[..., Result], example: Example) -> None:
        functools.update_wrapper(self, body)
        self.name = body.__name__
        self.example = example
        self._body = body
        self._signature = inspect.signature(body)

        text, _, argument_text = inspect.cleandoc(body.__doc__ or "").partition("\nArgs:\n")
        summary, _, description = text.partition("\n\n")
        self.summary = " ".join(summary.split())
        """The Function Wizard's text."""
        self.description = description.strip()
        """Markdown for the reference page."""
        _, *parts = re.split(r"^    (\w+):", argument_text, flags=re.MULTILINE)
        helps = {name: " ".join(h.split()) for name, h in zip(parts[::2], parts[1::2], strict=True)}
        hints = typing.get_type_hints(body, include_extras=True)
        self.parameters = tuple(
            Parameter.declared(parameter, hints[name], helps.get(name, ""))
            for name, parameter in self._signature.parameters.items()
        )
        self.positions = Positions(self.name, self.parameters, self.keys_like)

    def __repr__(self) -> str:
        return f"<worksheet function {self.usage}>"

    def __reduce__(self) -> str:
        return self.name

    @property
    def usage(self) -> str:
        names = (f"[{p.name}]" if p.optional else p.name for p in self.parameters)
        return f"{self.name}({', '.join(names)})"

    def __call__(self, *cells: object, **named: object) -> Value | Rows:
        if named or len(cells) > len(self.parameters):
            given = self._signature.bind_partial(*cells, **named).arguments
            cells = tuple(given.get(parameter.name) for parameter in self.parameters)
        cells += (None,) * (len(self.parameters) - len(cells))
        try:
            return self._call(cells)
        except InputError as refusal:
            reason = self.positions.possible(str(refusal))
            stat = dict(zip(self._signature.parameters, cells, strict=True)).get("stat")
            # Asked for its notes, a function that has no result says why. Forms show these.
            if text_of(stat).casefold() == "notes":
                return f"{NO_RESULT}: {reason}"
            if (reason := self.positions.placed(reason, cells)) == str(refusal):
                raise
            kind = NoAnswerError if isinstance(refusal, NoAnswerError) else InputError
            raise kind(reason) from None

    def keys_like(self, text: str) -> list[str]:
        """The keys that `text` is in any capitals. They are the example's: n_7 is one if n_1 is."""
        if exact := [key for key in self.keys if key.casefold() == text.casefold()]:
            return exact
        pattern, own = _key_pattern(text), iter(_VARIABLE.findall(text) * len(self.keys))
        like = (key for key in self.keys if _key_pattern(key) == pattern)
        return list(dict.fromkeys(_VARIABLE.sub(lambda _: next(own, ""), key) for key in like))

    @functools.cached_property
    def keys(self) -> list[str]:
        """Those of the example."""
        if "stat" not in self._signature.parameters or not self.example.arguments:
            return []
        keys = self(**{**self.example.arguments, "stat": "keys"})
        rows = keys if isinstance(keys, list) else []
        return [*(str(row[0]) for row in rows), "table", "notes", "keys"]

    def _call(self, cells: tuple[object, ...]) -> Value | Rows:
        arguments = [p.read(raw) for p, raw in zip(self.parameters, cells, strict=True)]
        # An overflow on the way must never end as a plausible number.
        with np.errstate(all="raise", under="ignore"):
            if any(isinstance(argument, Spread) for argument in arguments):
                from xlfuncs.cells.broadcast import broadcast  # single numbers need no reader

                return broadcast(self._answer, self.parameters, arguments)
            return self._answer(*arguments)

    def _answer(self, *arguments: Any) -> Value | Rows:
        if Percentage in map(type, arguments):
            check_arguments(dict(zip(self._signature.parameters, arguments, strict=True)))
        try:
            return write(self._body(*arguments))
        except ArithmeticError as error:
            raise NoAnswerError(OUT_OF_RANGE) from error


def _key_pattern(key: str) -> str:
    return _VARIABLE.sub("", key.casefold())


def worksheet_function(example: Example) -> Callable[[Callable[..., Result]], WorksheetFunction]:
    """Declare a function. Its docstring has a summary, more for the manual, then `Args:`."""
    return lambda body: WorksheetFunction(body, example)
