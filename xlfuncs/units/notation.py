"""Reading a unit as laboratories write it: µg/100 ml, mg N/l, J/mol·K, cm³, 10⁻⁶/°C, % m/m."""

import math
import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field, replace
from functools import lru_cache

from xlfuncs.units.symbols import ANGLES, DOUBTFUL, MULTIPLES, RATIOS, ZEROS, loosely, pint_name

_LONGEST = 60
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_PER_CENT = (
    r"pct|p(?:er|or|our)[ -]?ci?ent(?:[os]|a[gj]em?|uale)?|pro[cz]ent(?:en?|[ay]|ów)?"
    r"|prosenttia?|τοι[ςσ] εκατ[όο]"
)
_SHOUTED = (  # in capitals throughout, the neighbours tell ml from ML, and metres from molar
    (r"(?<=[/\d ])ML\b", "ml"),
    (r"^([MUΜ])S(?=/C?M\b)", lambda found: f"{found[1].lower()}S"),
    (r"(?:(?<=\w\w/)|(?<=G/))[MSH](?![A-Z])", lambda found: found[0].lower()),
)
_RESPELT = (
    (r"[−–]", "-"),
    (r"\*\*", "^"),
    (r"(?i)(?<![a-z])(?:°\s*|deg(?:rees?)?[ ._]*|o)(C|F)(?:elsius|ahrenheit)?\b", r"°\1"),
    (r"(?i)\bcelsius\b", "°C"),
    (r"°c\b", "°C"),
    (r"°\s*K\b", "K"),
    (rf"(?i)\b(?:gewichts|mass[ae]n?|volume?n?)?(?:{_PER_CENT})\b", "%"),
    (r"(?i)\b(?:per|pro|por|pour) ?mil(?:le?)?\b", "‰"),
    (r"(?i)\s+per\s+|^per\s+", "/"),
    (r"%\s*\(?[mwMW]/[vV]\)?", "g/(100 ml)"),
    (r"%\s*\(?([mwvMWV])/([mwvMWV])\)?", r"% by\1"),
    (r"(?i)^(wt|vol|mol|mass|at|gew|ma)\.?[ -]?%", r"% by\1"),
    (r"\b(pp[mb])([vw])\b", r"\1 by\2"),
    (r"\bPP([MB])\b", lambda found: found[0].lower()),
    (r"(?<=\s)(?:[^\W\d]{1,2}\.){2,}", lambda found: f"_{found[0].replace('.', '')}"),
    (r"mm Hg", "mmHg"),
    (r"\b((?:[mkcd]|da)?N)([cm]?m)\b(?!\^3)", r"\1·\2"),
    (r"\b(mPa|m?A)([sh])\b", r"\1·\2"),
)
_DIFFERENCE = re.compile(r"(?i)^(?:[Δ∆]|delta[ _]?)\s*(?=°|K|deg)")
_TOKEN = re.compile(
    r"(?P<gap>\s*)(?:(?:[x×]\s*)?(?P<number>10\^?\(?-\d{1,2}\)?|10\^\d{1,2}|1[eE][-+]?\d{1,2}|10*)"
    r"(?!\d)|(?P<sign>[(/·⋅*×.])|(?P<word>\)|[%‰]|′+|°[CF]?|[^\W\d](?:\w*[^\W\d])?)"
    r"(?:\^?\(?(?P<power>(?<=\()-?\d(?:\.5)?(?=\))|(?<!\()-?\d(?:\.5)?)(?:(?<=\(.)\)|(?<=\(..)\))?)?)"
)
_CODES = ("N/A", "S/N", "A/C")
_TIMES = ("second", "minute", "hour", "day", "year")


@dataclass(frozen=True)
class Unit:
    """Equal for two spellings of one unit. `powers` holds Pint's names, ratios, and labels."""

    powers: tuple[tuple[str, float], ...] = ()
    factor: float = 1.0
    text: str = field(default="", compare=False)
    qualifier: str = field(default="", compare=False)
    """Words that say what is measured, and change no size: the dw of mg/kg dw."""
    zero: float | None = field(default=None, compare=False)
    """For a lone K, °C or °F that is not marked as a difference: its zero, in kelvin."""
    per_degree: bool = field(default=False, compare=False)
    """It is written with °C or °F below the line."""
    first: str = field(default="", compare=False)
    """Its first symbol, which for mg/mg is in no power."""
    is_guess: bool = field(default=False, compare=False)
    """It has a word such as MG or Std, which is a unit only where one is expected."""

    @property
    def is_extreme(self) -> bool:
        """Raised so far that its size could overflow."""
        return not 1e-30 < self.factor < 1e30 or any(abs(x) > 9 for _, x in self.powers)

    @property
    def is_angle(self) -> bool:
        return any(symbol in ANGLES for symbol, _ in self.powers)

    @property
    def labels(self) -> list[str]:
        """Its symbols that are free text."""
        return [symbol[1:] for symbol, _ in self.powers if symbol[0] == "'"]

    @property
    def is_doubtful(self) -> bool:
        return not DOUBTFUL.isdisjoint(self.labels)

    def times(self, other: "Unit", power: float = 1) -> "Unit":
        powers = defaultdict(float, self.powers)
        for symbol, exponent in other.powers:
            powers[symbol] += power * exponent
        kept = sorted((symbol, x) for symbol, x in powers.items() if abs(x) > 1e-9)
        text = other.text if other.text.isalpha() else f"({other.text})"
        sign, raised = "/" if power < 0 else "·", f"^{abs(power):g}" * (abs(power) != 1)
        text = f"{self.text or '1'}{sign}{text}{raised}".removeprefix("1·")[:_LONGEST]
        return Unit(tuple(kept), self.factor * other.factor**power, text)


@lru_cache(maxsize=1024)
def read_unit(text: str, *, electrical: bool = False) -> Unit:
    """Any text is a unit: what cannot be read is one label.

    A bare C or F is a degree, unless the budget is `electrical`.
    """
    plain = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda raised: f"^{raised[0].translate(_RAISED)}", text)
    plain = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", plain)).strip()
    plain, is_difference = _DIFFERENCE.subn("", plain.replace("[", "(").replace("]", ")"))
    if len(plain) <= _LONGEST:
        for pattern, spelling in (*_SHOUTED, *_RESPELT) if plain.isupper() else _RESPELT:
            plain = re.sub(pattern, spelling, plain)
        if unit := _Reading(electrical).of(plain):
            return replace(unit, text=text, zero=None if is_difference else unit.zero)
    return Unit(((f"'{plain}", 1.0),), text=text, first=f"'{plain}")


class _Reading:
    """Everything after a / is below the line, as in J/mol·K, up to the end of its bracket."""

    def __init__(self, electrical: bool) -> None:
        self._electrical = electrical
        self._parts: list[tuple[str | float, float]] = []
        self._brackets: list[tuple[int, float]] = []
        """For each open one, its first part and the side of the line that it is on."""
        self._side = 1.0
        self._qualifiers: list[str] = []
        self._qualifying = self._is_guess = False

    def of(self, text: str) -> Unit | None:
        at, joined = 0, True
        while at < len(text):
            if not (token := _TOKEN.match(text, at)):
                return None
            at, power = token.end(), float(token["power"] or 1)
            if token["number"]:
                digits = re.sub(r"^10(?=[-^(])\^?", "1e", token["number"])
                self._parts.append((float(re.sub("[()]", "", digits)), self._side))
            elif token["sign"] == "(":
                self._brackets.append((len(self._parts), self._side))
                self._side = 1.0
                continue
            elif token["word"] == ")":
                if not self._brackets:
                    return None
                start, self._side = self._brackets.pop()
                self._parts[start:] = [(s, x * power * self._side) for s, x in self._parts[start:]]
            elif token["word"]:
                self._word(token["word"], token["power"], joined)
            elif token["sign"] == "/":
                self._side, self._qualifying = -1.0, False
            joined = not token["word"]
        return None if self._brackets else self._unit()

    def _word(self, word: str, power: str | None, joined: bool) -> None:
        if not joined and self._qualifies(word, power):
            self._qualifiers.append(word.lstrip("_") + (power or ""))
            self._qualifying = True
            return
        if symbol := loosely(word):
            self._is_guess |= word not in (symbol, f"{symbol}s")
            word = symbol
        if word in ("C", "F") and not self._electrical:
            word = f"°{word}"
        if power and power.isdigit() and word[0].isupper() and not _is_symbol(word):
            word, power = word + power, None  # CO2
        exponent = float(power or 1) * self._side
        if word in MULTIPLES:
            word, size = MULTIPLES[word]
            self._parts.append((size, exponent))
        self._parts.append((word, exponent))

    def _qualifies(self, word: str, power: str | None) -> bool:
        """Of a word that follows another with no sign between."""
        symbols = [s for s, _ in self._parts if isinstance(s, str)]
        if not symbols or not _is_symbol(symbols[0]) or (power or "").startswith("-"):
            return False
        if self._qualifying or not _is_symbol(word) or symbols[-1] in RATIOS:
            return True
        # In mg N/l and mg/kg dm, N is no newton and dm no decimetre.
        of_substance = (pint_name(symbols[0]) or "").endswith(("gram", "mole"))
        if not of_substance or word in ZEROS or any(side < 0 for _, side in self._brackets):
            return False
        if self._side > 0 and len(symbols) == 1:
            return word[0].isupper()
        return not power and pint_name(word) not in _TIMES

    def _unit(self) -> Unit | None:
        powers: dict[str, float] = defaultdict(float)
        logarithm = 0.0
        for symbol, power in self._parts:
            if isinstance(symbol, float):
                logarithm += power * math.log10(symbol)
            else:
                powers[symbol if symbol in RATIOS else pint_name(symbol) or f"'{symbol}"] += power
        if abs(logarithm) > 40 or any(abs(power) > 9 for power in powers.values()):
            return None
        lone = self._parts[0][0] if len(self._parts) == 1 and self._parts[0][1] == 1 else ""
        return Unit(
            tuple(sorted((symbol, power) for symbol, power in powers.items() if power)),
            10.0**logarithm,
            qualifier=" ".join(self._qualifiers).casefold(),
            zero=ZEROS.get(str(lone), 0.0 if pint_name(str(lone)) == "kelvin" else None),
            per_degree=any(symbol in ZEROS and power < 0 for symbol, power in self._parts),
            first=next(iter(powers), ""),
            is_guess=self._is_guess,
        )


def _is_symbol(word: str) -> bool:
    return word in RATIOS or pint_name(word) is not None


def is_known(text: str) -> bool:
    """A unit throughout, and not initials, a code, or a remark such as "in spec"."""
    unit = read_unit(text)
    is_remark = unit.qualifier and unit.first in (*_TIMES, "week", "inch", "ampere")
    is_quotient = "/" in text and unit.first not in _TIMES
    if is_remark or text.strip() in _CODES or (unit.is_guess and not is_quotient):
        return False
    return bool(unit.first) and unit.first[0] != "'" and not unit.labels
