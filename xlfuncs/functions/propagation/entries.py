"""A row of the inputs as it was typed, and the quantity that it stands for."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from core.checks import confidence_level
from core.errors import InputError
from core.names import listed
from core.propagation.distributions import WITH_HALF_WIDTH, Distribution, Quantity
from core.propagation.evaluation import type_b
from xlfuncs.headings.budgets import EXPANDED, FORMS, STANDARD, STATED
from xlfuncs.headings.distributions import Named
from xlfuncs.units.uncertainties import Scale, fraction_of, scale_of

_LEVELS = ("value", "lower", "upper")
_DIVISORS = {2: Distribution.ARCSINE, 3: Distribution.RECTANGULAR, 6: Distribution.TRIANGULAR}
_AGREEMENT = 0.05  # a u that was rounded to two digits
_ONE_SIGMA = 0.7  # a confidence up to this is that of a standard uncertainty


class Figure(NamedTuple):
    """A number with what its cell and its column say of it."""

    size: float
    unit: str = ""
    percent: bool = False
    """The cell is a percentage, and `size` the fraction."""
    k: float | None = None
    """From a heading such as U (k = 2)."""


@dataclass(frozen=True)
class Entry:
    """Both dictionaries go by column, and hold only the cells that are filled."""

    where: str
    name: str
    unit: str
    named: Named | None
    figures: dict[str, Figure]
    """The numbers that can have a unit."""
    numbers: dict[str, float]

    @property
    def kind(self) -> Distribution | None:
        return self.named.kind if self.named else None

    @property
    def kind_of_divisor(self) -> Distribution | None:
        """What a divisor such as √3 suggests, where no distribution is named."""
        divisor = 0 if self.kind else self.numbers.get("divisor", 0)
        return next((d for n, d in _DIVISORS.items() if abs(divisor - math.sqrt(n)) < 0.005), None)

    @property
    def has_limits(self) -> bool:
        """A plain ± figure over √3 may instead be the s of three readings."""
        return "half_width" in self.figures or ("lower" in self.figures and self.uses_limits())

    @property
    def uncertainties(self) -> dict[str, Figure]:
        return {form: self.figures[form] for form in FORMS if form in self.figures}

    @property
    def value(self) -> float | None:
        return self.figures["value"].size if "value" in self.figures else None

    @property
    def own_unit(self) -> str:
        """That of the value and of u. A percentage is a plain fraction, whatever its unit says."""
        if any(figure.percent for key, figure in self.figures.items() if key in _LEVELS):
            return "1"
        others = (
            figure.unit
            for key, figure in self.figures.items()
            if key in _LEVELS or (key in FORMS and not self._is_relative(key, figure))
        )
        return self.unit or next((unit.removesuffix("abs").strip() for unit in others if unit), "")

    def relative_unit(self) -> str | None:
        """If the row's uncertainty is relative: its unit, with "1" for a fraction."""
        for form, figure in self.uncertainties.items():
            if not self._is_relative(form, figure):
                return None
            if figure.percent:
                return "%" if form.endswith("_pct") else "1"
            if figure.unit and fraction_of(figure.unit):
                return figure.unit.removesuffix("rel").strip()
            return "%" if form.endswith("_pct") else "1"
        return None

    def _is_relative(self, form: str, figure: Figure) -> bool:
        return self._scale(form, figure).relative

    def quantity(self) -> Quantity:
        limits = self._limits()
        implied = self.kind_of_divisor if self.has_limits else None
        kind, value = self.kind or implied or Distribution.NORMAL, self.value
        if value is None and limits:
            value = limits[0] / 2 + limits[1] / 2
        if value is None:
            raise InputError(f"{self.name} has no value. Enter it.")
        if limits and not limits[0] <= value <= limits[1]:
            raise InputError(
                f"{self.name} is {value:g}, which is not between lower and upper. Give the limits "
                "of the value itself, or a half_width."
            )
        if self.value is None and kind is Distribution.BETA:
            raise InputError(f"{self.name} is beta, so it needs its value and u. Enter them.")
        u = self._standard(value, limits)
        if limits and kind is not Distribution.BETA:
            off_centre = abs(limits[0] / 2 + limits[1] / 2 - value) > 1e-6 * (limits[1] - limits[0])
            limits = limits if off_centre and kind in WITH_HALF_WIDTH else None
        dof = self.numbers.get("dof", math.inf)
        return Quantity(self.name, value, u, kind, dof, self._shape(), limits)

    def uses_limits(self) -> bool:
        """Beside a u, the limits of a distribution that has none are a specification's."""
        return self.kind in (*WITH_HALF_WIDTH, Distribution.BETA) or not self.uncertainties

    def _limits(self) -> tuple[float, float] | None:
        given = [self.figures[end] for end in ("lower", "upper") if end in self.figures]
        if not given or not self.uses_limits():
            return None
        if len(given) < 2 or given[0].size > given[1].size:
            raise InputError(f"{self.name} needs both lower and upper, the smaller first.")
        levels = [self.figures[key] for key in _LEVELS if key in self.figures]
        own = self.own_unit
        mixed = len({figure.percent for figure in levels if figure.size}) > 1
        if mixed or any(f.unit and not f.percent and _differs(f.unit, own) for f in given):
            raise InputError(f"{self.name} has limits in another unit than its value. Use one.")
        return given[0].size, given[1].size

    def _shape(self) -> float | None:
        shapes = {self.numbers.get("shape"), self.named.shape if self.named else None} - {None}
        if len(shapes) > 1:
            raise InputError(f"{self.name} has two different shapes. Keep one.")
        return next(iter(shapes), None)

    def _divisor(self) -> float | None:
        given = [self.numbers.get("k"), self.numbers.get("divisor"), self.named and self.named.k]
        stated = [x for x in given if x is not None]
        if stated and max(stated) - min(stated) > 1e-9:
            raise InputError(
                f"{self.name} has both {listed(f'{x:g}' for x in stated)} as k. Keep one."
            )
        return stated[0] if stated else None

    def _standard(self, value: float, limits: tuple[float, float] | None) -> float:
        """If the uncertainty is stated in several ways, they must agree."""
        k, results = self._divisor(), {}
        for form, figure in self.uncertainties.items():
            size = self.in_own_unit(form, figure, value)
            if form not in STANDARD:
                if k is not None and figure.k not in (None, k):
                    raise InputError(f"{self.name} has k = {k:g}, but the heading says otherwise.")
                size = self._divided(form, size, figure.k if k is None else k)
            results[form] = size
        if limits and self.kind is not Distribution.BETA:
            results["lower and upper"] = self._divided("limits", limits[1] / 2 - limits[0] / 2, k)
        if not results:
            if self.kind is Distribution.EXPONENTIAL and value > 0:
                return value
            raise InputError(f"{self.name} has no uncertainty. Enter it, or 0 for an exact value.")
        if all(form in STANDARD for form in results):
            self._refuse_a_divisor(k)
        elif "u" in results and len(results) > 1:
            # Some budgets head their contributions as standard uncertainties.
            u, exact = results["u"], list(results.values())[-1]
            contribution = exact * abs(self.numbers.get("sensitivity", 1))
            if _agree([u, contribution]) and abs(u - contribution) < abs(u - exact):
                del results["u"]
        if not _agree(list(results.values())):
            raise InputError(
                f"{self.name} has {listed(results)}, which stand for different standard "
                f"uncertainties ({listed(f'{u:.3g}' for u in results.values())}). Keep one, or "
                "give each effect its own row."
            )
        return next(iter(results.values()))

    def _refuse_a_divisor(self, k: float | None) -> None:
        level = self.numbers.get("confidence", 0)
        expands = (level / 100 if level > 1 else level) > _ONE_SIGMA and level not in (1, 100)
        if k not in (None, 1) or (k is None and expands):
            what = "a confidence" if k is None else f"k = {k:g}"
            raise InputError(
                f"{self.name} has {what} beside a standard uncertainty, which takes none. "
                "If that figure is expanded, put it in a column headed U. If not, clear the cell."
            )

    def _scale(self, form: str, figure: Figure) -> Scale:
        unit, value = figure.unit, self.figures.get("value", Figure(0.0))
        if form.endswith(("_rel", "_pct")):
            if unit.endswith("abs"):
                raise InputError(f"{self.name} is marked absolute, but stands under {form}.")
            usual = 0.01 if form.endswith("_pct") else 1.0
            # A column of units that serves all the uncertainties may speak of another.
            stated = fraction_of(unit) if unit and unit != "rel" else None
            if unit and unit != "rel" and not stated and len(self.uncertainties) == 1:
                raise InputError(f"{self.name} has {form} in {unit}, which is no ratio. Clear it.")
            return Scale(1.0 if figure.percent else stated or usual, relative=True)
        if unit == "rel":
            return Scale(1.0, relative=True)
        if figure.percent:
            if unit.endswith("rel") or (not value.percent and (not value.size or self._is_sized())):
                return Scale(1.0, relative=True)
            if value.percent or not figure.size:
                return Scale(1.0)
            raise InputError(
                f"{self.name} has a percentage as {form}, which could be relative to the value or "
                "not. Put it in a column headed u_rel or U_rel, or drop the %."
            )
        if value.percent and value.size and figure.size and unit in ("", "abs"):
            raise InputError(
                f"{self.name} is a percentage and its {form} is not, so their scales may differ "
                "by 100. Give both with %, or neither."
            )
        if unit in ("", "abs"):
            return Scale(1.0)
        if not self.figures.keys() & set(_LEVELS) and unit == self.unit:
            return Scale(1.0)
        try:
            scale = scale_of(unit, "%" if value.percent else self.unit)
        except InputError as refusal:
            raise InputError(f"for {self.name}, {refusal}") from None
        return scale if scale.relative or not value.percent else Scale(scale.factor / 100)

    def _is_sized(self) -> bool:
        """The value is in a unit such as g, of which a percentage can only be a share."""
        return bool(self.unit) and "%" not in self.unit and "/100" not in self.unit.replace(" ", "")

    def in_own_unit(self, form: str, figure: Figure, value: float) -> float:
        if figure.size < 0:
            raise InputError(f"{self.name} has a negative {form}. Enter its size alone.")
        factor, relative = self._scale(form, figure)
        size = figure.size / 100 if factor == 0.01 else figure.size * factor
        if not relative:
            return size
        if size and not value:
            raise InputError(f"{self.name} is 0, so it can have no relative uncertainty. Give u.")
        if size >= 1 and factor == 1 and not figure.percent:
            raise InputError(
                f"{self.name} has {form} = {size:g}, which means {100 * size:g} %. Enter a "
                "fraction, or use a column headed u_pct or U_pct."
            )
        return size * abs(value)

    def _divided(self, form: str, size: float, k: float | None) -> float:
        kind, level = self.kind, self.numbers.get("confidence")
        limited = kind in WITH_HALF_WIDTH and form not in EXPANDED
        if limited and (k is None or form not in STATED):
            assert kind
            return type_b(size, kind, k, shape=self._shape())
        if k is not None:
            return type_b(size, Distribution.NORMAL, k)
        if level is not None:
            level, dof = confidence_level("confidence", level), self.numbers.get("dof")
            return type_b(size, Distribution.NORMAL, None, level, dof)
        if not size:
            return 0.0
        if form in EXPANDED:
            raise InputError(
                f"{self.name} has an expanded uncertainty U, so it needs its coverage factor in a "
                "column k. If this is a standard uncertainty, head its column with a small u."
            )
        what = {"half_width": "a half_width", "limits": "limits"}.get(form, "a ± figure")
        if kind is None:
            raise InputError(
                f"{self.name} has {what} but no distribution or divisor. Enter one: rectangular?"
            )
        raise InputError(
            f"{self.name} has {what} and is {kind}, so it needs either the k that was stated with "
            "it, as k or divisor, or a confidence. For plain limits, choose rectangular."
        )


def _agree(sizes: list[float]) -> bool:
    return max(sizes) - min(sizes) <= _AGREEMENT * max(sizes)


def _differs(unit: str, own: str) -> bool:
    return unit != own and scale_of(unit, own) != Scale(1.0)
