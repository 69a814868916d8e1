"""Telling the header, the label, the results and any other columns apart in a table of replicates.

A label or a mean read as a result gives a plausible wrong number. So the header decides where it
can, the numbers are checked against it, and what stays in doubt is refused.
"""

import re
from dataclasses import dataclass, replace

import numpy as np

from core.errors import InputError
from xlfuncs.cells.values import Cell, as_label
from xlfuncs.headings.slots import Slot, names_two_samples, sample_named, slot
from xlfuncs.reading import columns as numbers
from xlfuncs.reading.frame import Frame, is_heading_row

_NUMBERINGS = (
    *("1 2 1 2", "1 1 2 2", "1 2 2", "1 2 3 4 5 6 7 8 9 10"),
    *("11 12 21 22", "11 21 12 22", "1.1 1.2 2.1 2.2", "1.1 2.1 1.2 2.2"),
)


def _numbering_rows(frame: Frame) -> list[int]:
    """The first rows, such as 1, 1, 2, 2 over 1, 2, 1, 2, that are really a header."""
    found: list[tuple[int, Cell, list[str]]] = []
    for row in frame.rows[: min(2, max(0, len(frame.rows) - 2))].tolist():
        cells = [frame.grid.cell(row, column) for column in frame.used]
        words = [as_label(cell) for cell in cells if not is_heading_row([cell])]
        if len(words) < 2:
            break
        if not found and all(re.fullmatch(r"[12][-/ ]?[ABabΑΒαβ]", word) for word in words):
            return [row]
        if not any(f"{numbering} ".startswith(" ".join([*words, ""])) for numbering in _NUMBERINGS):
            break
        found.append((row, cells[0], words))
    while found and not _is_numbering(
        frame, slot(as_label(found[-1][1])), found[-1][2], len(found)
    ):
        found.pop()
    return [row for row, _, _ in found]


def _is_numbering(frame: Frame, first: Slot, words: list[str], count: int) -> bool:
    last = frame.columns[-len(words) :] if frame.header is not None else ()
    above = [frame.grid.text(frame.header or 0, column) for column in last]
    if count == 1 and "" in above and any(map(sample_named, above)):
        return True  # under merged cells
    if (first.names_label or first.said.means("analysis")) and not first.is_numbered:
        return True
    if not (below := frame.block(frame.used[-len(words) :], skip=count)).size:
        return False
    marks, sizes = np.array(words, dtype=float), np.abs(below)
    if numbers.is_whole(below.ravel()):  # small counts can run 1, 2, 1, 2
        return bool(sizes.min() > 2 * marks.max())
    if sizes.min() > marks.max():
        return True
    odd_one_out = len(words) > 2 and numbers.is_whole(marks) and (below % 1 != 0).mean() > 0.7
    return (not above or "" in above) and bool(odd_one_out or sizes.max() < marks.min() / 2)


def slots_over(frame: Frame, rows: list[int]) -> dict[int, Slot]:
    lines = [[as_label(cell) for cell in frame.grid.row(row)] for row in rows]
    left = frame.columns[0]
    # A row of units tells no column from another.
    lines = [line for line in lines if len(set(line[left + 1 :]) - {""}) > 1] or lines
    each_named = len(lines) > 1 and all(line[left] for line in lines)
    for line in lines:
        # "Sample" before 1, 1, 2, 2 names the samples. Before 1, 2, 1, 2 it may head the labels.
        word, *marks = line[left:]
        given = [mark for mark in marks if mark]
        if (each_named or given == sorted(given)) and names_two_samples(word, given):
            line[left + 1 :] = [mark and f"{word} {mark}" for mark in marks]
            line[left] = ""
    slots, merged = {}, [""] * len(lines)
    for column in frame.columns:
        merged = [line[column] or before for line, before in zip(lines, merged, strict=True)]
        own = next((line[column] for line in reversed(lines) if line[column]), "")
        slots[column] = slot(*merged, own=own)
    return slots


@dataclass(frozen=True)
class Roles:
    frame: Frame
    slots: dict[int, Slot]
    most_results: int | None
    measured: bool

    def sort_columns(self) -> tuple[int | None, list[int]]:
        """The label, and the results. One of these that has a heading may be empty."""
        slots, used = self.slots, self.frame.used
        stems = [slots[column].stem for column in used]
        series = [c for c in slots if slots[c].is_numbered and stems.count(slots[c].stem) > 1]
        labels, extras, results = [], [], []
        for column, over in slots.items():
            if over.names_label and column not in series:
                labels.append(column)
            elif over.names_extra:
                extras.append(column)
            elif column in used or (over.said.text and over.is_numbered):
                results.append(column)
        texts = [c for c in self.frame.text_columns if not sample_named(slots[c].said.text)]
        if (
            len(set(results) & set(used) - set(texts)) < 2
        ):  # "Total P 1" and "Count 2" are results then
            results = sorted({*results, *(c for c in extras if c in series)})
        for end in (0, -1):
            while results and results[end] in texts and not (end and results[end] in series):
                (extras if end else labels).append(results.pop(end))
        labels = [column for column in labels if column in used]
        named = [c for c in results if sample_named(slots[c].said.text)]
        if len(named) == self.most_results and len(results) > len(named):
            labels += [c for c in results if c < named[0] and c in used]
            results = named
        while self._begins_with_label(held := [c for c in results if c in used], bool(labels)):
            labels.append(held[0])
            results = [c for c in results if c > held[0]]
        if len(held) > 1:
            self._check(labels, held)
        dates = [c for c in extras if results and c < results[0] and c in used]
        return min(labels or dates, default=None), results

    def _begins_with_label(self, columns: list[int], has_label: bool) -> bool:
        """Whether a first column of numbers names the rows."""
        if len(columns) < 2:
            return False
        first, *others = (self.slots[column] for column in columns)
        if first.said.text and (first.sample or first.stem in [other.stem for other in others]):
            return False
        block, own = self.frame.block(columns), self.frame.block(columns[:1])[:, 0]
        unlike = numbers.is_whole(own) and numbers.first_is_unlike(block)
        label_like = unlike or (
            self.measured and (numbers.counts_up(own) or numbers.rises_alone(block))
        )
        if self.most_results and not has_label:
            # Three replicates are a common thing to paste, and five are not.
            if len(columns) == self.most_results + 1 and (
                len(columns) > 3 or numbers.first_is_unlike(block)
            ):
                self._refuse_means(columns)
                if 2 * len(self.frame.block(columns[-1:])) < len(own) and not first.said.text:
                    raise self._not_a_result(columns[-1], "is mostly blank")
                return True
            if columns[-1] - columns[0] == self.most_results and label_like:
                return True
        if not first.is_numbered and all(other.is_numbered or other.sample for other in others):
            if label_like or numbers.first_is_unlike(block) or all(o.sample for o in others):
                return not first.sample
            label_like = not numbers.first_follows(block)
        if label_like and not first.said.text and all(other.said.text for other in others):
            return True
        if label_like and not (has_label and not numbers.first_is_unlike(block)):
            raise InputError(
                f"{self.frame.grid.name} is ambiguous: {self.frame.title(columns[0])} could hold "
                f'labels or results. Add a header: "Target" over a label, and {self._headings} '
                "over results. Or leave the labels out of the range."
            )
        return False

    def _check(self, labels: list[int], columns: list[int]) -> None:
        frame, name = self.frame, self.frame.grid.name
        before = [c for c in labels if c == columns[0] - 1 and c not in frame.text_columns]
        room = len(columns) < (self.most_results or 0)
        if before and room and numbers.first_follows(frame.block([*before, *columns])):
            raise InputError(
                f"{name}: {frame.title(before[0])} should hold labels, but its numbers look like "
                "results. Move the results one column to the right, or use labels with a letter."
            )
        block = frame.block(columns)
        if numbers.numbers_the_rest(block):
            raise InputError(
                f"{name}: {frame.title(columns[0])} seems to number the samples or the analyses. "
                "For a row for each result, head the columns Target, Sample, Analysis and Result, "
                "and fill in every row. Otherwise leave that column out of the range."
            )
        *others, last = (self.slots[column] for column in columns)
        if all(sample_named(over.said.text) for over in (*others, last)):
            return
        self._refuse_means(columns)
        odd_heading = (
            len(others) > 1
            and all(other.is_numbered for other in others)
            and last.said.text
            and not last.is_numbered
            and last.stem not in [other.stem for other in others]
        )
        if odd_heading or numbers.last_is_apart(block):
            raise self._not_a_result(columns[-1], "does not look like the results before it")

    def _refuse_means(self, columns: list[int]) -> None:
        if (index := numbers.mean_column(self.frame.block(columns))) is not None:
            raise self._not_a_result(columns[index], "is the mean of the columns before it")

    @property
    def _headings(self) -> str:
        return "S1A1, S1A2, S2A1, S2A2" if self.most_results == 4 else "S1, S2 and so on"

    def _not_a_result(self, column: int, why: str) -> InputError:
        return InputError(
            f"{self.frame.grid.name}: {self.frame.title(column)} {why}. Leave it out of the range. "
            f"If it does hold results, head the columns of results {self._headings}."
        )


def below_numbering(frame: Frame) -> tuple[Frame, list[str]]:
    rows = _numbering_rows(frame)
    notes = [
        f"{frame.grid.name}: row {row + 1} numbers the columns, and was read as a header."
        for row in rows
    ]
    if rows:
        frame = replace(frame, above=(*frame.above, *rows), rows=frame.rows[len(rows) :])
    return frame, notes
