"""The distribution that a cell names, with the shape or the k that it may state too."""

import re
from functools import lru_cache
from typing import NamedTuple

from core.errors import InputError
from core.names import quoted, suggestion
from core.propagation.distributions import SHAPES, Distribution
from xlfuncs.cells.grid import to_number
from xlfuncs.headings.words import in_full

_BY_MEANING = {kind.name.lower(): kind for kind in Distribution}
_NUMBER = r"[0-9]*[.,]?[0-9]+"
_WITH_NUMBER = re.compile(
    rf"(?P<name>.+?)[\s,;(]*(?:\bk\s*=\s*(?P<k>{_NUMBER})|(?P<sigmas>{_NUMBER})\s*(?:σ|s|sigma)"
    rf"|(?:\b(?:β|beta|shape)\s*=\s*)?(?P<shape>{_NUMBER}))\s*\)?",
    re.IGNORECASE,
)


class Named(NamedTuple):
    kind: Distribution
    shape: float | None = None
    k: float | None = None


@lru_cache(maxsize=256)
def distribution_in(text: str) -> Named | None:
    """Of a text such as "Rect.", "Normal (k = 2)" or "trapezoidal 0.5"."""
    found = _WITH_NUMBER.fullmatch(text) if len(text) < 60 else None
    name = found["name"] if found else text
    meanings = in_full(name).made_of(*_BY_MEANING, "distribution") or set()
    if len(kinds := meanings - {"distribution"}) != 1 or "%" in text:
        return None
    kind = _BY_MEANING[kinds.pop()]
    if not found:
        return Named(kind)
    number = to_number(found["k"] or found["sigmas"] or found["shape"], quoted(text))
    if not found["shape"]:
        return Named(kind, k=number)
    return Named(kind, shape=number) if kind in SHAPES else None


def distribution_named(argument: str, text: str) -> Named:
    if named := distribution_in(text):
        return named
    raise InputError(
        f"{argument}: {quoted(text)} is not known. {suggestion(text, list(Distribution))}"
    )
