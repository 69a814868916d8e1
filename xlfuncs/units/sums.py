"""Where nothing is converted: refusing a model that adds or compares unlike units."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from core.errors import InputError
from core.propagation.model import Model
from core.propagation.model.operations import ALIKE, COMPARING, NAMES
from core.propagation.model.steps import Step
from xlfuncs.units.factors import Constant, Factors, constants, could_convert, times
from xlfuncs.units.notation import Unit, read_unit
from xlfuncs.units.sizes import CONCENTRATION, PURE, same, size_of
from xlfuncs.units.symbols import RATIOS
from xlfuncs.units.zeros import check_zeros


class _Term(NamedTuple):
    unit: Unit
    name: str = ""
    """Of an input in it. Empty for a mere factor, which may stand in a sum of any unit."""
    plain: bool = False
    """An input, or a sum of inputs."""
    factors: Factors = ()
    offset: bool = False
    """It has a number in % or the like, as 21 - O2 does, so its factors may be in that too."""


_FACTOR = _Term(PURE)


def check_sums(
    model: Model,
    units: tuple[tuple[str, str], ...],
    scaled: frozenset[str],
    values: Mapping[str, float] | None = None,
) -> None:
    """`units` has each input's name and unit. Those `scaled` have a sensitivity to convert them.

    An input with no unit may hold a conversion, unless `values` shows it to be too near 1.
    """
    if not units:
        return
    near_one = frozenset(name for name, x in (values or {}).items() if 0.2 <= x <= 5)
    _check(model, units, scaled, near_one.difference(name for name, text in units if text))
    if values:
        check_zeros(model, units, values)


@lru_cache(maxsize=32)
def _check(
    model: Model, units: tuple[tuple[str, str], ...], scaled: frozenset[str], ones: frozenset[str]
) -> None:
    known = {name: _Term(read_unit(text), name, name not in scaled) for name, text in units if text}
    known |= dict.fromkeys(ones, _FACTOR)
    fixed = constants(model)
    multiplied = {
        i for s in model.steps if NAMES.get(s.operation) in ("*", "/") for i in s.arguments
    }
    terms: list[_Term | None] = []
    for index, (step, constant) in enumerate(zip(model.steps, fixed, strict=True)):
        given, numbers = [terms[i] for i in step.arguments], [fixed[i] for i in step.arguments]
        if constant:  # with no model it is a sensitivity, which has a unit of its own
            terms.append(_Term(PURE, factors=constant.factors) if step.line.text else None)
        elif isinstance(step.leaf, str):
            terms.append(known.get(step.leaf))
        elif _adds_whole(step, given, numbers, index in multiplied):
            terms.append(_with_whole(step, given[1] if numbers[0] else given[0]))
        else:
            term = _through(step, given, numbers)
            terms.append(None if term and term.unit.is_extreme else term)


def _through(step: Step, given: list[_Term | None], numbers: list[Constant | None]) -> _Term | None:
    name, first, last = NAMES.get(step.operation), given[0], given[-1]
    if name in ALIKE:
        named = (term for term in given[ALIKE[name]] if term and term.name)
        known = sorted(named, key=lambda term: not term.plain)
        for other in known[1:]:
            _require_alike(step, known[0], other)
        if not known or name in COMPARING:
            return None
        size = RATIOS.get(known[0].unit.first)
        offset = any(size and n and n.value and not same(n.value * size, 1) for n in numbers)
        return known[0]._replace(offset=True) if offset else known[0]
    if name in ("*", "/") and first and last:
        return _product(first, last, 1 if name == "*" else -1)
    exponent = numbers[-1]
    power = 0.5 if name == "SQRT" else exponent.value if name == "^" and exponent else None
    if first and power is not None and abs(power) < 10:
        return _product(_FACTOR, first, power)
    if name in ("SIN", "COS", "TAN") and first and first.unit.is_angle and _is_unconverted(first):
        raise InputError(
            f"{step.where}: {step.token.text.upper()} takes radians, but {_called(first)} is in "
            f"{first.unit.text}. Convert it in the model, as RADIANS does for degrees, or give "
            "the result's unit as the argument unit."
        )
    return None


def _product(first: _Term, second: _Term, power: float) -> _Term:
    unchanged = second if not first.name and power == 1 else first if not second.name else None
    unit = unchanged.unit if unchanged else first.unit.times(second.unit, power)
    factors = times(first.factors, second.factors, power)
    return _Term(unit, first.name or second.name, False, factors, first.offset or second.offset)


def _adds_whole(
    step: Step, given: list[_Term | None], numbers: list[Constant | None], is_factor: bool
) -> bool:
    """As 1 - w and a/b - 1 do. The 1 of a lone c - 1 may be in the unit of c."""
    if NAMES.get(step.operation) not in ("+", "-"):
        return False
    first, last = (bool(number and abs(number.value) == 1) for number in numbers)
    return first or (last and given[0] is not None and (is_factor or not given[0].plain))


def _with_whole(step: Step, term: _Term | None) -> _Term:
    if term and _is_unconverted(term):
        raise InputError(
            f"{step.where}: {_called(term)} is in {term.unit.text} and the 1 is a pure number, so "
            f"they cannot be added or compared as they stand. Multiply {_called(term)} by "
            f"{size_of(term.unit).scale:.6g} in the model, or give the result's unit as the "
            f"argument unit. If the 1 is in {term.unit.text}, make it an input with a u of 0."
        )
    return term if term and term.plain else _FACTOR


def _is_unconverted(term: _Term) -> bool:
    """It is a pure number on another scale than 1, and none of its factors can mend that."""
    sized = [symbol for symbol, _ in term.unit.powers if symbol not in RATIOS]
    if len(sized) == 1 and not term.unit.is_angle:  # spares loading Pint
        return False
    if term.unit.labels or (term.offset and term.factors):
        return False
    scale, dimension = size_of(term.unit)
    return dimension == PURE and not same(scale, 1) and not could_convert(term.factors, scale)


def _require_alike(step: Step, first: _Term, second: _Term) -> None:
    ratio, plain = _product(first, second, -1), first.plain and second.plain
    if ratio.unit.labels:
        if not (plain and _is_other_unit(first.unit, second.unit)):
            return
        cure = f"{ratio.unit.labels[0]} has several meanings, so give both in one unit."
    elif _is_unconverted(ratio) and not _has_coefficient(ratio):
        cure = "Use one unit, or give the result's unit as the argument unit, which converts them."
        if not plain:
            cure += " If a factor here has a unit, enter it as an input with that unit."
    elif not plain or size_of(ratio.unit).dimension == PURE or _same_in_water(first, second):
        return
    elif step.line.text:
        cure = "Correct a unit, or multiply one by its sensitivity in the model."
    else:
        cure = "Correct a unit, or enter the sensitivity that converts it."
    raise InputError(
        f"{step.where}: {_called(first)} is in {first.unit.text} and {_called(second)} in "
        f"{second.unit.text}, so they cannot be added or compared as they stand. {cure}"
    )


def _has_coefficient(term: _Term) -> bool:
    """As the 300 of A + L/300 is, in µm and mm. A power of ten is a conversion gone wrong."""
    return any(
        abs(f.decades) > 1 and abs(f.decades - round(f.decades)) > 1e-9 for f in term.factors
    )


def _called(term: _Term) -> str:
    return term.name if term.plain else f"the term with {term.name}"


def _is_other_unit(*units: Unit) -> bool:
    """As gal is beside ml, though it is a label. ML beside ml, or gr beside g, is a spelling."""
    known, other = sorted(units, key=lambda unit: bool(unit.labels))
    spelt = other.text.casefold() in (known.text.casefold() + end for end in ("", "r", "t"))
    is_unit = other.is_doubtful and len(other.text) > 1  # a lone letter may be any label
    return is_unit and not (known.labels or spelt)


def _same_in_water(*terms: _Term) -> bool:
    """As ppm and mg/l are."""
    ratio, other = sorted((size_of(t.unit) for t in terms), key=lambda size: size.dimension != PURE)
    alike = (ratio.dimension, other.dimension) == (PURE, CONCENTRATION)
    return alike and same(1000 * ratio.scale, other.scale)
