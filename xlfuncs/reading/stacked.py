"""The long layout, as a LIMS exports it: a row for each result, in any order."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from core.errors import InputError
from core.names import listed, quoted
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.values import When, as_label
from xlfuncs.headings.labels import pattern
from xlfuncs.headings.slots import names_kinds, samples_of, slot
from xlfuncs.headings.words import words_of
from xlfuncs.reading import columns as numbers
from xlfuncs.reading.asides import refuse_mixture
from xlfuncs.reading.frame import Frame, find_frame
from xlfuncs.reading.results import Results, read_results
from xlfuncs.reading.strays import MEASURED, refuse_strays

_HEAD_THEM = "Head the columns Target, Sample, Analysis and Result"
_CODE = re.compile(r"(.+?)(?:[-_ /.]+|(?=S\d))([A-Z]?[12][-_ /.]?[A-Z]?[12]|[AB][-_ /.]?[12])")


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


def read_stack(frame: Frame, most: int | None) -> Results | None:
    """None if the results lie side by side. `most` is how many a group can have."""
    frame = _with_codes_split(frame) if most == 4 else frame
    if len(frame.used) < 2 or (result := _result_column(frame)) is None:
        return None
    grid, slots, rows = frame.grid, frame.slots, frame.rows_with(result).tolist()
    texts = {c: grid.texts(c, rows) for c in frame.used if c != result}
    if (label := _label_column(frame, texts, most)) is None:
        return None
    found = read_results(frame, label, [result], MEASURED._replace(by_numbers=False))
    members: dict[int, list[int]] = {}
    for index, number in enumerate(group_numbers(grid, rows, label)):
        members.setdefault(number, []).append(index)
    groups, names = list(members.values()), texts.pop(label)
    in_order = all(group[-1] - group[0] < len(group) for group in groups)
    if not in_order and len(shapes := set(map(pattern, names))) == 1:
        groups.sort(key=lambda group: re.sub(r"\d+", lambda n: n[0].zfill(20), names[group[0]]))
        in_order = "9" in shapes.pop()
    # The columns that tell a group's results apart. The sample stands nearest its target.
    inner = [c for c, own in texts.items() if any(len({own[i] for i in g}) > 1 for g in groups)]
    inner.sort(key=lambda column: abs(column - label))
    kinds = [c for c in inner if names_kinds(slots[c], set(texts[c]))]
    others = [c for c in frame.used if c not in inner or slots[c].said.mentions("sample")]
    refuse_mixture(frame, others, found.rows, found.results[:, 0], kinds)
    if most and len(large := max(groups, key=len)) > most:
        raise InputError(
            f"{grid.name} has {len(large)} results for {quoted(names[large[0]])}, the last in row "
            f"{rows[large[-1]] + 1}, and takes at most {most}. Remove repeated rows. For other "
            "designs use NESTED_ANOVA."
        )
    if any(slots[column].said.means("analysis") for column in inner):
        keys = list(zip(names, *(texts[c] for c in inner), strict=True))
        last = dict(zip(keys, rows, strict=True))
        if again := [last[key] for key, row in zip(keys, rows, strict=True) if last[key] != row]:
            raise InputError(
                f"{grid.name}, row {again[0] + 1} repeats an earlier row's labels. "
                "Remove one of the two, or number them apart."
            )
    own_rows = {rows[group[0]]: [rows[i] for i in group] for group in groups}
    longest = max(map(len, groups))
    if most == 4:
        samples = _samples(frame, inner, texts, groups)
        groups = [_in_slots(grid, rows, group, samples) for group in groups]
        if longest == 3:  # the sample that was analysed twice comes first
            groups = [own if own[3] < 0 else own[2:] + own[:2] for own in groups]
    places = np.array([group + [-1] * (longest - len(group)) for group in groups])
    results, firsts = np.append(found.results, np.nan)[places], np.array(list(own_rows))
    # A blank or a control may stand anywhere. Labels unlike the rest are looked at as if last.
    counts = Counter(own := list(map(pattern, grid.column(label, own_rows))))
    order = np.argsort([-counts[shape] for shape in own], kind="stable")
    block = results[order][:, (places >= 0).any(axis=0)]
    refuse_strays(grid, firsts[order], label, block, MEASURED)
    notes = [
        f"{grid.name} was read as a row for each result: {frame.title(result)}, grouped by "
        f"{frame.title(label)}."
    ]
    if empty := np.setdiff1d(frame.rows, rows).tolist():
        notes.append(f"Left out, with no result: row {listed(row + 1 for row in empty)}.")
    return replace(
        found, results=results, rows=firsts, notes=notes, members=own_rows, in_order=in_order
    )


def _with_codes_split(frame: Frame) -> Frame:
    """Of a column of codes such as T7-S2-A1: T7 in its place, and S2-A1 in a new last one."""
    grid, rows = frame.grid, frame.rows.tolist()
    for column in frame.text_columns if len(frame.used) - len(frame.text_columns) == 1 else ():
        codes = {row: _CODE.fullmatch(as_label(grid.cell(row, column))) for row in rows}
        if len({code and code[2] for code in codes.values()}) in (3, 4) and all(codes.values()):
            cells = [[*grid.row(row), None] for row in range(rows[-1] + 1)]
            for row, code in codes.items():
                cells[row][column], cells[row][-1] = code.groups() if code else (None, None)
            return find_frame(Grid(grid.name, cells))
    return frame


def _result_column(frame: Frame) -> int | None:
    """The one column of numbers that are measured, rather than counted or copied."""
    slots = frame.slots
    numeric = [c for c in frame.used if c not in frame.text_columns and not slots[c].names_extra]
    named = [c for c in numeric if slots[c].said.mentions("result") and not slots[c].is_numbered]
    named = [c for c in named if c == named[0] == named[-1] or slots[c].said.means("result")]
    fractional = [column for column in numeric if frame.has_fractions(column)]
    seen = len(frame.first_cells[frame.used[0]])
    if len(named) != 1 and len(fractional) > 1:
        return None
    numeric = [c for c in numeric if c in named or not numbers.is_index(frame.block(c))]
    found = named or [c for c in numeric if c in fractional or not slots[c].names_rows]
    if frame.header:  # a dilution or a year has few values
        found = [c for c in found if 4 * len(set(frame.first_cells[c])) > seen] or found
    if len(found) == 2 and found[0] == frame.used[0] and found[0] not in fractional:
        counts = Counter(frame.grid.column(found[0], frame.rows.tolist())).values()
        found = found[min(counts) == max(counts) > 1 and len(frame.used) > 2 :]
    if len(found) != 1 or (found[0] == frame.used[0] and not named and found != fractional):
        return None
    if not named and not fractional and np.median(frame.block(*found)) <= 12:
        return None  # counts so small that those beside them may be counts too
    # "Sample" and "Duplicate" may head two results.
    alike = [c for c in fractional or numeric if c != found[0] and not slots[c].names_label]
    alike = [c for c in alike if c in fractional or c != frame.used[0]]
    if any(numbers.is_close(*frame.block(column, *found).T) for column in alike):
        return None
    return None if slots[found[0]].said.mentions("duplicate") else found[0]


def _label_column(frame: Frame, texts: dict[int, list[str]], most: int | None) -> int | None:
    """Of the columns whose labels recur, the one that is headed as the groups, else the first."""
    slots, ranked = frame.slots, []
    for column, own in texts.items():
        said, counts = slots[column].said, Counter(own)
        if not 1 < len(counts) <= 0.75 * len(own) or said.mentions("analysis", "parameter", "unit"):
            continue
        is_first = column == frame.used[0] and "" not in counts
        if not slots[column].names_label and frame.has_fractions(column):
            continue
        if slots[column].names_rows or is_first or (column in frame.text_columns and said.text):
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


def _samples(
    frame: Frame, inner: list[int], texts: dict[int, list[str]], groups: list[list[int]]
) -> list[str]:
    """Each result's sample: by codes such as S1A2, by a heading, or by the column that halves."""
    for own in map(texts.__getitem__, inner):
        codes = sorted(set(own))
        samples = samples_of(list(map(slot, codes))) if len(codes) in (3, 4) else None
        if samples and len(set(samples)) == 2:
            return [samples[codes.index(code)] for code in own]
    said = {c: frame.headings[c] for c in texts if not frame.slots[c].names_extra}
    halving = [c for c in inner if all(len({texts[c][i] for i in g}) < 3 for g in groups)]
    halving = [column for column in halving if column in said]
    for column in (
        *(c for c in halving if said[c].mentions("sample")),
        *(c for c in said if said[c].means("sample")),
        *(c for c in halving if not said[c].mentions("analysis") and "" not in texts[c]),
    ):
        return texts[column]
    if max(map(len, groups)) == 2:
        return [str(i) for i in range(sum(map(len, groups)))]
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
