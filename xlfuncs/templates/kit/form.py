"""A workbook that users fill in, and that stays right as they edit it.

    form = Form(book)
    sheet = form.sheet("Study", "Duplicate study", widths=[24, 16, 40])
    about = form.about(sheet)
    k = form.field(sheet, "Coverage factor", 2, name="Coverage")
    study = List(form, form.sheet(...), "Study", [Column("Target", text=True), ...], size=300)
    sheet.output("U", form.figure(call("ROBUST_ANOVA", study, "U_measurement", k)))
    form.refusal(form.remarks(call("ROBUST_ANOVA", study, "notes", k)), data=study.range)
    Report(form, ...)

Nothing refers to a cell of a list (see `List`). What cannot be made harmless, such as moving a
field, is a stop: every figure then shows "No result", and each sheet says why below its title.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, Literal

from xlfuncs.cells.results import NO_RESULT
from xlfuncs.templates.kit import look
from xlfuncs.templates.kit.blocks import Block, Formula, Name, call
from xlfuncs.templates.kit.book import Book
from xlfuncs.templates.kit.pane import Choices, Pane
from xlfuncs.templates.kit.places import on_the_sheet
from xlfuncs.templates.kit.sheet import Sheet
from xlfuncs.templates.kit.tables import Array, follow_magnitude, format_for
from xlfuncs.templates.kit.wording import localised, term, words

NEEDS_XLFUNCS = (
    "xlfuncs is needed to recalculate this form, and is not installed or did not start. "
    "Close the file without saving to keep its results."
)
DATE = "yyyy\\-mm\\-dd"
LINE_POINTS = 13

_WORKING, _ROWS = "Working", "Rows"
_NOTICE_LINES = 3
_LONGEST_ARRAY = 255


class Form:
    def __init__(self, book: Book) -> None:
        self.book = book
        self.inputs: list[Block | Name] = []
        """Everything that the user types into."""
        self.on_closing: list[Callable[[], None]] = []
        self._steps: list[tuple[str, str]] = []
        self._columns: list[tuple[str, list[str]]] = []
        self._stops: list[tuple[Block, str]] = []
        self._warnings: list[tuple[Block, str]] = []
        self._reminders: list[tuple[Block, str]] = []
        self._in_place: list[str] = []
        self._labels: dict[str, str] = {}
        self._moved = self.step("A field is out of place", "")
        self.stopped = self.named("Stopped", self.step("No figure may be shown", ""))
        self.version = self.step("Calculated by xlfuncs", "")
        self.report_notice = self.step("Notice on the report", "")
        self._notice = self.step("Notice on the other sheets", "")
        absent = self.step("Opened without xlfuncs", '=IF(ISERROR(XLFUNCS_VERSION()),"yes","")')
        self._absent = self.named("Absent", absent)
        book.on_closing.append(self._write)

    def sheet(
        self, name: str, title: str, *, widths: Sequence[float], landscape: bool = False
    ) -> Pane:
        """A sheet whose title and notice stay in view."""
        pane = self.book.sheet(name, title, widths=widths, landscape=landscape)
        self.show_notice(pane, self._notice)
        pane.sheet.native.freeze_panes(pane.row - 1, 0)
        return pane

    def show_notice(self, pane: Pane, notice: Block, lines: int = _NOTICE_LINES) -> None:
        cell = self.paragraph(pane, f"={notice}", lines, valign="vcenter")
        pane.sheet.rule(cell, f'=TRIM({cell.relative})<>""', bold=True, **look.TONES["warning"])

    def paragraph(
        self,
        pane: Pane,
        formula: str,
        lines: int,
        style: Literal["text", "note", "statement"] = "text",
        **more: Any,
    ) -> Block:
        """Calculated text in one row of so many lines. Text that would be cut off says so."""
        block = pane.take(1)
        columns = pane.sheet.widths[block.left - 1 : block.right]
        room = int(lines * (sum(columns) * look.CHARACTERS_PER_WIDTH - 4))
        text = self.step(
            f"Text on {block.sheet}, row {block.top}", f'=IFERROR({term(formula)}&" "," ")'
        )
        shown = f'=IF(LEN({text})>{room},LEFT({text},{room - 16})&"… (cut short)",{text})'
        pane.sheet.put(block, shown, self.book.format(style, **more), is_formula=True)
        pane.sheet.raise_row(block.top, LINE_POINTS * lines + 2)
        return block.cell(0)

    def table(self, pane: Pane, header: Sequence[str], rows: Sequence[Sequence[str]]) -> Block:
        """A label and figures in each row, which stand to the right even while they are missing."""
        pane.header(header, [["", *[0] * len(header)]])
        block = pane.take(len(rows), len(header))
        figure = self.book.format("cell", num_format=format_for(None, None), align="right")
        for r, (label, *formulas) in enumerate(rows):
            pane.sheet.put(block.cell(r), label, self.book.format("cell"), label.startswith("="))
            for c, formula in enumerate(formulas, 1):
                pane.sheet.put(block.cell(r, c), formula, figure, is_formula=True)
        follow_magnitude(pane.sheet, block.column(1, block.width - 1), {})
        return block

    def field(
        self,
        pane: Pane,
        label: str,
        value: Any = None,
        hint: str = "",
        *,
        name: str,
        choices: Choices = (),
        format: str = "General",
        span: int = 1,
    ) -> Name:
        """A named input beside its label. Cutting it would take its name along, which is a stop."""
        cell = pane.field(label, value, hint, choices=choices, format=format, span=span)
        beside = cell.cell(0, -1)
        self._in_place.append(f"ROW({cell})=ROW({beside}),COLUMN({cell})=COLUMN({beside})+1")
        self.inputs.append(cell)
        self._labels[name] = label
        return self.named(name, cell)

    def about(
        self, pane: Pane, *, span: int = 1, unit: bool = True, **example: str
    ) -> dict[str, Name]:
        """The fields that identify a report, by label. `example` fills them: analyte="Cadmium"."""
        labels = ["Laboratory", "Reference", "Analyte", *["Unit"] * unit, "Method", "Date"]
        hints = {"Reference": "the number of the report, batch or study"}
        return {
            label: self.field(
                pane,
                label,
                example.get(label.lower()),
                hints.get(label, ""),
                name="Report_date" if label == "Date" else label,
                format=DATE if label == "Date" else "@",
                span=span,
            )
            for label in labels
        }

    def named(self, name: str, block: Block) -> Name:
        self.book.define(name, block)
        return Name(name, block)

    def step(self, label: str, formula: str) -> Block:
        """A cell of the hidden sheet Working.

        LibreOffice recalculates a cell that was saved blank on opening. So that the form reads
        without the add-in, a step that can be blank must then stay so, as `array` sees to.
        """
        self._steps.append((label, formula))
        return Block(_WORKING, len(self._steps), 2)

    def column(self, label: str, formulas: Sequence[str]) -> Block:
        """A column of the hidden sheet Rows."""
        self._columns.append((label, list(formulas)))
        return Block(_ROWS, 2, len(self._columns), len(formulas))

    def percent(self, field: Name | str, label: str = "") -> Block:
        """5 where the field shows 5%, and otherwise " ". A formula would see only 0.05.

        Nor could it tell a date from a number, so a date there is a stop.
        """
        shown, label = term(call("XLFUNCS_PERCENT", field)), label or self._labels[str(field)]
        self.stop(
            f"=ISERROR({shown})",
            f"{label} holds a date or an error. Format the cell as General, and type it again.",
        )
        return self.step(f"{label}, if typed with %", f'=IFERROR(IF({shown}=""," ",{shown})," ")')

    def fraction(self, label: str, field: Name) -> Block:
        """0.05 where the field shows 5 or 5%, and 0 where it holds no number."""
        percent = self.percent(field)
        return self.step(label, f"=IFERROR(IF(ISNUMBER({percent}),{percent},{field})/100,0)")

    def array(self, formula: str, rows: int, columns: int = 1) -> Array:
        """A function's table, from one call. Read it with `text_or_number`, or by `Row.of`."""
        guarded = call("IFERROR", formula, call("IF", f'={self._absent}=""', NO_RESULT, ""))
        if len(guarded) > _LONGEST_ARRAY:
            self.book.faults.append(f"Excel could not enter this array formula again: {guarded}")
        return self.book.table_sheet.hold(formula[1:].partition("(")[0], guarded, rows, columns)

    def figure(self, formula: str, *stops: Block) -> Formula:
        """A result that is withheld on any stop.

        A formula is recalculated whenever a stop is. To spare a call that does not depend on the
        lists, name the only `stops` that matter to it.
        """
        withheld = "+".join(map(str, (self._moved, *stops))) if stops else self.stopped
        return call("IF", f"={withheld}", NO_RESULT, call("IFERROR", formula, NO_RESULT))

    def remarks(self, formula: str) -> Block:
        """A function's "notes", or why it refuses, in the reader's decimal mark."""
        notes = self.step("Notes", f'=IFERROR({term(formula)}&" "," ")')
        return self.step("Notes, for the reader", localised(notes))

    def refusal(self, remarks: Block, **arguments: Name) -> Block:
        """Stop, with the function's own reason, when these `remarks` are a refusal."""
        reason = self.explained(remarks, **arguments)
        return self.stop(f'=LEFT({remarks},{len(NO_RESULT)})="{NO_RESULT}"', f"={reason}")

    def explained(self, remarks: Block, **arguments: Name) -> Block:
        """With the fields' labels and the sheets' rows in place of the function's `arguments`.

        A field's argument must have an _ in its name, so that no word is taken for it.
        """
        labelled = str(remarks)
        for argument, given in arguments.items():
            if label := self._labels.get(given.name):
                labelled = f'SUBSTITUTE({labelled},"{argument}","{label}")'
        if labelled != str(remarks):
            remarks = self.step("Notes, with the fields' labels", f"={labelled}")
        for argument, given in arguments.items():
            if given.name not in self._labels:
                remarks = on_the_sheet(self.step, remarks, argument, given)
        return remarks

    def stop(self, test: str, message: str) -> Block:
        """While `test` is true or in error, no figure is shown. The first stop gives the notice."""
        return self._add(self._stops, test, message, on_error=1)

    def warn(self, test: str, message: str, *, first: bool = False) -> Block:
        """A notice on every sheet and on the report, beside figures that stand.

        A long notice is cut short, so the gravest warning should come `first`.
        """
        cell = self._add(self._warnings, test, message)
        if first:
            self._warnings.insert(0, self._warnings.pop())
        return cell

    def remind(self, test: str, message: str) -> Block:
        """A notice that does not concern the report."""
        return self._add(self._reminders, test, message)

    def _add(
        self, notices: list[tuple[Block, str]], test: str, message: str, on_error: int = 0
    ) -> Block:
        cell = self.step(message.lstrip("=")[:60], f"=IFERROR(IF({term(test)},1,0),{on_error})")
        notices.append((cell, term(words(message))))
        return cell

    def settle(self, cell: Block, formula: str) -> None:
        """Give a step the formula that was not known when it was made."""
        self._steps[cell.top - 1] = (self._steps[cell.top - 1][0], formula)

    def _write(self) -> None:
        for write in self.on_closing:
            write()
        self.settle(self._moved, f"=IFERROR(IF(AND({','.join(self._in_place)}),0,1),1)")
        moved = (
            "A shaded cell beside a label was moved or deleted. Undo that, and copy or retype "
            "such a cell rather than cut it."
        )
        self._stops.insert(0, (self._moved, term(words(moved))))
        stops = (str(cell) for cell, _ in self._stops)
        self.settle(self.stopped.block, "=" + "+".join([*stops, f"ISERROR({self.version})"]))
        # It depends on every input, so the first edit without the add-in makes it an error.
        edited = f"IFERROR(COUNTA({','.join(map(str, self.inputs))}),0)>=0"
        self.settle(self.version, f"=IF({edited},XLFUNCS_VERSION())")

        def joined(notices: list[tuple[Block, str]]) -> str:
            return "&".join([*(f'IF({cell},{text}&" ","")' for cell, text in notices), '""'])

        stop = '""'
        for cell, text in reversed(self._stops):
            stop = str(self.step("First stop", f'=IF({cell},{text}&" ",{stop})'))
        first = self.step("First notice", f'=IF(ISERROR({self.version}),"{NEEDS_XLFUNCS} ",{stop})')
        warnings = self.step("Warnings", f'=IF({first}="",{joined(self._warnings)},"")')
        self.settle(self.report_notice, f"={first}&{warnings}")
        self.settle(self._notice, f"={first}&{joined(self._reminders)}&{warnings}")
        self._write_hidden()

    def _write_hidden(self) -> None:
        # Not General, or LibreOffice would pass on the % of a cell that a step reads.
        plain = self.book.format("plain", num_format=format_for(None, None))
        working = Sheet(self.book, _WORKING, [60, 40], landscape=False, one_page=True)
        for row, (label, formula) in enumerate(self._steps, 1):
            working.put(Block(_WORKING, row, 1), label, plain)
            working.put(Block(_WORKING, row, 2), formula, plain, is_formula=True)
        rows = Sheet(self.book, _ROWS, [18] * len(self._columns), landscape=False, one_page=True)
        for column, (label, formulas) in enumerate(self._columns, 1):
            top = Block(_ROWS, 1, column)
            rows.put(top, label, plain)
            for row, formula in enumerate(formulas, 2):
                rows.put(replace(top, top=row), formula, plain, is_formula=True)
        working.native.hide()
        rows.native.hide()
