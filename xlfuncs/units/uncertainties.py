"""What an uncertainty's unit means beside its value's: another size of it, or a share of it."""

from functools import lru_cache
from typing import NamedTuple

from core.errors import InputError
from xlfuncs.headings.words import heading
from xlfuncs.units.notation import Unit, read_unit
from xlfuncs.units.sizes import CONCENTRATION, PURE, same, size_of
from xlfuncs.units.symbols import RATIOS

_CONTENTS = ("gram", "liter", "mole")


class Scale(NamedTuple):
    factor: float
    relative: bool = False
    """The factor gives a fraction of the value, and not a number in the value's unit."""


def fraction_of(stated: str) -> float | None:
    """The size of a unit such as %, ppm or µV/V. None for any other."""
    unit = read_unit(stated)
    if unit.labels or (len(unit.powers) == 1 and unit.first not in RATIOS):
        return None
    size = size_of(unit)
    return size.scale if size.dimension == PURE else None


@lru_cache(maxsize=1024)
def scale_of(stated: str, own: str) -> Scale:
    """For an uncertainty in the unit `stated`, of a value in the unit `own`, which may be blank."""
    unit, values = read_unit(stated), read_unit(own)
    said = heading(unit.qualifier)
    if said.mentions("relative", "of_reading") and unit.qualifier != values.qualifier:
        if fraction := fraction_of(stated):
            return Scale(fraction, relative=True)
    elif said.mentions("absolute") or not own:
        if not own and not said.mentions("absolute") and _is_share(unit, stated):
            return Scale(size_of(unit).scale, relative=True)
        if not own or unit == values:
            return Scale(1.0)
        return _converted(unit, values)
    if unit.qualifier and unit.qualifier != values.qualifier and unit.first in RATIOS:
        raise _unlike(unit, values)  # as % of full scale is
    if unit.qualifier and values.qualifier and unit.qualifier != values.qualifier:
        raise _unlike(unit, values)
    if unit == values and (unit.first != "%" or unit.qualifier or len(unit.powers) > 1):
        return Scale(1.0)
    if unit.first in ("ppm", "ppb") and _are_one_content(unit, values):
        return Scale(1.0)  # nobody knows a content to a few millionths of itself
    if (fraction := fraction_of(stated)) and not _is_other_size(unit, values):
        return Scale(fraction, relative=True)
    return _converted(unit, values)


def _is_share(unit: Unit, stated: str) -> bool:
    """Beside a value with no unit. There mg/kg is the value's unit too, and µV/V is not."""
    if unit.first in RATIOS and unit.qualifier:
        if heading(unit.qualifier).mentions("full_scale"):
            raise _unlike(unit, PURE)
        return False  # % RH
    symbols = [symbol for symbol, _ in unit.powers]
    if symbols == ["gram", "microgram"] and not unit.qualifier:
        raise _either(unit, PURE)
    kinds = {symbol[-3:] for symbol in symbols}  # alike for microvolt and volt
    if len(kinds) > 1 or unit.first.endswith(_CONTENTS):
        return False
    if not unit.first and unit.factor != 1:
        raise _either(unit, PURE)
    return bool(fraction_of(stated))


def _is_other_size(ratio: Unit, values: Unit) -> bool:
    """Whether a ratio is another size of the values' own unit, rather than a share of the value."""
    bare = ratio.first in RATIOS or not ratio.first
    if values.labels or ratio.first == "%":
        is_per_hundred = same(values.factor, 0.01) and _are_one_content(ratio, values)
        if is_per_hundred or (values.first == "%" and len(values.powers) == 1):
            raise _either(ratio, values)
        return not bare
    own = size_of(values).dimension
    if own == PURE and "radian" not in values.first and values.first != "degree":
        if {ratio.first, values.first} == {"ppm", "ppb"}:
            return True
        if bare or not (values.first in RATIOS or _kind(values) == _kind(ratio)):
            raise _either(ratio, values)
        return True
    if own == CONCENTRATION and ratio.first in ("ppm", "ppb") and size_of(values).scale <= 1:
        raise _either(ratio, values)  # a chemist's ppm is mg/l
    return not bare and _kind(ratio) != own


def _content(unit: Unit) -> float | None:
    """The fraction that ppm or mg/kg is, or mg/l in water. Not mg/m³, which is of a gas."""
    if unit.labels or not (unit.first in RATIOS or unit.first.endswith(_CONTENTS)):
        return None
    scale, dimension = size_of(unit)
    if dimension == CONCENTRATION and any(symbol.endswith("liter") for symbol, _ in unit.powers):
        return scale / 1000
    return scale if dimension == PURE else None


def _are_one_content(first: Unit, second: Unit) -> bool:
    one, other = _content(first), _content(second)
    return bool(one and other and same(one, other))


def _kind(ratio: Unit) -> Unit:
    """Of what a ratio such as µg/g is."""
    return size_of(Unit(((ratio.first, 1.0),))).dimension if ratio.first else PURE


def _converted(unit: Unit, values: Unit) -> Scale:
    if unit.labels and unit.labels[0] == "dB" and values.first.startswith("'dB"):
        return Scale(1.0)  # a level in dBm has its uncertainty in dB
    ratio = unit.times(values, -1)
    size = size_of(ratio)
    if not ratio.labels and size.dimension == PURE:
        return Scale(size.scale)
    firsts, one, other = {unit.first, values.first}, _content(unit), _content(values)
    if one and other and (firsts & {"ppm", "ppb"} or ("%" in firsts and same(one, other))):
        return Scale(float(f"{one / other:.14g}"))
    raise _unlike(unit, values)


def _unlike(unit: Unit, values: Unit) -> InputError:
    return InputError(
        f"its uncertainty is in {unit.text}, which cannot be converted to "
        f"{values.text or 'the unit of its value'}. Give it in that unit, or relative to the value."
    )


def _either(unit: Unit, values: Unit) -> InputError:
    beside = f"a value in {values.text}" if values.text else "a value with no unit"
    return InputError(
        f"an uncertainty in {unit.text} could be relative or not, beside {beside}. "
        f'Write its unit as "{unit.text} rel" or "{unit.text} abs".'
    )
