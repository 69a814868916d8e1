"""Where nothing is converted: refusing a reading in degrees where the model needs kelvins."""

import math
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from core.errors import InputError
from core.propagation.model import Model
from core.propagation.model.operations import NAMES
from core.propagation.model.steps import Step
from xlfuncs.units.factors import constants
from xlfuncs.units.notation import read_unit
from xlfuncs.units.temperatures import COLDEST, CONSTANTS, DIFFERENCE, is_named_temperature

_LAWS = (*CONSTANTS, 8.314e-3, 0.08206, 0.08314, 62.36)  # R in other units too
_STANDARD = (273, 273.15, 288.15, 293.15, 298.15)  # kelvins, even with no unit
_NO_CORRECTION = 10  # degrees


class _Leaf(NamedTuple):
    """What an input's value, or a number, says of it. Nothing finer, so that checks are cached."""

    kelvins: float = 0
    """1 for an absolute temperature, and -1 for a constant of a law that needs one."""
    in_degrees: bool = False
    large: bool = False
    """Too much so to be a correction to a temperature."""
    is_zero: bool = False
    """Of the Celsius scale."""


def check_zeros(
    model: Model, units: tuple[tuple[str, str], ...], values: Mapping[str, float]
) -> None:
    if _has_degrees(units):
        texts = dict(units)
        leaves = (_leaf(values[name], texts.get(name, "")) for name in model.inputs)
        _check(model, units, tuple(leaves))


@lru_cache(maxsize=32)
def _has_degrees(units: tuple[tuple[str, str], ...]) -> bool:
    return any(read_unit(text).zero for _, text in units)


@lru_cache(maxsize=1024)
def _leaf(value: float, text: str = "") -> _Leaf:
    unit = read_unit(text)
    laws = _LAWS if dict(unit.powers).get("kelvin", 0) < 0 else () if text else (8.314,)
    is_law = any(math.isclose(value, law, rel_tol=5e-4) for law in laws)
    is_absolute = value >= COLDEST and unit.zero == 0 if text else value in _STANDARD
    in_degrees = bool(unit.zero) and abs(value) >= 1
    large, is_zero = abs(value) >= _NO_CORRECTION, abs(abs(value) - 273.1) < 0.2
    return _Leaf(is_absolute - is_law, in_degrees, large, is_zero)


@lru_cache(maxsize=32)
def _check(model: Model, units: tuple[tuple[str, str], ...], inputs: tuple[_Leaf, ...]) -> None:
    steps, of_input = model.steps, dict(zip(model.inputs, inputs, strict=True))
    leaves = {i: of_input[s.leaf] for i, s in enumerate(steps) if isinstance(s.leaf, str)}
    leaves |= {i: _leaf(number.value) for i, number in enumerate(constants(model)) if number}
    uses = {(i, NAMES.get(step.operation)) for step in steps for i in step.arguments}
    products: list[dict[int, int]] = []  # each step as powers of the leaves
    corrected: dict[int, int] = {}  # t + dt counts as t
    for index, step in enumerate(steps):
        name, given = NAMES.get(step.operation), [products[i] for i in step.arguments]
        product, culprit = {index: 1}, None
        if index not in leaves and name in ("*", "/"):
            powers = Counter(given[0])
            (powers.update if name == "*" else powers.subtract)(given[1])
            product = {i: x for i, x in powers.items() if i in leaves}
            if uses.isdisjoint({(index, "*"), (index, "/")}):
                added = not uses.isdisjoint({(index, "+"), (index, "-")})
                culprit = _in_product(steps, leaves, product, added)
        elif name in ("+", "-", "<", "<=", ">", ">="):
            a, b = (corrected.get(i, i) for i in step.arguments)
            if a in leaves and b in leaves:
                culprit = None if name == "+" else _in_difference(steps, leaves, a, b)
                is_small = isinstance(other := steps[b].leaf, str) and not leaves[b].large
                if name in ("+", "-") and is_small and not is_named_temperature(str(other)):
                    product, corrected[index] = {a: 1}, a
        if culprit is not None:
            reading = str(steps[culprit].leaf)
            unit = dict(units)[reading]
            raise InputError(
                f"{step.where}: {reading} is in {unit}, but the model needs it in kelvins here. "
                "Give it in K, or give the result's unit as the argument unit, which converts it. "
                f"If it is a difference, write its unit as Δ{unit}."
            )
        products.append(product)


def _in_product(
    steps: tuple[Step, ...], leaves: dict[int, _Leaf], product: dict[int, int], added: bool
) -> int | None:
    """The reading of T0/T or R·T. That of 1 + t/T0 is rightly in degrees."""
    kelvins = sum(leaves[i].kelvins * power for i, power in product.items())
    may_count_from_zero = added and all(leaves[i].kelvins >= 0 for i in product)
    for i, power in product.items():
        is_reading = leaves[i].in_degrees and is_named_temperature(str(steps[i].leaf))
        if is_reading and kelvins and power == -kelvins and not (power > 0 and may_count_from_zero):
            return i
    return None


def _in_difference(steps: tuple[Step, ...], leaves: dict[int, _Leaf], a: int, b: int) -> int | None:
    """The reading of 25 °C - 293.15 K, unless the model has a 273.15 elsewhere to mend it."""
    if any(leaf.is_zero for i, leaf in leaves.items() if i not in (a, b)):
        return None
    first, second = leaves[a], leaves[b]
    if first.in_degrees and second.kelvins == 1 and not DIFFERENCE.search(str(steps[b].leaf)):
        return a
    is_reading = second.in_degrees and second.large and is_named_temperature(str(steps[b].leaf))
    return b if first.kelvins == 1 and is_reading else None
