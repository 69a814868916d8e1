"""The long layout, as a LIMS exports it: a row for each result, in any order."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from core.errors import InputError
from core.names import quoted
from xlfuncs.cells.grid import Grid, Indices
from xlfuncs.cells.values import When, as_label
from xlfuncs.headings.slots import Slot, samples_of, slot
from xlfuncs.headings.words import LABELS, REMARKS, words_of
from xlfuncs.reading import columns as numbers
from xlfuncs.reading.frame import Frame, pattern

_HEAD_THEM = "Head the columns Target, Sample, Analysis and Result"
_CODE = re.compile(r"(.+?)(?:[-_ /.]+|(?=S\d))([A-Z]?[12][-_ /.]?[A-Z]?[12]|[AB][-_ /.]?[12])")


@dataclass(frozen=True)
class Stack:
    label: int
    result: int
    rows: Indices
    """Those that hold a result."""
    groups: list[list[int]]
    """For each group, its results as positions in `rows`; -1 for a gap in a duplicate study."""
    named: bool
    """Headings say which column numbers the samples."""
    in_order: bool
    """The groups follow each other in the range, or their labels give an order."""


def group_numbers(grid: Grid, rows: list[int], column: int) -> list[int]:
    """A number for each label. A blank is refused, and so are two spellings of one."""
    texts = grid.texts(column, rows)
    if "" in texts:
        raise InputError(
            f"{grid.where(rows[texts.index('')], column)} is blank. "
            "Repeat the label in every row of its group, or leave out a row that is no result."
        )
    found = {text: number for number, text in enumerate(dict.fromkeys(texts))}
    spellings: dict[str, str] = {}
    for text in found:
        # Excel takes "Lot a" and "Lot A" for equal, but they may also be meant as two groups.
        if (other := spellings.setdefault(text.casefold(), text)) != text:
            raise InputError(
                f"{grid.where(rows[texts.index(text)], column)} differs from {quoted(other)} in "
                "case only. Spell one group one way, and different groups differently."
            )
    return [found[text] for text in texts]


def find_stack(frame: Frame, slots: dict[int, Slot], most: int | None) -> Stack | None:
    """None if the results lie side by side. `most` is how many a group can have."""
    if len(frame.used) < 2 or (result := _result_column(frame, slots)) is None:
        return None
    grid = frame.grid
    rows = frame.rows[grid.filled()[frame.rows, result]]
    places = rows.tolist()
    texts = {c: grid.texts(c, places) for c in frame.used if c != result}
    if (label := _label_column(frame, slots, texts, most)) is None:
        return None
    members: dict[int, list[int]] = {}
    for index, number in enumerate(group_numbers(grid, places, label)):
        members.setdefault(number, []).append(index)
    groups, names = list(members.values()), texts.pop(label)
    in_order = all(group[-1] - group[0] < len(group) for group in groups)
    if not in_order and len(shapes := set(map(pattern, names))) == 1:
        groups.sort(key=lambda group: _natural(names[group[0]]))
        in_order = "9" in shapes.pop()
    # The columns that tell a group's results apart.
    inner = [c for c, own in texts.items() if any(len({own[i] for i in g}) > 1 for g in groups)]
    for column in inner:
        if slots[column].said.mentions("parameter", "method") or _is_kind(
            slots[column], texts[column]
        ):
            raise InputError(
                f"{grid.name}: {frame.title(column)} differs among the results of one label, so "
                "they may not be replicates. Filter the export to one analyte and method, or leave "
                "that column out of the range."
            )
    if most and len(large := max(groups, key=len)) > most:
        raise InputError(
            f"{grid.name} has {len(large)} results for {quoted(names[large[0]])}, the last in row "
            f"{places[large[-1]] + 1}, and takes at most {most}. Remove repeated rows. For other "
            "designs use NESTED_ANOVA."
        )
    if any(slots[column].said.means("analysis") for column in inner):
        keys = list(zip(names, *(texts[c] for c in inner), strict=True))
        last = dict(zip(keys, places, strict=True))
        if again := [last[key] for key, row in zip(keys, places, strict=True) if last[key] != row]:
            raise InputError(
                f"{grid.name}, row {again[0] + 1} repeats an earlier row's labels. "
                "Remove one of the two, or number them apart."
            )
    if most != 4:
        return Stack(label, result, rows, groups, False, in_order)
    inner.sort(key=lambda column: abs(column - label))  # the sample stands nearest its target
    samples, named = _samples(frame, slots, {c: texts[c] for c in inner}, texts, groups)
    placed = [_in_slots(grid, places, group, samples) for group in groups]
    if max(map(len, groups)) == 3:  # the sample that was analysed twice comes first
        placed = [own if own[3] < 0 else own[2:] + own[:2] for own in placed]
    return Stack(label, result, rows, placed, named, in_order)


def with_codes_split(frame: Frame) -> Grid | None:
    """Of a column of codes such as T7-S2-A1: T7 in its place, and S2-A1 in a new last one."""
    grid, rows = frame.grid, frame.rows.tolist()
    for column in frame.text_columns if len(frame.used) - len(frame.text_columns) == 1 else ():
        codes = {row: _CODE.fullmatch(as_label(grid.cell(row, column))) for row in rows}
        if len({code and code[2] for code in codes.values()}) in (3, 4) and all(codes.values()):
            cells = [[*grid.row(row), None] for row in range(rows[-1] + 1)]
            for row, code in codes.items():
                cells[row][column], cells[row][-1] = code.groups() if code else (None, None)
            return Grid(grid.name, cells)
    return None


def _result_column(frame: Frame, slots: dict[int, Slot]) -> int | None:
    """The one column of numbers that are measured, rather than counted or copied."""
    numeric = [c for c in frame.used if c not in frame.text_columns and not slots[c].names_extra]
    named = [c for c in numeric if slots[c].said.mentions("result") and not slots[c].is_numbered]
    named = [c for c in named if c == named[0] == named[-1] or slots[c].said.means("result")]
    fractional = [column for column in numeric if _is_fractional(frame, column)]
    seen = len(frame.first_cells[frame.used[0]])
    if len(named) != 1 and len(fractional) > 1:
        return None
    numeric = [c for c in numeric if c in named or not numbers.is_index(frame.block([c])[:, 0])]
    found = named or [c for c in numeric if c in fractional or not _names_rows(slots[c])]
    if frame.header is not None:  # a dilution or a year has few values
        found = [c for c in found if 4 * len(set(frame.first_cells[c])) > seen] or found
    if len(found) == 2 and found[0] == frame.used[0] and found[0] not in fractional:
        counts = Counter(frame.grid.column(found[0], frame.rows.tolist())).values()
        found = found[min(counts) == max(counts) > 1 and len(frame.used) > 2 :]
    if len(found) != 1 or (found[0] == frame.used[0] and not named and found != fractional):
        return None
    if not named and not fractional and np.median(frame.block(found)) <= 12:
        return None  # counts so small that those beside them may be counts too
    # "Sample" and "Duplicate" may head two results.
    alike = [c for c in fractional or numeric if c != found[0] and not slots[c].names_label]
    alike = [c for c in alike if c in fractional or c != frame.used[0]]
    if any(numbers.is_close(frame.block([column, *found])) for column in alike):
        return None
    return found[0]


def _is_fractional(frame: Frame, column: int) -> bool:
    return any(isinstance(cell, float) and cell % 1 for cell in frame.first_cells[column])


def _names_rows(over: Slot) -> bool:
    names = over.names_label or over.said.mentions("sample", "analysis")
    return names and not over.is_numbered and not over.said.mentions("result")


def _label_column(
    frame: Frame, slots: dict[int, Slot], texts: dict[int, list[str]], most: int | None
) -> int | None:
    """Of the columns whose labels recur, the one that is headed as the groups, else the first."""
    ranked = []
    for column, own in texts.items():
        said, counts = slots[column].said, Counter(own)
        if not 1 < len(counts) <= 0.75 * len(own) or said.mentions("analysis", "parameter", "unit"):
            continue
        is_first = column == frame.used[0] and "" not in counts
        if not slots[column].names_label and _is_fractional(frame, column):
            continue
        if _names_rows(slots[column]) or is_first or (column in frame.text_columns and said.text):
            order = ("target", "laboratory", "group", "name", "sample", "identifier")
            rank = next((i for i, m in enumerate(order) if said.mentions(m)), len(order))
            fits = not most or 2 * sum(n <= most for n in counts.values()) > len(counts)
            is_remark = said.mentions("comment", *(() if is_first and not most else ("operator",)))
            if not is_remark and (fits or rank == 0):
                ranked.append((not fits, rank, said.mentions("date"), column))
    if not ranked:
        return None
    (_, rank, _, best), *others = sorted(ranked)
    for unfit, other, is_date, column in others:
        pairs, count = len(set(zip(texts[column], texts[best], strict=True))), len(set(texts[best]))
        is_date = is_date or any(isinstance(cell, When) for cell in frame.first_cells[column])
        # In any language, a column with two of these labels for each of its own names the targets.
        holds_two = pairs == count > 1.5 * len(set(texts[column]))
        if most == 4 and rank > 2 and holds_two and not (unfit or is_date):
            return column
        numbers_them = pairs == len(texts[best]) and column > best
        crosses = rank > 2 and column == frame.used[0] and pairs > count and not is_date
        if not most and ((rank < other < 3 and not numbers_them) or crosses):
            raise InputError(
                f"{frame.grid.name}: either {frame.title(best)} or {frame.title(column)} could "
                'name the groups. Leave one out, or head it "Replicate".'
            )
    return best


def _is_kind(over: Slot, texts: list[str]) -> bool:
    """Pb, Cd, Pb, Cd under a heading that is not known: words that recur, and number nothing."""
    if over.said.mentions(*LABELS, *REMARKS, "sample", "analysis", "unit") or "" in texts:
        return False
    kinds = set(texts)
    if len(kinds) == 2 and any(slot(kind).said.mentions("duplicate", "analysis") for kind in kinds):
        return False
    return len(kinds) <= 4 and not all(slot(kind).is_numbered for kind in kinds)


def _natural(name: str) -> list[tuple[int, str]]:
    return [(len(part) * part.isdigit(), part) for part in re.split(r"(\d+)", name)]


def _samples(
    frame: Frame,
    slots: dict[int, Slot],
    inner: dict[int, list[str]],
    texts: dict[int, list[str]],
    groups: list[list[int]],
) -> tuple[list[str], bool]:
    """Each result's sample, and whether the headings or codes such as S1A2 say so."""
    for own in inner.values():
        codes = list(dict.fromkeys(own))
        if len(codes) in (3, 4) and (samples := samples_of([slot(code) for code in sorted(codes)])):
            named = dict(zip(sorted(codes), samples, strict=True))
            if len(set(samples)) == 2:
                return [named[code] for code in own], True
    halving = [c for c, own in inner.items() if all(len({own[i] for i in g}) < 3 for g in groups)]
    headed = [c for c in texts if slots[c].said.mentions("sample") and not slots[c].names_extra]
    headed = [c for c in headed if c in halving or slots[c].said.means("sample")]
    free = [
        c
        for c in halving
        if not slots[c].names_extra
        and not slots[c].said.mentions("analysis")
        and "" not in inner[c]
    ]
    if chosen := sorted(headed, key=lambda c: c not in halving) or free:
        return texts[chosen[0]], bool(headed)
    if max(map(len, groups)) == 2:
        return [str(i) for i in range(sum(map(len, groups)))], False
    raise InputError(
        f"{frame.grid.name} has a row for each result, but no column that says which of its "
        f"target's two samples it is from. {_HEAD_THEM}."
    )


def _in_slots(grid: Grid, rows: list[int], group: list[int], samples: list[str]) -> list[int]:
    by_sample: dict[tuple[str, ...], list[int]] = {}
    for index in group:
        own = by_sample.setdefault(words_of(samples[index]), [])
        own.append(index)
        if not samples[index] or len(by_sample) > 2 or len(own) > 2:
            problem = "a third sample or analysis" if samples[index] else "no sample"
            raise InputError(
                f"{grid.name}, row {rows[index] + 1} has {problem} of its target. {_HEAD_THEM}, "
                "and give each target two samples with one or two analyses each. For other designs "
                "use NESTED_ANOVA."
            )
    first, second = [*(by_sample[sample] for sample in sorted(by_sample)), []][:2]
    return [*first, -1][:2] + [*second, -1, -1][:2]
