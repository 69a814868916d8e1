"""A model that takes its inputs in their own units and gives its result in the one asked for."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache, partial
from typing import NamedTuple

from core.errors import InputError
from core.names import listed
from core.propagation.model import Model
from core.propagation.model.operations import ALIKE, COMPARING, NAMES
from core.propagation.model.rescaling import Rescaling, rescaled
from core.propagation.model.steps import Step
from xlfuncs.units.factors import Factor, Factors, choices, constants, could_convert, times
from xlfuncs.units.notation import Unit, read_unit
from xlfuncs.units.sizes import PURE, Size, described, same, size_of
from xlfuncs.units.symbols import RATIOS
from xlfuncs.units.temperatures import Temperatures

_OF_ANY_UNIT = ("SIGN", "ISERROR", "NOT")
_ROUNDED = 3e-4  # decades, which lets 57.3 stand for 180/π
_ELECTRICAL = ("ampere", "volt", "ohm", "siemens", "coulomb", "farad")
_Sizing = Callable[[Unit], Size]
_as_written = partial(size_of, as_written=True)
_rescaled = lru_cache(maxsize=32)(rescaled)


class _Term(NamedTuple):
    dimension: Unit
    name: str = ""
    """Of an input in it. Empty for a constant."""
    unit: Unit = PURE
    """As it would be if nothing were converted."""
    factors: Factors = ()
    stated: bool = False
    """Its unit is an input's, or has a % or the like, so a number beside it may be in it too."""
    number: float = math.nan
    """Of a constant."""


def converted(
    model: Model, units: Mapping[str, str], values: Mapping[str, float], result: str | None
) -> tuple[Model, list[str]]:
    """The model, and notes on how it took its temperatures. An input with no unit is a number.

    With no `result`, its unit is whatever comes of it.
    """
    electrical = any(_is_electrical(text) for text in (*units.values(), result or ""))
    read = {name: read_unit(units.get(name, ""), electrical=electrical) for name in model.inputs}
    target = read_unit(result or "", electrical=electrical)
    if not any(
        "Fahrenheit" in symbol for unit in (*read.values(), target) for symbol, _ in unit.powers
    ):
        # Where the symbols cancel as they are written, no size is needed.
        with suppress(InputError):
            return _converted(model, read, values, target, _as_written)
    return _converted(model, read, values, target, size_of)


def _converted(
    model: Model,
    read: Mapping[str, Unit],
    values: Mapping[str, float],
    target: Unit,
    size_of: _Sizing,
) -> tuple[Model, list[str]]:
    dimensions = _dimensions(model, tuple(read.items()), target if target.text else None, size_of)
    scales = {name: size_of(unit).scale for name, unit in read.items()}
    temperatures = Temperatures(model, read, dimensions, {n: values[n] * scales[n] for n in read})
    shifts, last_shift = temperatures.shifts(target)
    plan = Rescaling(tuple(scales.items()), shifts, last_shift, size_of(target).scale)
    return _rescaled(model, plan), temperatures.notes()


@lru_cache(maxsize=32)
def _dimensions(
    model: Model, units: tuple[tuple[str, Unit], ...], target: Unit | None, size_of: _Sizing
) -> list[Unit]:
    """Of each step, once the model has passed its checks."""
    read = dict(units)
    terms: list[_Term] = []
    for step, constant in zip(model.steps, constants(model), strict=True):
        if constant:
            terms.append(_Term(PURE, factors=constant.factors, number=constant.value))
        elif isinstance(step.leaf, str):
            unit = read[step.leaf]
            terms.append(_Term(size_of(unit).dimension, step.leaf, unit, stated=unit != PURE))
        else:
            terms.append(_through(step, [terms[i] for i in step.arguments], size_of))
    if target:
        _check_result(terms[-1], target, size_of(target), read)
        _refuse_own_factor("model", _product(terms[-1], _Term(PURE, unit=target), -1), size_of)
    return [term.dimension for term in terms]


def _is_electrical(text: str) -> bool:
    """A lone C could be either, so it does not decide. C/mol does."""
    symbols = [symbol for symbol, _ in read_unit(text).powers]
    return text.startswith("C/mol") or any(symbol.endswith(_ELECTRICAL) for symbol in symbols)


def _through(step: Step, given: list[_Term], size_of: _Sizing) -> _Term:
    name, first, last = NAMES.get(step.operation), given[0], given[-1]
    some_input = next(term.name for term in given if term.name)
    if name in ALIKE:
        whole = _alike(step, given[ALIKE[name]], size_of)
        return _Term(PURE, some_input) if name in COMPARING else whole._replace(name=some_input)
    if name in ("*", "/"):
        return _product(first, last, 1 if name == "*" else -1)._replace(name=some_input)
    if name == "SQRT" or (name == "^" and not last.name and abs(last.number) < 10):
        return _product(_Term(PURE, some_input), first, 0.5 if name == "SQRT" else last.number)
    for term in given if name not in _OF_ANY_UNIT else ():
        if term.dimension != PURE:
            what = step.token.text.upper() if step.token.kind == "name" else "this power"
            raise InputError(
                f"{step.where}: {what} needs a pure number, but the term with {term.name} is "
                f"{described(term.dimension)}. Divide it by an input of 1 in its unit."
            )
        if term.name:
            _refuse_own_factor(step.where, term, size_of)
    return _Term(PURE, some_input)


def _product(first: _Term, second: _Term, power: float) -> _Term:
    dimension = first.dimension.times(second.dimension, power)
    factors = times(first.factors, second.factors, power)
    if second.unit == PURE:
        return _Term(dimension, first.name, first.unit, factors, first.stated)
    if first.unit == PURE and power == 1:
        return _Term(dimension, first.name, second.unit, factors, second.stated)
    if (unit := first.unit.times(second.unit, power)).is_extreme:
        return _Term(dimension, first.name)
    stated = unit.factor != 1 or any(symbol in RATIOS for symbol, _ in unit.powers)
    return _Term(dimension, first.name, unit, factors, stated)


def _alike(step: Step, given: list[_Term], size_of: _Sizing) -> _Term:
    terms = [term for term in given if term.name or abs(term.number) > 0]  # 0 fits any unit
    first, *others = sorted(terms, key=lambda term: bool(term.name)) or [_Term(PURE)]
    for other in others:
        if other.dimension != first.dimension:
            cure = "Check the units and the model."
            if not first.name:
                cure = "Make the number an input with its unit and a u of 0."
            a, b = (f"the term with {t.name}" if t.name else "a number" for t in (first, other))
            raise InputError(
                f"{step.where}: {b} is {described(other.dimension)}, and cannot be added to or "
                f"compared with {a}{f', which is {described(first.dimension)}' * bool(first.name)}"
                f". {cure}"
            )
        if not other.name:
            continue
        if other.stated and not first.name and not same(size_of(other.unit).scale, 1):
            _refuse_own_number(step, first.number, other)
        ratio = _product(other, first if first.name else _Term(PURE), -1)
        _refuse_own_factor(step.where, ratio, size_of, added=True)
    # The 100 of 100 - 100*a/b may yet prove to be that of a result in %.
    factors = dict.fromkeys(factor for term in terms if term.name for factor in term.factors)
    return _Term(
        first.dimension, first.name, first.unit, times((), tuple(factors), 1), first.stated
    )


def _refuse_own_number(step: Step, number: float, term: _Term) -> None:
    """The 100 of 100 - w is in %, as w is. Only the 1 of 1 - w, and π beside an angle, are pure."""
    if term.unit.is_angle:
        is_pure, cure = same(turns := 12 * number / math.pi, round(turns)), ""
    else:
        is_pure = abs(number) == 1 and NAMES.get(step.operation) in ("+", "-")
        is_whole = same(abs(number) * size_of(term.unit).scale, 1)
        cure = (
            f" Or write 1 in its place, and take out each factor of {abs(number):.10g}." * is_whole
        )
    if not is_pure:
        raise InputError(
            f"{step.where}: the number {number:.10g} seems to be in {term.unit.text}, as "
            f"{term.name} is, but with the argument unit it is a pure number. Leave unit blank, or "
            f"make it an input in {term.unit.text} with a u of 0.{cure}"
        )


def _refuse_own_factor(where: str, term: _Term, size_of: _Sizing, *, added: bool = False) -> None:
    """The model's 1000, which turned ml into l, would now do so a second time.

    The `term` is over the unit that it must be in. Its factors may convert all of that, or a part.
    """
    if not term.factors:
        return
    parts = defaultdict(float, {PURE: math.log10(term.unit.factor)})
    for symbol, power in term.unit.powers:
        scale, dimension = size_of(alone := Unit(((symbol, 1.0),)))
        parts[alone if dimension == PURE else dimension] += power * math.log10(scale)
    needed = sum(parts.values())
    sizes = times((), tuple(Factor(part, "") for part in parts.values() if abs(part) > 1e-9), 1)
    goals = [needed, *(total for total, _ in choices(sizes))]

    def converts(decades: float) -> bool:
        thousands = [3 * round(decades / 3)] if abs(needed) > 1e-9 else []
        return any(
            abs(goal) > 1e-9 and abs(decades - goal) < _ROUNDED for goal in goals + thousands
        )

    found = next((chosen for total, chosen in choices(term.factors) if converts(total)), ())
    if not found and added and 2 - 1e-9 < abs(needed) < 99:
        found = could_convert(term.factors, 10**needed)
    if found:
        typed = list(dict.fromkeys(factor.typed for factor in found))
        what = f"factors {listed(typed)} seem" if typed[1:] else f"factor {typed[0]} seems"
        it = "them" if typed[1:] else "it"
        raise InputError(
            f"{where}: the {what} to convert units, which the argument unit does too. Take {it} "
            "out, or leave unit blank. Make a factor that is no conversion an input with a u of 0."
        )


def _check_result(term: _Term, target: Unit, size: Size, units: Mapping[str, Unit]) -> None:
    if term.dimension != size.dimension:
        cure = "Check the units and the model."
        if unread := [u.text for u in (target, *units.values()) if u.labels]:
            cure = f"Note that {listed(dict.fromkeys(unread), most=4)} cannot be converted."
        elif bare := [name for name, unit in units.items() if not unit.text]:
            cure = f"With no unit, {listed(bare, most=4)} counted as a pure number."
        elif any(unit.text == "N" for unit in (target, *units.values())):
            cure = "N is the newton: write a normality as mol/l."
        raise InputError(
            f"unit is {target.text}, which is {described(size.dimension)}, but the model's result "
            f"is {described(term.dimension)}. {cure}"
        )
