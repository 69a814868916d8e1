"""The symbols that are units. Pint alone would take "mil" for an angle and "cells" for a length."""

from functools import lru_cache

RATIOS = {"%": 1e-2, "‰": 1e-3, "ppm": 1e-6, "ppb": 1e-9}
ZEROS = {"°C": 273.15, "°F": 459.67 * 5 / 9}
"""Where each scale has its zero, in kelvin."""
DOUBTFUL = frozenset({"ppt", "a", "pt", "mil", "mils", "gal", "oz", "ton", "tons", "gr", "lt"})
DOUBTFUL |= {"dB", "dBm", "Mg", "ML", "Ml", "NM", "MPA", "Mpa", "mpa"}
"""Units with several meanings, or with no factor. They can cancel, but are never converted."""

ANGLES = frozenset({"degree", "arcminute", "arcsecond", "grade"})

_PREFIXES = {
    **{"f": "femto", "p": "pico", "n": "nano", "μ": "micro", "u": "micro", "m": "milli"},
    **{"c": "centi", "d": "deci", "da": "deca", "h": "hecto", "k": "kilo", "M": "mega"},
    **{"G": "giga", "T": "tera"},
}
_SMALL = "f p n μ u m"
_ANY = f"{_SMALL} k M G"
_PREFIXED = {
    "g": ("gram", f"{_SMALL} c d da k"),
    "m": ("meter", f"{_SMALL} c d k"),
    "l L": ("liter", f"{_SMALL} c d h k"),
    "s sec": ("second", f"{_SMALL} k"),
    "mol": ("mole", f"{_SMALL} c k"),
    "M": ("molar", _SMALL),
    "K": ("kelvin", "n μ u m"),
    "A": ("ampere", f"{_SMALL} k"),
    "V": ("volt", _ANY),
    "Ω ohm Ohm": ("ohm", f"{_ANY} T"),
    "S": ("siemens", f"{_SMALL} d"),
    "F": ("farad", _SMALL),
    "C": ("coulomb", _SMALL),
    "H": ("henry", "n μ u m"),  # pH is no picohenry
    "T": ("tesla", "n μ u m"),
    "W": ("watt", _ANY),
    "Wh": ("watt_hour", _ANY),
    "VA": ("volt_ampere", _ANY),
    "J": ("joule", _ANY),
    "eV": ("electron_volt", _ANY),
    "cal": ("calorie", "k"),
    "N": ("newton", "μ u m c da k M"),
    "Pa": ("pascal", "μ u m da h k M G"),
    "bar": ("bar", "μ u m k"),
    "Torr torr": ("torr", "m"),
    "Hz": ("hertz", f"{_ANY} T"),
    "Bq": ("becquerel", _ANY),
    "Ci": ("curie", _SMALL),
    "Gy": ("gray", f"{_SMALL} c k"),
    "Sv": ("sievert", _SMALL),
    "kat": ("katal", _SMALL),
    "Da": ("dalton", "m k M"),
    "rad": ("radian", "n μ u m"),
    "lx": ("lux", "m k"),
}
_PLAIN = {
    **{"°C": "kelvin", "°F": "delta_degree_Fahrenheit", "Kg": "kilogram", "mcg": "microgram"},
    **{"t": "metric_ton", "lb": "pound", "lbs": "pound", "cc": "milliliter", "ccm": "milliliter"},
    **{"min": "minute", "mins": "minute", "h": "hour", "hr": "hour", "d": "day", "yr": "year"},
    **{"in": "inch", "inches": "inch", "ft": "foot", "Å": "angstrom", "ha": "hectare"},
    **{"°": "degree", "deg": "degree", "gon": "grade", "sr": "steradian"},
    **{"arcmin": "arcminute", "′": "arcminute", "arcsec": "arcsecond", "′′": "arcsecond"},
    **{"atm": "atmosphere", "psi": "psi", "mmHg": "mmHg", "inHg": "inHg", "mmH2O": "mmH2O"},
    **{"kgf": "force_kilogram", "lbf": "force_pound", "Wb": "weber", "lm": "lumen"},
    **{"cd": "candela", "cP": "centipoise", "cSt": "centistokes", "micron": "micrometer"},
}
_SPELT = {
    "meter": "metre mètre metro metri metr metry metriä μέτρο μέτρα",
    "liter": "litre litro litri litr litry litra litraa λίτρο λίτρα",
    "gram": "gramme gramm gramo grama grammo grammi gramy gramma grammaa γραμμάριο γραμμάρια",
    "second": "sekunde sekunden seconde segundo secondo secondi sekunda sekundy sekunti sek",
    "minute": "minuten minuto minuti minuut minuta minuty minuutti",
    "hour": "stunde stunden heure hora uur godzina godziny tunti",
}
_SPELT_PREFIXES = {"mili": "milli", "mikro": "micro", "zenti": "centi"}
_SPELT_PREFIXES |= {"quilo": "kilo", "chilo": "kilo"} | {p: p for p in ("", *_PREFIXES.values())}
_WORDS = {name: name for name, _ in _PREFIXED.values()} | {
    **{word: name for name, words in _SPELT.items() for word in words.split()},
    **{"amp": "ampere", "tonne": "metric_ton"},
    **{name: name for name in ("minute", "hour", "day", "week", "year", "degree", "inch", "pound")},
    "micron": "micrometer",
}
_PINT_NAMES = {
    _prefix + symbol: _PREFIXES.get(_prefix, "") + name
    for symbols, (name, prefixes) in _PREFIXED.items()
    for symbol in symbols.split()
    for _prefix in ("", *prefixes.split())
} | _PLAIN
_COUNTED = ("AU", "IU", "U", "eq", "Eq", "val", "Osm", "cps")
MULTIPLES = {
    prefix + label: (label, size)
    for label in _COUNTED
    for prefix, size in {"k": 1e3, "m": 1e-3, "μ": 1e-6, "u": 1e-6}.items()
}
"""Labels that take a prefix, as the mAU of a detector does."""
_EVERYDAY = (
    "g kg mg μg ug ng pg mcg ml μl ul dl mm cm km μm um mol mmol μmol umol nmol sec msec min hr "
    "kPa hPa bar mbar psi mmHg Hz kHz GHz Bq kV kW kWh kJ kN kcal lb cc ppm ppb"
)
"""Symbols that keep one meaning in any case, and in the plural."""
_LOOSE = {symbol.casefold() + end: symbol for symbol in _EVERYDAY.split() for end in ("s", "")}
del _LOOSE["gs"]
_SHORT = {
    "g": "gm gms",
    "l": "ltr ltrs",
    "s": "seg segs seconden sekund sekuntia δευτερόλεπτα",
    "min": "minut minuuttia λεπτά",
    "h": "std stdn ora ore uren godz godzin tuntia ώρα ώρες",
    "d": "tag tage jour jours día días dia dias giorno giorni dag dagen dni vrk päivää ημέρες",
}
_LOOSE |= {word.casefold(): symbol for symbol, words in _SHORT.items() for word in words.split()}


def loosely(word: str) -> str | None:
    """The symbol that MG, mls or Std stands for among units. Elsewhere it may be any word."""
    return None if word in DOUBTFUL or pint_name(word) else _LOOSE.get(word.casefold())


@lru_cache(maxsize=1024)
def pint_name(word: str) -> str | None:
    """For a symbol, or a name such as "millilitres". None for any other text."""
    if word in _PINT_NAMES or len(word) < 3:
        return _PINT_NAMES.get(word)
    for spelt, prefix in _SPELT_PREFIXES.items():
        if not word.lower().startswith(spelt):
            continue
        rest = word.lower().removeprefix(spelt)
        name = _WORDS.get(rest) or _WORDS.get(rest.removesuffix("s"))
        if name and not (prefix and name in ("metric_ton", "micrometer")):
            return prefix + name
    return None
