"""A refusal calls an argument by its name. In a formula it has only a position."""

import re
from collections.abc import Callable, Sequence

from core.names import listed, quoted
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.parameters import Parameter
from xlfuncs.cells.values import as_cell, as_label

_NAMED = re.compile(r'(?:\bthe argument|" as|\bname it as) (\w+)')
_ALTERNATIVE = re.compile(r", or [^.,]* as the argument (\w+)[^.]*")
_SKIPPING = "Keep the separator of each argument that you skip."


class Positions:
    """The arguments of one function."""

    def __init__(
        self, function: str, parameters: Sequence[Parameter], keys_like: Callable[[str], list[str]]
    ) -> None:
        self._function, self._parameters, self._keys_like = function, parameters, keys_like
        self._numbers = {parameter.name: n for n, parameter in enumerate(parameters, 1)}

    def of(self, name: str) -> str:
        return f"{name} (argument {self._numbers[name]})"

    def where_keys_go(self, key: str) -> str:
        before = list(self._numbers)[: self._numbers["stat"] - 1]
        call = f"{self._function}({', '.join(before)}, {quoted(key)})"
        return f"A key is argument {len(before) + 1}: {call}. {_SKIPPING}"

    def possible(self, reason: str) -> str:
        """Without a cure by an argument that only other functions have."""
        return _ALTERNATIVE.sub(lambda found: found[0] * (found[1] in self._numbers), reason)

    def placed(self, reason: str, cells: Sequence[object]) -> str:
        """With the position of each argument that it names, and of text that is out of place."""
        given = [(p, _only(cell)) for p, cell in zip(self._parameters, cells, strict=True)][1:]
        reason = _NAMED.sub(self._numbered, reason)
        has_key = any(p.name == "stat" and text_of(cell) for p, cell in given)
        for parameter, cell in given:
            is_blamed, text = bool(re.match(rf"{parameter.name}\b", reason)), text_of(cell)
            if not (is_blamed or quoted(text) in reason) or quoted(text) in parameter.help:
                continue
            # Beside a key, U is the unit of an enzyme.
            may_be_key = text and not (has_key and str in parameter.accepts)
            home = "stat" if may_be_key and self._keys_like(text) else self._taker(text)
            if is_blamed and (home or _is_number_for_text(parameter, cell)):
                # Moving the text back would leave the first half of a split number, such as 0.
                for other, number in given[: self._numbers[parameter.name] - 1]:
                    if _is_number_for_text(other, number):
                        return self._split_number(other, number)
            stands = f"{quoted(text)} stands in the place of {self.of(parameter.name)}."
            if home == "stat" and is_blamed:
                return f"{stands} {self.where_keys_go(text)}"
            if home and home not in ("stat", parameter.name):
                move = f"{stands} Move it to {self.of(home)}. {_SKIPPING}"
                return move if is_blamed else f"{reason} {move}"
            later = self._parameters[self._numbers[parameter.name] :]
            places = [self.of(p.name) for p in later if str in p.accepts]
            if is_blamed and parameter.optional and places and text[:1].isalpha():
                move = f"{stands} If it is meant for {listed(places, 'or')}, move it there."
                if parameter.accepts == {Grid}:
                    return f"{move} Otherwise: {reason}"
                if quoted(text) in reason and "Did you mean" not in reason:
                    return f"{reason} {move}"
        return reason

    def _numbered(self, found: re.Match[str]) -> str:
        number = self._numbers.get(found[1])
        return f"{found[0]} (argument {number})" if number else found[0]

    def _taker(self, text: str) -> str | None:
        """The argument whose help quotes this text."""
        takers = (p for p in self._parameters if str in p.accepts and p.name != "stat")
        return next((p.name for p in takers if quoted(text.lower()) in p.help), None)

    def _split_number(self, parameter: Parameter, number: object) -> str:
        return (
            f"{self.of(parameter.name)} takes text, but is the number {as_label(as_cell(number))}. "
            "If a decimal comma has split a number before it in two, type that with a point: "
            f"0.5, not 0,5. Otherwise count the arguments. {_SKIPPING}"
        )


def text_of(cell: object) -> str:
    """Of one cell that holds text. Otherwise blank."""
    return str(as_cell(cell) or "") if isinstance(cell := _only(cell), str) else ""


def _only(cell: object) -> object:
    while isinstance(cell, list | tuple) and len(cell) == 1:
        cell = cell[0]
    return cell


def _is_number_for_text(parameter: Parameter, cell: object) -> bool:
    return parameter.accepts == {str} and isinstance(cell, int | float)
