"""Telling a temperature in °C or °F from a difference, wherever that changes the result.

Every step is worked out in degrees of the size of a kelvin, on whatever scale its inputs came in.
The zero of that scale is added only where a step needs the true temperature, so a difference of
two readings loses no digit.
"""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from core.errors import InputError
from core.names import listed
from core.propagation.model import Model
from core.propagation.model.operations import ALIKE, NAMES
from core.propagation.model.rescaling import Shift
from xlfuncs.units.notation import Unit
from xlfuncs.units.sizes import KELVIN, PURE, same
from xlfuncs.units.symbols import ZEROS

DIFFERENCE = re.compile(r"^[δΔ]|^[dD](?:_|[Ttθϑ](?![a-z])|[Tt](?:emp|heta))|(?i:delta|diff|rise)")
_TEMPERATURE = re.compile(r"^[Ttθϑ](?![a-z]{4})|(?i:temp|theta)")
_CORRECTION = re.compile(r"(?i)cor|drift|dev|err|off|bias|grad|stab|res|hom|rep|cal|unif")
COLDEST = 150  # K. A smaller number of kelvins is seldom a temperature
# R, k, σ, and R for dry air and for steam: their laws need the absolute temperature.
CONSTANTS = (8.314, 1.3806e-23, 5.670e-8, 287.05, 461.5)
_PRODUCTS = ("*", "/", "^", "SQRT", "negate")


class _Level(NamedTuple):
    """Of a step whose dimension is temperature. For any other it is the default."""

    weight: float = 0.0
    """1 for a temperature and 0 for a difference. Anything else is in doubt."""
    zero: float = 0.0
    """What must be added to make it kelvins."""
    scales: frozenset[float] = frozenset()
    """The zeros of the scales that its temperatures are on."""
    names: tuple[str, ...] = ()

    @property
    def is_named_so(self) -> bool:
        return all(_TEMPERATURE.search(name) for name in self.names)


class Temperatures:
    def __init__(
        self,
        model: Model,
        units: Mapping[str, Unit],
        dimensions: Sequence[Unit],
        values: Mapping[str, float],
    ) -> None:
        """`dimensions` are of the model's steps, and `values` in the SI's sizes of unit."""
        self._model, self._units, self._dimensions, self._values = model, units, dimensions, values
        self._in_degrees = any(unit.zero for unit in units.values())
        self._shifts: list[Shift] = []
        self._absolute: dict[str, None] = {}
        self._numbers: list[float] = []
        self._levels: list[_Level] = []
        self._user = {i: user for user, step in enumerate(model.steps) for i in step.arguments}
        self._varies = model.depending_on(set(model.inputs))

    def shifts(self, target: Unit) -> tuple[tuple[Shift, ...], float]:
        """What to add to the steps' arguments, and to the result."""
        if not (self._in_degrees or target.zero):
            return (), 0.0
        for index, step in enumerate(self._model.steps):
            earlier = len(self._shifts)
            self._levels.append(self._of_input(step.leaf) if step.leaf else self._through(index))
            numbers = [np.float64(self._numbers[i]) for i in step.arguments]
            for shift in self._shifts[earlier:]:
                numbers[shift.argument] += shift.amount
            if step.operation:
                with np.errstate(all="ignore"):
                    self._numbers.append(float(step.operation.apply(*numbers)))
            else:
                self._numbers.append(self._values.get(self._name(index)) or _constant(step.leaf))
        return tuple(self._shifts), self._for_result(self._levels[-1], target)

    def notes(self) -> list[str]:
        if not self._absolute:
            return []
        return [
            f"The zero of the scale was converted for {listed(self._absolute, most=6)}. For a "
            "difference in temperature, write the unit as Δ°C."
        ]

    def _of_input(self, name: object) -> _Level:
        if not isinstance(name, str) or (zero := self._units[name].zero) is None:
            return _Level()
        size, named = abs(self._values[name]), bool(_TEMPERATURE.search(name))
        if zero:
            is_one = size >= 1 or (named and not _CORRECTION.search(name))
        else:
            is_one = size >= COLDEST or (named and size >= 1 and not self._in_degrees)
        if not is_one or DIFFERENCE.search(name):
            return _Level()
        return _Level(1.0, zero, frozenset({zero}), (name,))

    def _through(self, index: int) -> _Level:
        step = self._model.steps[index]
        name, given = NAMES.get(step.operation), [self._levels[i] for i in step.arguments]
        if name in ("+", "-"):
            return _sum(given[0], given[1], 1 if name == "+" else -1)
        if name == "negate":
            return _sum(_Level(), given[0], -1)
        if name in ALIKE:
            return self._chosen(index, range(len(given))[ALIKE[name]])
        if name not in _PRODUCTS:
            return _Level()
        constants = [at for at, i in enumerate(step.arguments) if not self._varies[i]]
        if constants and name in ("*", "/") and (name, constants[0]) != ("/", 0):
            factor = self._numbers[step.arguments[constants[0]]]
            factor = 1 / factor if name == "/" and factor else factor
            level = given[1 - constants[0]]
            # A mean of readings is a temperature. The 2·T of 2·T·R is left to its product.
            if not _is_whole(level.weight) or not level.weight or not self._in_product(index):
                return _sum(_Level(), level, factor)
        return self._multiplied(index, given)

    def _chosen(self, index: int, positions: range) -> _Level:
        """MIN, IF and comparisons need their arguments on one scale."""
        arguments = self._model.steps[index].arguments
        given = {at: self._levels[arguments[at]] for at in positions if self._varies[arguments[at]]}
        if not given:
            return _Level()
        if any(abs(level.zero - given[min(given)].zero) > 1e-9 for level in given.values()):
            for at, level in given.items():
                self._require(_is_whole(level.weight), index, level)
                self._shift(index, at, level)
            given = {at: x._replace(zero=0.0, scales=frozenset({0.0})) for at, x in given.items()}
        chosen = max(given.values(), key=lambda level: abs(level.weight))
        return chosen if self._dimensions[index] == KELVIN else _Level()

    def _multiplied(self, index: int, given: list[_Level]) -> _Level:
        if self._dimensions[index] != KELVIN and not any(level.names for level in given):
            return _Level()
        factors = self._factors(index)
        per_kelvin = [i for i in factors if dict(self._dimensions[i].powers).get("K", 0) < 0]
        is_law = any(
            abs(abs(self._values.get(self._name(i), 0.0)) / constant - 1) < 0.002
            for i in per_kelvin
            for constant in CONSTANTS
        )
        # α·t and A·t + B·t² count from 0 °C.
        from_zero = not is_law and any(map(self._is_coefficient, per_kelvin))
        is_ratio = not per_kelvin and sum(self._dimensions[i] != PURE for i in factors) > 1
        for at, level in enumerate(given):
            if not any(level.scales) or (from_zero and level.scales == {ZEROS["°C"]}):
                continue
            is_absolute = same(level.weight, 1) and (is_law or (is_ratio and level.is_named_so))
            self._require(abs(level.weight) < 1e-9 or is_absolute, index, level)
            self._shift(index, at, level)
        if self._dimensions[index] != KELVIN or from_zero:
            return _Level()
        levels = [self._levels[i] for i in sorted(factors) if i < index]
        names = tuple(name for level in levels if level.weight for name in level.names)
        if is_law or (names and not per_kelvin):
            return _Level(1.0, 0.0, frozenset({0.0}), names)
        return self._derived(index)

    def _derived(self, index: int) -> _Level:
        """A temperature worked out from other quantities is a difference only if it is small."""
        step = self._model.steps[index]
        assert step.operation
        with np.errstate(all="ignore"):
            size = abs(
                step.operation.apply(*(np.float64(self._numbers[i]) for i in step.arguments))
            )
        return _Level() if size < COLDEST else _Level(np.nan, 0.0, frozenset({0.0}))

    def _in_product(self, index: int) -> bool:
        user = self._user.get(index)
        return user is not None and NAMES.get(self._model.steps[user].operation) in _PRODUCTS

    def _factors(self, index: int) -> set[int]:
        """The steps that the whole product round this one is made of."""
        while self._in_product(index):
            index = self._user[index]
        seen, waiting, factors = set(), [index], set()
        while waiting:
            if (i := waiting.pop()) not in seen:
                seen.add(i)
                if NAMES.get(self._model.steps[i].operation) in _PRODUCTS:
                    waiting += self._model.steps[i].arguments
                else:
                    factors.add(i)
        return factors

    def _name(self, index: int) -> str:
        leaf = self._model.steps[index].leaf
        return leaf if isinstance(leaf, str) else ""

    def _is_coefficient(self, index: int) -> bool:
        unit = self._units.get(self._name(index))
        return len(self._dimensions[index].powers) == 1 or bool(unit and unit.per_degree)

    def _shift(self, index: int, argument: int, level: _Level) -> None:
        if abs(level.zero) > 1e-9:
            self._shifts.append(Shift(index, argument, level.zero))
            self._absolute |= dict.fromkeys(level.names)

    def _for_result(self, level: _Level, target: Unit) -> float:
        if self._dimensions[-1] != KELVIN or level.scales <= {target.zero}:
            return 0.0
        if abs(level.weight) < 1e-9 or target.zero is None:  # a difference, as mK and Δ°C are
            return level.zero if len(level.scales) > 1 and abs(level.weight) < 1e-9 else 0.0
        is_clear = len(level.names) <= 1 or level.is_named_so
        self._require(same(level.weight, 1) and is_clear, len(self._levels) - 1, level)
        self._absolute |= dict.fromkeys(level.names or ["the result"])
        return level.zero - target.zero

    def _require(self, is_clear: bool, index: int, level: _Level) -> None:
        if is_clear:
            return
        problem = (
            f"{listed(level.names, 'or', 6)} could be a temperature or a difference, and here that "
            "changes the result. Write the unit of a difference as Δ°C, or a temperature in K."
            if level.names
            else "this could be a temperature or a difference. Give unit as K or as Δ°C."
        )
        raise InputError(f"{self._model.steps[index].where}: {problem}")


def is_named_temperature(name: str) -> bool:
    return bool(_TEMPERATURE.search(name)) and not (
        DIFFERENCE.search(name) or _CORRECTION.search(name)
    )


def _sum(first: _Level, second: _Level, factor: float) -> _Level:
    return _Level(
        first.weight + factor * second.weight,
        first.zero + factor * second.zero,
        first.scales | second.scales,
        tuple(dict.fromkeys(first.names + second.names)),
    )


def _is_whole(weight: float) -> bool:
    return abs(weight) < 1e-9 or same(weight, 1)


def _constant(leaf: object) -> float:
    return float(leaf) if isinstance(leaf, float) else 0.0
