"""A list that the user edits: it owns its rows, and nothing refers to a cell of it.

Spreadsheets move a reference along with its cell, so an answer tied to a cell ends up beside
another row. Here only the whole list is referred to, from its header to far below its last row,
which no insertion, deletion, sort or cut inside it can bend. A hidden sheet works out the answer
for the 1st, 2nd, 3rd... row of that range, and every answer cell holds the same formula:

    =INDEX(Decision_by_row, ROW() - Results_list_top)

It is therefore right wherever it is moved. A row that lacks it, or shows something else, is found
by comparing the two, turns red, and is named in the notice.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from xlfuncs.cells.references import LAST_ROW
from xlfuncs.cells.results import NO_RESULT
from xlfuncs.templates.kit import look, tables
from xlfuncs.templates.kit.blocks import Block, Formula, Name, call
from xlfuncs.templates.kit.form import LINE_POINTS, Form
from xlfuncs.templates.kit.pane import Choices, Pane, Tone
from xlfuncs.templates.kit.tables import Array
from xlfuncs.templates.kit.wording import term, words

_DEPTH = 2000  # rows of the range below the list, of which each deletion uses some up
_MOST_FROZEN_ROWS = 8
_DIGITS = "0123456789"
_NO_FORMULA = ";".join(['"no formula"'] * 4)


@dataclass(frozen=True)
class Column:
    heading: str
    text: bool = False
    """It holds words, which are set to the left."""
    format: str | None = None
    choices: Choices = ()


@dataclass(frozen=True)
class Row:
    """One place in a list. Each method gives a formula."""

    list: "List"
    position: int | Block
    """In the list's range, whose header is 1."""

    def __getitem__(self, heading: str) -> Formula:
        """The row's own input. As for any cell, a blank one equals "" but calculates as 0."""
        return Formula(f"=INDEX({self.list},{self.position},{self.list.place(heading)})")

    def label(self, heading: str) -> Formula:
        """The row's name, or its number on the sheet if it has none."""
        name, text = term(self[heading]), term(self.of(self.list.labels(heading)))
        # If a label is an error value there is no array, and the others are taken as they are.
        shown = f'IF(ISNUMBER({name}),IF({text}="{NO_RESULT}",{name}&"",{text}),{name})'
        return Formula(f'=IF({name}="","row "&({self.list.top}+{self.position}),{shown})')

    def at(self, derived: Block) -> Formula:
        """The row's cell in a column from `List.derive` or `List.answer`."""
        if isinstance(self.position, int):
            return Formula(f"={derived.cell(self.position - 1)}")
        return Formula(f"=INDEX({derived},{self.position})")

    def of(self, array: Array, column: int = 0) -> str:
        """The row's cell in an array that lines up with the list, header and all."""
        return array.read(term(self.at(array.block.column(column))))

    def named(self, heading: str, array: Array, column: int, names: int = 0) -> str:
        """A cell of the array's row that has this row's name, in the same upper and lower case."""
        name = f"TRIM({term(self[heading])})"
        found = f"MATCH(1,INDEX(1*EXACT({array.block.column(names)},{name}),0),0)"
        return array.read(f"INDEX({array.block.column(column)},{found})")

    @property
    def ordinal(self) -> Formula:
        """1 for the first row that is not empty, 2 for the next."""
        return Formula(f'=COUNTIF({self.list.filled},"<="&{self.position})')


class List:
    """The last thing on its sheet. In a formula it is its named range, with the header.

    `rows` are written into it. Rows that are the same as one of `example` are pointed out, and
    if there are other rows too, that is a stop unless `mixing` is allowed.

    Functions find a column by its heading, and the form by its place. So headings that were pasted
    in another order are a stop, unless the form follows them with `any_order`.
    """

    def __init__(
        self,
        form: Form,
        pane: Pane,
        name: str,
        columns: Sequence[Column],
        answers: Sequence[Column] = (),
        *,
        size: int,
        rows: Sequence[Sequence[Any]] = (),
        example: Sequence[Sequence[Any]] = (),
        mixing: bool = False,
        any_order: bool = False,
    ) -> None:
        self.form, self.pane, self.sheet = form, pane, pane.sheet
        self.columns, self.answers = columns, answers
        self.height = size + size // 10 + 11
        """The rows of an array that lines up with it: the header, and room for inserted rows."""
        header = pane.take(1, len(columns) + len(answers))
        self._cells = replace(header, top=header.top + 1, height=size)
        self._deep = replace(header, height=self.height + _DEPTH)
        self.cells = self._cells.column(0, len(columns))
        """The shaded cells. For a name that users select, never for a calculation."""
        self.range = form.named(name, self._deep.column(0, len(columns)))
        top = form.step(f"Row above {name}", f"=ROW(INDEX({name},1,1))-1")
        self.top = form.named(f"{name}_top", top)
        self.filled = form.column(
            f"{name}: filled",
            ['=""', *(f'=IF(COUNTA(INDEX({name},{i},0)),{i},"")' for i in self._positions)],
        )
        self.count = form.step(f"Rows in {name}", f"=COUNT({self.filled})")
        self._shown: dict[str, tuple[str, Block]] = {}
        self._labels: dict[str, Array] = {}
        self._in_place = [
            f"ROW({header.cell(0)})={top}+1",
            f"COLUMNS({name})={len(columns)}",
            f"COUNT(INDEX({name},1,0))=0",
        ]
        self._found = form.column(f"{name}: columns", self._find_columns())
        self._any_order = any_order
        form.inputs.append(self.range)
        self._stop_when_damaged()
        self._point_out(example, mixing)
        self._used = len(rows)
        self._write_inputs(rows)
        pane.row = LAST_ROW
        form.on_closing += [self._write_answers, self._spare_labels_from_completion]

    def __str__(self) -> str:
        return self.range.name

    @property
    def _positions(self) -> range:
        return range(2, self.height + 1)

    def place(self, heading: str) -> str:
        """The column's number in the list. Check `has` first in a list of any order."""
        index = self._index(heading)
        return f"MAX(1,{self._found.cell(index)})" if self._any_order else str(index + 1)

    def has(self, heading: str) -> Formula:
        index = self._index(heading)
        return Formula(f"={self._found.cell(index)}>0")

    def _index(self, heading: str) -> int:
        return [column.heading for column in self.columns].index(heading)

    def _find_columns(self) -> list[str]:
        """Where each heading stands. One that was reworded keeps its place, or is 0 if taken."""
        known = ",".join(f'"{column.heading}"' for column in self.columns)
        return [
            f'=IFERROR(MATCH("{column.heading}",INDEX({self},1,0),0),'
            f'IF(ISNUMBER(MATCH(INDEX({self},1,{c})&"",{{{known}}},0)),0,{c}))'
            for c, column in enumerate(self.columns, 1)
        ]

    def part(self, name: str, first: int, count: int = 1) -> Name:
        """Some of the columns, with their header, as a range for a calculation."""
        return self.form.named(name, self._deep.column(first, count))

    def labels(self, heading: str) -> Array:
        if heading not in self._labels:
            index = self._index(heading)
            column = self.part(f"{self}_column{index + 1}", index)
            self._labels[heading] = self.form.array(call("XLFUNCS_LABELS", column), self.height)
        return self._labels[heading]

    def first_rows(self, count: int, skipped: Block | int = 0) -> list[Row]:
        """The rows that are not empty, in order. One that does not exist has the position ""."""
        nth = (f'=IFERROR(SMALL({self.filled},{skipped}+{n}),"")' for n in range(1, count + 1))
        positions = self.form.column(f"{self}: places", list(nth))
        return [Row(self, positions.cell(n)) for n in range(count)]

    def refuse_percentages(self, heading: str) -> None:
        """For results that go to a function whole, whose figures would then be fractions.

        One cell is enough to look at, since the functions refuse a mixture.
        """
        index = self._index(heading) + 1
        column = f"INDEX({self},0,{index})"
        largest = f"IFERROR(MATCH(MAX({column}),{column},0),MAX(2,MIN({self.filled})))"
        position = self.form.step(f"A row of {self} to look at", f"={largest}")
        percent = call("XLFUNCS_PERCENT", Row(self, position)[heading])
        self.form.stop(
            f"=ISNUMBER({term(percent)})",
            f"The results on the sheet {self.sheet.name} are typed with %. Format the cells as "
            "General, enter 0.62% as 0.62, and give % as the unit.",
        )

    def derive(self, label: str, formula: Callable[[Row], str], empty: str = '""') -> Block:
        """A hidden column that lines up with the list. Empty rows and the header hold `empty`."""
        cells = (
            f'=IF({self.filled.cell(i - 1)}="",{empty},{term(formula(Row(self, i)))})'
            for i in self._positions
        )
        return self.form.column(f"{self}: {label}", [f"={empty}", *cells])

    def answer(
        self,
        heading: str,
        formula: Callable[[Row], str],
        *,
        name: str = "",
        tones: Mapping[str, Tone] = {},
        on_stop: str | None = NO_RESULT,
    ) -> Block:
        """Fill one of the `answers`. Returns the hidden column, for counts, charts and the report.

        A cell that contains a key of `tones` is coloured, by the first such key. With `on_stop` as
        None the formula is shown even during a stop, as a row's own fault should be.
        """
        index = [column.heading for column in self.answers].index(heading)
        shown = self._cells.column(len(self.columns) + index)

        def guarded(row: Row) -> str:
            value = call("IFERROR", formula(row), on_stop or NO_RESULT)
            return call("IF", self.form.stopped, on_stop, value) if on_stop else value

        hidden = self.derive(heading, guarded)
        by_row = self.form.named(f"{name or f'{self}_answer{index + 1}'}_by_row", hidden)
        value = f"INDEX({by_row},ROW()-{self.top})"
        value = f"TRIM({value})" if self.answers[index].text else value
        self._shown[heading] = f'=IFERROR({value},"")', hidden
        if name:
            self.form.named(name, shown)
        self.form.on_closing.append(lambda: self.pane.highlight(shown, {NO_RESULT: "bad", **tones}))
        return hidden

    def _stop_when_damaged(self) -> None:
        form, where = self.form, f"the sheet {self.sheet.name}"
        # Results such as "0,47" and "<0.5" are text, so COUNT does not see them.
        ends = (
            f'=IFERROR(FIND(LEFT({cell}&"x",1),"{_DIGITS}<>")*FIND(RIGHT("x"&{cell},1),"{_DIGITS}"),"")'
            for cell in (f"INDEX({self},1,{c + 1})" for c in range(len(self.columns)))
        )
        results = form.column(f"{self}: results as headings", list(ends))
        form.stop(
            f"=NOT(AND({','.join(self._in_place)},COUNT({results})=0))",
            f"The headings or columns of the list on {where} were moved, deleted or pasted over. "
            "Undo that, and paste below the headings.",
        )
        if not self._any_order:
            moved = (f"{self._found.cell(c)}<>{c + 1}" for c in range(len(self.columns)))
            order = ", ".join(column.heading for column in self.columns)
            form.stop(
                f"=OR({','.join(moved)})",
                f"The columns on {where} must be in the order {order}. Undo the paste, and paste "
                "each column below its heading.",
            )
        form.stop(
            f"=ROWS({self})<={self.height}",
            f"Too many rows were deleted from {where}. Undo that, and clear the shaded cells "
            "instead, or start from a new copy of the form.",
        )
        last = form.step(f"Last row of {self}", f"={self.top}+{self.height}")
        # ROW of the range itself, since a range made with INDEX is recalculated on opening.
        beyond = f"=SUMPRODUCT((ROW({self})>{last})*NOT(ISBLANK({self})))>0"
        form.stop(
            beyond,
            words(
                f"The list on {where} ends at row ",
                last,
                ". Move the entries below it up, or into another copy of the form.",
            ),
        )

    def _point_out(self, example: Sequence[Sequence[Any]], mixing: bool) -> None:
        if not example:
            return
        counts = []
        for row in example:
            tests = (
                (f"=INDEX({self},0,{c})", f'="={value}"' if isinstance(value, str) else value)
                for c, value in enumerate(row, 1)
                if value is not None and not isinstance(value, Formula)
            )
            counts.append(call("COUNTIFS", *(part for test in tests for part in test)))
        form, where = self.form, f"the sheet {self.sheet.name}"
        found = form.step(
            f"Example rows in {self}", f"=SUM({form.column(f'{self}: example', counts)})"
        )
        form.warn(
            f"=AND({found}>0,{found}>={self.count})",
            f"The data on {where} are the example's. Clear them all before you enter your own.",
        )
        (form.warn if mixing else form.stop)(
            f"=AND({found}>0,{found}<{self.count})",
            words(
                f"Rows of the example are left among your own on {where}: ",
                found,
                " of ",
                self.count,
                ". Delete or replace them.",
            ),
        )

    def _write_inputs(self, rows: Sequence[Sequence[Any]]) -> None:
        book = self.form.book
        for c, column in enumerate(self.columns):
            # Text in the last column can run on, and need not shrink.
            runs_on = column.text and not self.answers and column is self.columns[-1]
            placed = _set(column, c) | {"shrink": not runs_on}
            style = book.format("input", num_format=column.format or "General", **placed)
            for r in range(self.cells.height):
                value = rows[r][c] if r < len(rows) and c < len(rows[r]) else None
                self.sheet.put(self.cells.cell(r, c), value, style, isinstance(value, Formula))
            self.pane.drop_down(self.cells.column(c), column.choices)
        header = self._cells.top - 1
        if header <= _MOST_FROZEN_ROWS:
            self.sheet.native.freeze_panes(header, 0)
        self.sheet.native.repeat_rows(header - 1)

    def _spare_labels_from_completion(self) -> None:
        """Calc completes an entry from any text in its column: an input m would become "Model".

        It does not look at formulas. The heading cannot be one, so text that has its initial stays
        plain too: with two to choose from, Calc completes neither.
        """
        first = self.columns[0]
        for cell, (text, style) in list(self.sheet.texts.items()):
            above = cell.left == self._cells.left and cell.top < self._deep.top
            if first.text and above and text[:1].lower() not in ("", first.heading[0].lower()):
                self.sheet.put(cell, words(text), style, is_formula=True)

    def _write_answers(self) -> None:
        book, sheet, cells = self.form.book, self.sheet, self._cells
        described: list[dict[str, Any]] = []
        for c, column in enumerate([*self.columns, *self.answers]):
            style = book.format("header", **_set(column, c) | {"shrink": False, "valign": "top"})
            described.append({"header": column.heading, "header_format": style})
            lines = sheet.lines(column.heading + " __", cells.left + c, 1)  # room for the button
            sheet.raise_row(cells.top - 1, LINE_POINTS * (lines + 1))
        sheet.print_down_to(cells, self._used)
        if sheet.last_printed_row < cells.bottom:
            sheet.native.set_header("&R&9This print ends with its print area; the list may go on.")
        styles = []
        for c, column in enumerate(self.answers, len(self.columns)):
            code = tables.format_for(None, column.format)
            styles.append(book.format("cell", num_format=code, **_set(column, c)))
            described[c] |= {"formula": self._shown[column.heading][0], "format": styles[-1]}
        # As a table, Excel fills the answers of an inserted row, and sorts and filters whole rows.
        options = {"name": f"{self}_table", "style": None, "columns": described}
        sheet.native.add_table(*cells.with_header.corners, options)
        if not self.answers:
            return
        self._mark_rows_without_answers()
        for c, (column, style) in enumerate(
            zip(self.answers, styles, strict=True), len(self.columns)
        ):
            for r in range(cells.height):
                sheet.put(cells.cell(r, c), self._shown[column.heading][0], style, True)
            if not (column.text or column.format):
                tables.follow_magnitude(sheet, cells.column(c), {})

    def _mark_rows_without_answers(self) -> None:
        form, count = self.form, len(self.answers)
        answers = self._deep.column(len(self.columns), count)
        shown = form.named(f"{self}_answers", answers)

        def wrong(i: int) -> str:
            seen = "&".join(f"INDEX({shown},{i},{c + 1})" for c in range(count))
            meant = "&".join(str(hidden.cell(i - 1)) for _, hidden in self._in_order())
            same = f'SUBSTITUTE({seen}," ","")=SUBSTITUTE({meant}," ","")'
            whole = f"AND(COUNTA(INDEX({shown},{i},0))={count},{same})"
            right = f'IF({self.filled.cell(i - 1)}="",{seen}="",{whole})'
            return f'=IFERROR(IF({right},"",{i}),{i})'

        faulty = form.column(f"{self}: no formula", ['=""', *map(wrong, self._positions)])
        named = form.named(f"{self}_faulty", faulty)
        form.remind(
            f"=COUNT({faulty})>0",
            words(
                f"No result on the sheet {self.sheet.name} in row ",
                f"={self.top}+MIN({faulty})",
                f'=IF(COUNT({faulty})>1," and "&(COUNT({faulty})-1)&" more","")',
                ": the unshaded cells lack their formula. Copy them from another row. The report "
                "is complete without them.",
            ),
        )
        test = f"=ISNUMBER(INDEX({named},ROW()-{self.top}))"
        self.sheet.rule(answers, test, stop=True, num_format=_NO_FORMULA, **look.TONES["bad"])
        # A cell with nothing in it shows no number format, so the row's label carries the words.
        beside_label = 'General;-General;General;@" (no result)"'
        self.sheet.rule(self._deep.column(0), test, num_format=beside_label, **look.TONES["bad"])

    def _in_order(self) -> list[tuple[str, Block]]:
        return [self._shown[column.heading] for column in self.answers]


def _set(column: Column, index: int) -> dict[str, Any]:
    if column.text:
        return {"align": "left", "indent": int(index > 0), "shrink": True}
    return {"align": "right", "shrink": True}
