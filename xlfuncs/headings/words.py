"""What a heading or a row's label says. The words are data, in headings.toml."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from core.names import fold
from xlfuncs.units.spelling import split_unit

LABELS = ("name", "identifier", "target", "group", "laboratory")
GROUPS = ("group", "laboratory", "operator")
REMARKS = ("comment", "date", "operator")
SUMMARIES = ("mean", "sd", "variance", "total", "statistic", "lower", "upper")

_LONGEST = 200
_SIGNS = {"x̄": "xbar", "n°": "no ", "N°": "no ", "%": " pct ", "²": " squared ", "Σ ": "∑ "}
_WORD = re.compile(r"\d+|[^\W\d_]+|[#⌀∑]")
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")


def words_of(text: str) -> tuple[str, ...]:
    """'S1-Análise 2' as s, 1, analise, 2."""
    text = f"{text[:_LONGEST]} "
    for sign, word in _SIGNS.items():
        text = text.replace(sign, word)
    text = fold(text)
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.replace("ł", "l"))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return tuple(_WORD.findall(text))


@cache
def vocabulary() -> dict[str, str]:
    import tomllib

    return tomllib.loads(Path(__file__).with_name("headings.toml").read_text(encoding="utf-8"))


@cache
def spellings(*meanings: str) -> dict[str, str]:
    """Each spelling, without its spaces, and the first of `meanings` that it stands under."""
    if len(meanings) != 1:
        return {word: m for m in reversed(meanings) for word in spellings(m)}
    return dict.fromkeys(map("".join, _phrases_of(meanings[0])), meanings[0])


@cache
def _phrases_of(meaning: str) -> list[tuple[str, ...]]:
    return list(filter(None, map(words_of, re.split("[,|]", vocabulary()[meaning]))))


@lru_cache(maxsize=4096)
def _resembled(words: tuple[str, ...], meanings: tuple[str, ...], short: bool) -> list[str]:
    """The meanings of a phrase with other endings, or cut `short`; or of a compound's halves."""

    def is_like(word: str, known: str) -> bool:
        inflected = word[: max(5, len(known) - 2)] == known[: max(5, len(known) - 2)]
        cut = short and len(word) > 2 and known.startswith(word)
        return cut or (inflected and len(word) <= len(known) + 2)

    for meaning in meanings:
        phrases = (phrase for phrase in _phrases_of(meaning) if len(phrase) == len(words))
        if any(all(map(is_like, words, phrase)) for phrase in phrases):
            return [meaning]
    known, word = spellings(*meanings), words[0]
    for at in range(4, len(word) - 1) if len(words) == 1 else ():
        first = known.get(word[:at]) or (word[at - 1] in "sn" and known.get(word[: at - 1]))
        if first and word[at:] in known:
            return [first, known[word[at:]]]
    return []


@dataclass(frozen=True)
class Heading:
    text: str
    bare: str
    """The text without its unit."""
    unit: str
    """Whatever stands in a last bracket, or a unit at the end, as in "Mass, g"."""
    words: tuple[str, ...]
    """Of the text outside brackets and before the unit."""
    whole: str
    """All its words, with no spaces."""

    def means(self, *meanings: str) -> bool:
        """Unit aside, the whole heading is one of their spellings."""
        known = spellings(*meanings)
        return self.whole in known or "".join(self.words) in known

    def mentions(self, *meanings: str) -> bool:
        known = spellings(*meanings)
        return self.whole in known or any(phrase in known for phrase in self._phrases())

    def made_of(self, *meanings: str, loosely: bool = False) -> set[str] | None:
        """The meanings of its words, in any order. None if a word has none of them.

        `loosely`, a word may be inflected, abbreviated with a full stop, or a compound.
        """
        known, words, found = spellings(*meanings), self.words, set[str]()
        short = "." in self.bare and len("".join(words)) > 3  # Rep. alone could be anything
        while words:
            for end in range(len(words), 0, -1):
                own = [known[whole]] if (whole := "".join(words[:end])) in known else []
                if loosely and not own and end < 5:
                    own = _resembled(words[:end], meanings, short)
                if own:
                    break
            else:
                return None
            found.update(own)
            words = words[end:]
        return found

    def _phrases(self) -> Iterator[str]:
        for start in range(len(self.words)):
            for end in range(start + 1, min(start + 4, len(self.words)) + 1):
                # Single letters, as in "A 1" or "S D", do not join into a word.
                if end == start + 1 or max(map(len, self.words[start:end])) > 1:
                    yield "".join(self.words[start:end])


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    bare, unit = split_unit(" ".join(text[:_LONGEST].split()))
    return Heading(text, bare, unit, words_of(_BRACKETS.sub(" ", bare)), "".join(words_of(text)))


def in_full(text: str) -> Heading:
    """With all its words, those in brackets too."""
    words = words_of(text)
    return Heading(text, text, "", words, "".join(words))


class Meaning(NamedTuple):
    """The column of a table that a heading stands for."""

    column: str
    rank: int = 0
    """Of two headings for one column, that of the lower rank is used."""
    unit: str = ""
    k: float | None = None
    """Of a heading such as U (k = 2)."""
    doubtful: bool = False
    """The heading says more than its column can stand for, as in u (k = 2)."""
