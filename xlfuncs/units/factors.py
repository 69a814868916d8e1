"""The numbers that a model multiplies a term by, and whether they convert its unit."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from core.propagation.model import Model
from core.propagation.model.operations import NAMES
from core.propagation.model.steps import Step

_MOST = 8  # in one term


class Factor(NamedTuple):
    decades: float
    """The logarithm of what it multiplies the term by."""
    typed: str


Factors = tuple[Factor, ...]


class Constant(NamedTuple):
    value: float
    factors: Factors


@lru_cache(maxsize=32)
def constants(model: Model) -> tuple[Constant | None, ...]:
    """For each step. None where an input reaches it."""
    found: list[Constant | None] = []
    numbers = model.trace(dict.fromkeys(model.inputs, 1.0))
    for step, number in zip(model.steps, map(float, numbers), strict=True):
        given = [constant for i in step.arguments if (constant := found[i])]
        name = NAMES.get(step.operation)
        if isinstance(step.leaf, str) or len(given) < len(step.arguments):
            found.append(None)
        elif name in ("*", "/"):
            factors = times(given[0].factors, given[1].factors, 1 if name == "*" else -1)
            found.append(Constant(number, factors))
        elif abs(number) > 0 and abs(number) != 1:
            factor = Factor(math.log10(abs(number)), _as_typed(step, number, given))
            found.append(Constant(number, (factor,)))
        else:
            found.append(Constant(number, ()))
    return tuple(found)


def _as_typed(step: Step, number: float, given: list[Constant]) -> str:
    kind, text, _ = step.token
    if NAMES.get(step.operation) == "^":
        return f"{given[0].value:g}^{given[1].value:g}"
    if NAMES.get(step.operation) == "negate":
        return "-" + "·".join(factor.typed for factor in given[0].factors)
    if kind == "number" and float(text.replace(",", ".")) == number:
        return text
    if text.upper() in ("RADIANS", "DEGREES", "PI"):
        return f"{text.upper()}()"
    return "%" if number == 100 and step.line.text and not given else f"{number:.10g}"


def times(first: Factors, second: Factors, power: float) -> Factors:
    joined = first + tuple(Factor(decades * power, typed) for decades, typed in second)
    if len(joined) <= _MOST:
        return joined
    return tuple(sorted(joined, key=lambda factor: -abs(factor.decades))[:_MOST])


def choices(factors: Sequence[Factor]) -> Iterator[tuple[float, Factors]]:
    """Each one, each two, and all, after their product's decades. More would match by chance."""
    for count in (1, 2, len(factors))[: len(factors)]:
        for chosen in combinations(factors, count):
            yield sum(factor.decades for factor in chosen), chosen


def could_convert(factors: Factors, needed: float) -> Factors:
    """Those whose product is nearer to the factor `needed` than to 1, as 0.002 is to 0.001."""
    goal = math.log10(needed)
    return next((c for total, c in choices(factors) if abs(total - goal) < abs(total) - 1e-9), ())
