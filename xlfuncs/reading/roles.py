"""Telling the label, the results and any other columns apart.

A label or a mean read as a result gives a plausible wrong number. So the header decides where it
can, the numbers are checked against it, and what stays in doubt is refused.
"""

from collections import Counter

import numpy as np

from core.errors import InputError
from xlfuncs.headings.slots import are_one_series
from xlfuncs.reading import columns as numbers
from xlfuncs.reading.frame import Frame


def sort_columns(
    frame: Frame, most: int | None, *, replicates: bool = False, measured: bool = True
) -> tuple[int | None, list[int]]:
    """The label, and the results. Of `replicates`, one that has a heading may be empty.

    A function takes `most` columns of results. Unless they are `measured`, they may count up.
    """
    if len(used := frame.used) == 1 and not replicates:
        return None, used
    slots, texts = frame.slots, frame.text_columns
    stems = Counter(slots[column].stem for column in used)
    series = {c for c, over in slots.items() if over.is_numbered and stems[over.stem] > 1}
    coded = {c for c, over in slots.items() if over.is_coded and replicates}
    # A column of "lost" or "TNTC" among results is refused where its cells are read.
    headed = coded | (series - {used[0]}) | {c for c in texts if slots[c].said.means("result")}
    held = [c for c in used if c not in texts or c in headed] or used[-1:]
    # Decimals under "Run 1" or "Reference lab" are its results.
    own = series | {c for c in held if slots[c].names_group and frame.has_fractions(c)}
    held = [c for c in held if c in own or not slots[c].is_aside(c == held[-1])] or held[-1:]
    if replicates:
        plain = {c for c in held if not (slots[c].names_extra or slots[c].names_label)}
        later = (c for c in held if c > min(plain, default=c) and not slots[c].names_extra)
        plain |= set(filter(frame.has_fractions, later))  # as "Lab duplicate" is
        # "Run 1" is a result, and so is "Total P 1" if nothing else is.
        plain |= {c for c in series if len(plain) < 2 or not slots[c].names_extra}
        held = [c for c in held if c in (coded if len(coded) == most else plain)]
    if len(named := [c for c in held if slots[c].said.mentions("result")]) == 1:
        held = [c for c in held if c in named or _stays_beside(frame, c, named[0])]
    while len(held) > 1 and _begins_with_label(frame, held, most, measured):
        held = held[1:]
    if not held:
        raise InputError(f"{frame.grid.name} holds labels but no results. Enter them beside these.")
    others = [c for c in used if c < held[0] or (c not in held and slots[c].names_label)]
    label = min(others, key=lambda column: slots[column].names_extra, default=None)
    empty = [c for c in slots if c not in used and slots[c].is_numbered]
    return label, sorted(held + empty * replicates)


def one_column(frame: Frame) -> tuple[int | None, list[int]]:
    label, columns = sort_columns(frame, 1)
    if len(columns) > 1:
        raise InputError(
            f"{frame.grid.name} has {len(frame.used)} {frame.grid.column_word}s. Point to "
            'one column or one row, or head the results "Result".'
        )
    return label, columns


def _stays_beside(frame: Frame, column: int, result: int) -> bool:
    """Beside the one column headed "Result", other numbers count only if they are like it."""
    said, block = frame.headings[column], frame.block(column, result)
    if not (said.text and len(block) and frame.headings[result].means("result")):
        return True
    if said.mentions("analysis", "duplicate"):
        return not numbers.is_index(block[:, 0]) and not numbers.is_numbering(*block.T)
    is_alike = numbers.is_close(*block.T) and numbers.follows(*block.T)
    return is_alike and not said.mentions("condition")


def _begins_with_label(frame: Frame, columns: list[int], most: int | None, measured: bool) -> bool:
    """Whether a first column of numbers names the rows."""
    first, *others = (frame.slots[column] for column in columns)
    said, (a, b) = first.said, frame.block(*columns[:2]).T
    if first.sample or (said.text and first.stem in [other.stem for other in others]):
        return False
    has_label = any(c < columns[0] and not frame.slots[c].names_extra for c in frame.used)
    unlike = numbers.are_unlike(a, b)
    numbering = not said.unit and numbers.is_numbering(a, b) and (measured or unlike)
    # Beside a series, labels rise by 1 or, under a header, in any equal steps, as a time does.
    step = a[1] - a[0] if frame.header and len(a) > 1 else 1
    if most == 1 and len(a) > 3 and (np.abs(np.diff(a) - step) < 1e-4 * step).all():
        return True
    is_spare = not has_label and 1 < columns[-1] - columns[0] == most
    # Three replicates are a common thing to paste, and five are not.
    if is_spare and len(columns) > 4:
        _refuse_means(frame, columns)
        if 2 * len(frame.block(columns[-1])) < len(a) and not said.text:
            raise _not_a_result(frame, columns[-1], "is mostly blank")
        return True
    stands_out = not first.is_numbered and all(o.is_numbered or o.sample for o in others)
    is_named = said.mentions("identifier", "sample") and numbers.is_whole(a)
    if (is_spare or stands_out or is_named) and (numbering or unlike):
        return True
    if (stands_out and all(o.sample for o in others)) or (is_named and not numbers.is_close(a, b)):
        return True
    if numbering and not said.text and all(other.said.text for other in others):
        return True
    is_odd = stands_out and len(others) > 1 and not numbers.follows(a, b)
    if (is_odd or (numbering and (unlike or not has_label))) and not said.mentions("result"):
        raise InputError(
            f"{frame.grid.name} is ambiguous: {frame.title(columns[0])} could hold labels or "
            'results. Add a header, with "ID" over labels and "Result 1", "Result 2" over results. '
            "Or leave the labels out of the range."
        )
    return False


def check_replicates(frame: Frame, columns: list[int], most: int | None, exactly: bool) -> None:
    """Refuse a column that is no replicate of the others."""
    name, block, before = frame.grid.name, frame.block(*columns), columns[0] - 1
    if before in frame.used and 1 < len(columns) < (most or 0) and frame.slots[before].names_label:
        a, b = frame.block(before, columns[0]).T
        if len(a) > 3 and not numbers.counts_up(np.sort(a)) and numbers.goes_with(a, b):
            raise InputError(
                f"{name}: {frame.title(before)} should hold labels, but its numbers look like "
                "results. Move the results one column to the right, or use labels with a letter."
            )
    is_count = numbers.is_whole(block) and np.median(block[:, -1]) <= 3 * block[:, 0].max()
    if len(block) > 5 and numbers.is_index(block[:, 0]) and not is_count:
        raise InputError(
            f"{name}: {frame.title(columns[0])} seems to number the samples or the analyses. "
            "For a row for each result, head the columns Target, Sample, Analysis and Result, "
            "with one Result, and fill in every row. Otherwise leave that column out of the range."
        )
    *others, last = over = [frame.slots[column] for column in columns]
    if not (all(slot.is_coded for slot in over) or are_one_series(over)):
        _refuse_means(frame, columns)
        is_odd = last.said.text and not last.is_numbered and last.stem != others[-1].stem
        if is_odd and len(others) > 1 and all(other.is_numbered for other in others):
            raise _not_a_result(frame, columns[-1], "does not look like the results before it")
        refuse_unlike(frame, columns, exactly)


def refuse_unlike(frame: Frame, columns: list[int], exactly: bool) -> None:
    """Under headings that differ, and name no replicate, they may have to agree `exactly`."""
    over, block = [frame.slots[column] for column in columns], frame.block(*columns)
    exactly &= len({slot.stem for slot in over}) > 1
    exactly &= not any(slot.said.mentions("analysis", "duplicate") for slot in over)
    usual = int(np.abs(block - np.median(block, axis=1)[:, None]).sum(axis=0).argmin())
    for at in () if are_one_series(over) else set(range(len(columns))) - {usual}:
        a, b = block[:, at], block[:, usual]
        is_fixed = (exactly or len(columns) > 2) and numbers.one_is_fixed(a, b)
        is_count = exactly and len(a) > 4 and numbers.is_whole(a) != numbers.is_whole(b)
        if is_fixed or is_count or numbers.are_unlike(a, b, exactly=exactly):
            why = f"does not look like the results in {frame.title(columns[usual])}"
            raise _not_a_result(frame, columns[at], why)


def _refuse_means(frame: Frame, columns: list[int]) -> None:
    if (index := numbers.mean_column(frame.block(*columns))) is not None:
        raise _not_a_result(frame, columns[index], "is the mean of the columns before it")


def _not_a_result(frame: Frame, column: int, why: str) -> InputError:
    return InputError(
        f"{frame.grid.name}: {frame.title(column)} {why}. Leave it out of the range. If it does "
        'hold results, head them alike: "Result 1", "Result 2", or S1A1, S1A2, S2A1, S2A2.'
    )
