"""The results on the sheet Budget."""

from dataclasses import dataclass, replace
from functools import partial

from core.propagation.model.tokens import AUTOCORRECT
from xlfuncs.cells.results import NO_RESULT
from xlfuncs.templates.forms.uncertainty_budget.entries import ANSWERS, Entries, Room
from xlfuncs.templates.kit import Axis, Block, Form, Lines, List, Name, Pane, Row, Series, call
from xlfuncs.templates.kit.tables import Array, follow_magnitude, follow_uncertainty, format_for
from xlfuncs.templates.kit.wording import (
    DECIMAL_COMMA,
    decimals_for,
    decimals_in,
    fixed,
    optional,
    spaced,
    term,
    words,
)

_CHARTED = 6
# A function's words, and the form's. They are replaced in this order.
_TERMS = {
    # The form shows these figures, so that its reader needs no key.
    ': see the keys k_rectangular and U_rectangular, or set k to "rectangular"': "",
    "give the result's unit as the argument unit": "set Convert units to yes on the sheet Settings",
    "the argument unit": "Convert units",
    "leave unit blank": "set Convert units to no on the sheet Settings",
    "Leave unit blank": "Set Convert units to no on the sheet Settings",
}


@dataclass(frozen=True)
class Budget:
    figures: dict[str, Name]
    coverage: Block
    lines: Lines
    answers: list[Block]
    statement: Block
    notes: Block


def work_out(form: Form, given: Entries, room: Room) -> Budget:
    inputs = given.inputs
    notes = form.remarks(in_the_form_s_terms(given.ask("notes")))
    unexplained = ",".join(
        f'ISERROR(FIND("{x}",{notes}))' for x in ("AutoCorrect", "Convert units")
    )
    of_the_model = f'=AND(FIND("{NO_RESULT}: model",{notes})=1,{unexplained})'
    form.stop(call("IFERROR", of_the_model, False), words(notes, AUTOCORRECT))
    form.refusal(notes, inputs=inputs.range, correlations=given.pairs.range)
    table = form.array(given.ask("table"), inputs.height + 11, 10)
    lines = Lines(form, inputs, table, "Input")
    # The table shows a U that is false, with a note. By its key that U is refused.
    expanded = form.step("U", call("IFERROR", given.ask("U"), NO_RESULT))
    form.stop(f"=NOT(ISNUMBER({expanded}))", words(f"{NO_RESULT}: ", notes))
    _stop_at_a_changed_capital(form, given, lines)
    answers = [
        inputs.answer(
            column.heading,
            partial(lines.cell, column=at),
            name="Shares" if at == 7 else "",
        )
        for column, at in zip(ANSWERS, (2, 5, 6, 7), strict=True)
    ]

    statement_row = room.figures.pane(0, room.figures.width)
    room.figures.space()
    figures = _figures(form, room.figures, given, table)
    _warn_of_unconverted_units(form, given, figures)
    rounded = call("ROUND", _labelled(table, "Coverage %"), 2)
    coverage = form.step("Coverage, %", form.figure(rounded))
    statement = _statement(form, given, table, figures, coverage)
    shown = form.paragraph(statement_row, f"={statement}", 2, "statement")
    statement_row.colour(shown, {NO_RESULT: "bad"})
    form.named("Statement", shown)

    last = lines.at(f"={inputs.count}+1", 7)
    share = form.step("Share of the correlations", form.figure(last))
    correlated = optional(
        f"=ISNUMBER({share})", "Correlations make up ", fixed(share, 1), " % of the variance. "
    )
    said = form.step("All notes", call("IF", form.stopped, " ", words(correlated, notes)))
    form.paragraph(room.notes, f"={said}", 2, "note")
    _largest_shares(form, room.chart, inputs, answers[3])
    return Budget(figures, coverage, lines, answers, statement, said)


def in_the_form_s_terms(notes: str) -> str:
    for theirs, ours in _TERMS.items():
        notes = call("SUBSTITUTE", notes, theirs, ours)
    return notes


def _warn_of_unconverted_units(form: Form, given: Entries, figures: dict[str, Name]) -> None:
    """With nothing converted, mg over ml is printed beside whatever unit was typed."""
    inputs, unit = given.inputs, given.about["Unit"]

    def has_text(heading: str) -> str:
        column = f"INDEX({inputs},0,{inputs.place(heading)})"
        return f"AND({term(inputs.has(heading))},COUNTA({column})-COUNT({column})>1)"

    # A unit may also follow a number, or stand in a heading.
    stated = [
        *map(has_text, ("unit", "value", "u", "expanded U", "half_width")),
        *(f'COUNTIF(INDEX({inputs},1,0),"*{mark}*")>0' for mark in "(["),
    ]
    asked = form.step(
        "Units are given and not converted",
        f'=IF(AND({given.convert_to}="",{unit}<>"",OR({",".join(stated)})),1,0)',
    )
    # Conversion is refused where the model has a factor of its own, such as 1000.
    ask = replace(given, convert_to=unit).ask
    value = form.step(
        "Value, converted", call("IF", asked, call("IFERROR", ask("value"), " "), " ")
    )
    u = form.step(
        "u, converted", call("IF", f"=ISNUMBER({value})", call("IFERROR", ask("u"), " "), " ")
    )
    shift = f"ABS({value}-{figures['Value']})+ABS({u}-{figures['Standard_u']})"
    places = form.step("Decimals, converted", decimals_for(u))
    form.warn(
        f"={shift}>{u}/10^4+ABS({value})/10^12",
        words(
            "THE RESULT MAY BE WRONG: by the units of its inputs it is ", fixed(value, places),
            " ", unit, ", with u = ", fixed(u, places),
            ". Set Convert units to yes on the sheet Settings, or correct the units.",
        ),
        first=True,
    )  # fmt: skip


def _stop_at_a_changed_capital(form: Form, given: Entries, lines: Lines) -> None:
    """Calc turns "m * V" into "M * V", which is a sound model if M is an input too."""
    inputs = given.inputs

    def unused_twin(row: Row) -> str:
        twins = f"COUNTIF(INDEX({inputs},0,{inputs.place('name')}),{term(row['name'])})>1"
        return f'=IFERROR(IF({term(lines.cell(row, 5))}=0,IF({twins},{row.position},""),""),"")'

    found = inputs.derive("unused twin", unused_twin)
    form.stop(
        f"=AND(COUNT({found})>0,COUNTA({given.model})>0)",
        words(
            "The input ",
            f"=INDEX({inputs},MIN({found}),{inputs.place('name')})",
            " has no effect, and another differs from it only in case. AutoCorrect may have "
            "changed a letter of the model. Correct that, or rename the input.",
        ),
    )


def _labelled(table: Array, label: str) -> str:
    """The two methods' tables differ by a row. These labels come before any input's name."""
    labels, figures = table.block.column(0), table.block.column(1)
    return table.read(f'INDEX({figures},MATCH("{label}",{labels},0))')


def _figures(form: Form, pane: Pane, given: Entries, table: Array) -> dict[str, Name]:
    rectangular = call("IFERROR", given.ask("k_rectangular"), "n/a")
    columns = {
        "Value": ("Value", 2, given.ask("value")),
        "Standard_u": ("Standard u", 1, _labelled(table, "Standard u")),
        "Effective_dof": ("Effective dof", 2, _labelled(table, "Effective dof")),
        "Coverage_factor": ("k", 1, _labelled(table, "k")),
        "Expanded_U": ("Expanded U", 2, given.ask("U")),
        "k_rectangular": ("k by the rectangles", 2, rectangular),
    }
    spans = [span for _, span, _ in columns.values()]
    pane.header([label for label, *_ in columns.values()], [[0] * len(spans)], spans)
    line, names = pane.take(1), {}
    for i, (name, (_, span, formula)) in enumerate(columns.items()):
        cell = line.column(sum(spans[:i]), span)
        code = {"Effective_dof": "0.0", "Coverage_factor": "0.00", "k_rectangular": "0.00"}.get(
            name
        )
        style = {"num_format": format_for(None, code), "align": "right", "shrink": True}
        pane.sheet.put(
            cell, form.figure(formula), form.book.format("cell", bold=True, **style), True
        )
        names[name] = form.named(name, cell.cell(0))
    follow_uncertainty(pane.sheet, names["Value"].block, names["Standard_u"].block)
    for name in ("Value", "Standard_u", "Expanded_U"):
        follow_magnitude(pane.sheet, names[name].block, {})
    return names


def _statement(
    form: Form, given: Entries, table: Array, figures: dict[str, Name], coverage: Block
) -> Block:
    value, expanded, k = (figures[name] for name in ("Value", "Expanded_U", "Coverage_factor"))
    unit = given.about["Unit"]
    # Words, since LibreOffice must search the workbook to tell FALSE from a skipped argument.
    comma = call("IF", DECIMAL_COMMA, "yes", "no")
    result = call("REPORT_RESULT", value, expanded, given.digits, unit, given.round_up, comma)
    name = form.step("Name of the result", call("IFERROR", table.text_or_number(0, 1), " "))
    places = form.step("Decimals of U", decimals_for(expanded, 1) + f"+{given.digits}-1")
    alone = words(
        "U = ",
        fixed(rounded_u(given, expanded, places), places),
        spaced(unit),
    )
    no_value = f"=AND(COUNTA({given.model})=0,{value}=0)"
    sentence = words(
        call("IF", no_value, alone, words(optional(f'={name}<>" "', name, " = "), result)),
        ", with k = ", fixed(k, f"=MIN(2,{term(decimals_in(k))})"),
        " for a coverage probability of ", coverage, " %",
    )  # fmt: skip
    return form.step("The result, in words", form.figure(sentence))


def rounded_u(given: Entries, expanded: object, places: object) -> str:
    u, decimals = term(expanded), term(places)
    return f'=IF({given.round_up}="yes",ROUNDUP({u}*(1-1E-12),{decimals}),{u})'


def _largest_shares(form: Form, pane: Pane, inputs: List, shares: Block) -> None:
    keys = inputs.derive(  # ties go by order
        "sort key", lambda row: f'=IFERROR({term(row.at(shares))}-{row.position}/10^9,"")'
    )
    ranks = range(1, _CHARTED + 1)
    places = form.column(
        "Largest", [f'=IFERROR(MATCH(LARGE({keys},{n}),{keys},0),"")' for n in ranks]
    )
    names, sizes = (
        form.column(label, [f"=IFERROR({cell.format(places.cell(n - 1))},{none})" for n in ranks])
        for label, cell, none in (
            ("Largest: name", f'LEFT(INDEX({inputs},1*{{}},{inputs.place("name")}),24)&" "', '" "'),
            ("Largest: share", f"INDEX({shares},1*{{}})", "0"),
        )
    )
    series = [Series("Share", names, sizes)]
    axes = Axis(more={"interval_unit": 1}), Axis(format="0", more={"min": 0})
    pane.chart("bar", "Largest shares of the variance, %", series, *axes, rows=11)
