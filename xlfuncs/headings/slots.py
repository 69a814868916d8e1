"""What the headings over columns of replicates say: which sample, and which analysis of it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from xlfuncs.headings.words import GROUPS, LABELS, REMARKS, SUMMARIES, Heading, heading, spellings

_AS_NUMBER = {"a": "1", "α": "1", "i": "1", "b": "2", "β": "2", "ii": "2"}
_INDEX = re.compile(r"\d+|\w|ii|iii|iv|st|nd|rd|th")
_BETWEEN = frozenset({"no", "nr", "st", "nd", "rd", "th", "o", "η", "ο", "er", "e"})
_SAMPLE_INITIALS = ("m", "p", "e", "c", "n")  # besides S and Δ, which stand for nothing else
_ANALYSIS_INITIALS = ("a", "α", "r")


@dataclass(frozen=True)
class Slot:
    """The header over one column."""

    said: Heading
    """Its lowest line."""
    lines: tuple[str, ...]
    """Every line, with the text of a merged cell repeated."""

    @cached_property
    def indices(self) -> list[tuple[str, str]]:
        """S1A2 as (s, 1), (a, 2)."""
        return [index for line in self.lines for index in _indices(line)]

    @cached_property
    def sample(self) -> str | None:
        return next(filter(None, map(sample_named, reversed(self.lines))), None)

    @cached_property
    def is_coded(self) -> bool:
        """Its own heading names the sample."""
        return bool(sample_named(self.said.text))

    @cached_property
    def stem(self) -> str | None:
        """What columns of replicates have in common: the heading without its numbering."""
        words = (word for word in self.said.words if not _INDEX.fullmatch(word))
        return " ".join(words) if self.said.text else None

    @cached_property
    def is_numbered(self) -> bool:
        return any(map(_INDEX.fullmatch, self.said.words))

    @cached_property
    def names_label(self) -> bool:
        return self.said.mentions(*LABELS) and not self.is_coded

    @cached_property
    def names_rows(self) -> bool:
        """In the long layout, where "Sample" and "Analysis" head labels too."""
        names = self.names_label or self.said.mentions("sample", "analysis")
        return names and not self.is_numbered and not self.said.mentions("result")

    @cached_property
    def names_group(self) -> bool:
        return self.said.mentions(*GROUPS)

    def is_aside(self, is_last: bool) -> bool:
        """All of it says so, as "Sample no." does and "Acid number" does not."""
        said = self.said
        found = said.made_of(*LABELS, *REMARKS, "sample", "analysis", "filler") or set()
        is_name = not found.isdisjoint((*LABELS, *REMARKS)) and not (is_last and said.unit)
        return is_name or said.means("limit", "uncertainty", "unit") or said.bare in ("u", "U", "k")

    @cached_property
    def names_extra(self) -> bool:
        """A mean, a difference, a date, a remark: neither label nor result."""
        said = heading(" ".join(self.said.words))
        return said.mentions(*SUMMARIES, *REMARKS, "unit", "limit", "uncertainty", "derived")


@lru_cache(maxsize=1024)
def slot(text: str, *lines: str) -> Slot:
    return Slot(heading(text), lines or (text,))


def slots_over(header: list[list[str]], headings: dict[int, Heading]) -> dict[int, Slot]:
    left = min(headings)
    # A row of units tells no column from another.
    lines = [line.copy() for line in header if len(set(line[left + 1 :]) - {""}) > 1] or header
    each_named, renamed = len(lines) > 1 and all(line[left] for line in lines), False
    for line in lines:
        # "Sample" before 1, 1, 2, 2 names the samples. Before 1, 2, 1, 2 it may head the labels.
        word, *marks = line[left:]
        given = [mark for mark in marks if mark]
        if (each_named or given == sorted(given)) and _names_two_samples(word, given):
            line[left:], renamed = ["", *(mark and f"{word} {mark}" for mark in marks)], True
    slots, merged = {}, [""] * len(lines)
    for column, said in headings.items():
        merged = [line[column] or before for line, before in zip(lines, merged, strict=True)]
        lowest = next((line[column] for line in reversed(lines) if line[column]), "")
        slots[column] = slot(lowest if renamed else said.text, *merged)
    return slots


@lru_cache(maxsize=1024)
def _indices(text: str) -> tuple[tuple[str, str], ...]:
    words = heading(text).words
    words = tuple(w for i, w in enumerate(words) if w not in _BETWEEN or not i)
    if words and words[0].isdigit() and len(words[-1]) > 2 and not words[-1].isdigit():
        words = words[::-1]  # "1st sample, 2nd analysis"
    found: list[tuple[str, str]] = []
    known, prefix, numbers = spellings("sample", "analysis"), "", sum(map(str.isdigit, words))
    for word, following in zip(words, (*words[1:], ""), strict=False):
        is_initial = following.isdigit() and numbers > 1
        if word.isdigit() or (word in _AS_NUMBER and not is_initial):
            found.append((known.get(prefix, prefix), word))
            prefix = ""
        elif word in known or prefix not in known or len(word) == 1:
            prefix = word
    return tuple(found)


def sample_named(text: str) -> str | None:
    """Which sample a heading such as S2A1 or "Δείγμα Β" names."""
    for word, index in _indices(text):
        if word == "sample" or (word in ("s", "δ") and index.isdigit()):
            return _AS_NUMBER.get(index, index)
    return None


def _names_two_samples(word: str, marks: list[str]) -> bool:
    """Whether a row reads as "Sample", 1, 1, 2, 2 or "Probe", A, B, A, B."""
    return (
        len(set(marks)) == 2
        and not sample_named(word)
        and all(len(mark) < 3 and sample_named(f"{word} {mark}") for mark in marks)
    )


def two_way(slots: Sequence[Slot]) -> list[tuple[str, list[str]]]:
    """The numberings that run 1 and 2 over these headings, each with the word before it."""
    if len({len(slot.indices) for slot in slots}) != 1:
        return []
    ways = zip(*(slot.indices for slot in slots), strict=True)
    numbered = [(way[0][0], [index for _, index in way]) for way in ways]
    return [(word, marks) for word, marks in numbered if len(set(marks)) == 2]


def _alternate(slots: Sequence[Slot]) -> bool:
    """In any language, the first heading begins more like the third than like the second."""
    if len(slots) not in (3, 4):
        return False
    a, b, c, *d = (re.findall(r"\d|[^\W\d_]+", " ".join(s.lines).casefold()) for s in slots)
    starts = ([words[:n] for words in (a, b, c, *d)] for n in range(1, len(a) + 1))
    return a != c and any(own[0] == own[2] and own.count(own[0]) == 2 for own in starts)


def samples_of(slots: Sequence[Slot]) -> list[str] | None:
    """Each column's sample. None if the headings do not say, and [] if they say it two ways."""
    samples = [slot.sample or "" for slot in slots]
    merely_numbered = len(set(samples)) > 2 and all(len(s.said.text) <= 3 for s in slots)
    if all(samples) and not merely_numbered:
        return samples
    ways = two_way(slots)
    if len(ways) == 1 and len(slots) == 4:
        word, marks = ways[0]
        by_analysis = (word == "analysis" or word in _ANALYSIS_INITIALS) and marks[0] == marks[1]
        if (
            all(re.fullmatch(r"[AΑ] ?\d", slot.said.text) for slot in slots)
            and marks[0] == marks[1]
        ):
            return []  # analysis, or amostra
        if by_analysis:
            return list("1212")
    if len(ways) != 2 or len(slots) < 3:
        return [] if _alternate(slots) else None
    (first, outer), (second, inner) = ways
    if not second and not outer[0].isdigit() and inner[0].isdigit():
        return outer  # A1, A2, B1, B2
    if first == "analysis" and second != first:
        return inner
    if second == "analysis" or (second in _ANALYSIS_INITIALS and first not in _ANALYSIS_INITIALS):
        return outer
    in_doubt = first in (*_ANALYSIS_INITIALS, "m") and second in _SAMPLE_INITIALS
    in_doubt |= first == "run" or (first in spellings("group") and second not in ("", "sample"))
    return [] if in_doubt or outer[0] != outer[1] else outer


def are_one_series(over: Sequence[Slot]) -> bool:
    """As Area 1 and Area 2 are, which vouches for their columns."""
    return all(slot.is_numbered and slot.stem == over[0].stem for slot in over)


def names_kinds(over: Slot, texts: set[str]) -> bool:
    """Methods; or Pb and Cd under a heading that is not known: few words, which number nothing."""
    if over.said.mentions(*LABELS, *REMARKS, "sample", "analysis", "unit") or "" in texts:
        return over.said.mentions("method")
    if len(texts) == 2 and any(slot(text).said.mentions("duplicate", "analysis") for text in texts):
        return False
    is_few = len(texts) <= 4 and not all(slot(text).is_numbered for text in texts)
    return is_few or over.said.mentions("method")


def is_transposed(over: Sequence[Slot], labels: Sequence[Slot]) -> bool | None:
    """Whether the rows' `labels` name replicates, or the headings `over` the columns do."""
    if len(two_way(over)) == 2 or any(s.said.mentions("analysis") for s in over):
        return False
    if all(s.sample for s in over) and len(samples_of(over) or "") == 2:
        return False
    ways = [word for word, _ in two_way(labels)] if len(labels) in (3, 4) else []
    by_code = len(ways) == 2 and all(ways)
    if all(s.said.text and not s.is_numbered for s in over) and len({s.stem for s in over}) > 1:
        digits = "".join(filter(str.isdigit, "".join(s.said.text for s in labels)))
        by_code |= len(over) > 2 and (len(ways) == 2 or digits in ("11122122", "11211222"))
    by_word = bool(labels) and all(label.said.mentions("analysis") for label in labels)
    samples = len(labels) == 2 and all(s.sample for s in labels) and len(over) > 2
    return by_code or by_word or (samples and not any(s.sample for s in over)) or None
