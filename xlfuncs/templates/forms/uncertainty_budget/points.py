"""The same budget at several measuring points, and its own page to be signed."""

from functools import partial

from xlfuncs.cells.results import NO_RESULT
from xlfuncs.templates.forms.uncertainty_budget.entries import Entries
from xlfuncs.templates.forms.uncertainty_budget.results import in_the_form_s_terms, rounded_u
from xlfuncs.templates.kit import Block, Column, Form, List, Report, Row, call
from xlfuncs.templates.kit.wording import decimals_for, fixed, optional, words

_CHANGES = 6
_COLUMNS = (Column("Point", text=True), *(Column(f"input {n + 1}") for n in range(_CHANGES)))
_ANSWERS = (
    *map(Column, ("Result", "Standard u")),
    Column("Effective dof", format="0.0"),
    Column("Coverage factor", format="0.00"),
    Column("Expanded U"),
)


def write(form: Form, given: Entries, model: Block, coverage: Block) -> None:
    widths = [14, *[11] * _CHANGES, *[11] * len(_ANSWERS)]
    sheet = form.sheet("Points", "Budget: measuring points", widths=widths, landscape=True)
    sheet.text(
        "Optional: one U for each point of a range. Type over a heading such as input 1 with the "
        "name of an input, to change its value, or with u:NAME, U:NAME or half_width:NAME, to "
        "change its uncertainty. A blank cell keeps what the sheet Budget has.",
        "note",
    )
    remark = sheet.pane(0, sheet.width)
    sheet.space()
    points = List(form, sheet, "Points", _COLUMNS, _ANSWERS, size=50)

    def ask(stat: str) -> str:
        options = given.pairs, given.coverage, given.k, given.reported, given.convert_to
        asked = call(
            "BUDGET_POINTS", given.model, given.inputs, points, stat, *options, given.method
        )
        return call("IF", points.count, asked, " ")

    notes = form.explained(form.remarks(in_the_form_s_terms(ask("notes"))), points=points.range)
    remark.colour(form.paragraph(remark, f"={notes}", 2, "note"), {NO_RESULT: "bad"})
    table = form.array(ask("table"), points.height, 6)

    def answer(row: Row, column: int) -> str:
        found = row.of(table, column)
        return call("IF", f'=OR(ISNUMBER({found[1:]}),{found[1:]}="∞")', found, NO_RESULT)

    value, u, dof, k, expanded = (
        points.answer(column.heading, partial(answer, column=at))
        for at, column in enumerate(_ANSWERS, 1)
    )
    places = points.derive(
        "decimals", lambda row: decimals_for(row.at(expanded), 1) + f"+N({given.digits})-1"
    )

    title = "Uncertainty at each measuring point"
    report = Report(
        form,
        title,
        given.about,
        widths=[12, 16, *[12] * 5],
        spans=(1, 3, 1, 2),
        name="Points report",
    )
    report.heading("Method")
    unit = given.about["Unit"]
    how = words(
        model,
        " The inputs are those of the budget's report, but for what the sheet Points changes.",
        optional(f'={unit}<>""', " Results are in ", unit, "."),
        optional(f"=NOT(ISNUMBER({given.k}))", " The coverage probability is ", coverage, " %."),
    )
    report.paragraph(call("IF", f"={points.count}>0", how, "The sheet Points is empty."), 4)
    report.paragraph(f"={notes}", 4, "note")
    cells = {
        _COLUMNS[0]: lambda row: row.label("Point"),
        _ANSWERS[0]: lambda row: fixed(row.at(value), row.at(places)),
        _ANSWERS[1]: lambda row: fixed(row.at(u), row.at(places) + "+1"),
        Column("Effective dof"): lambda row: fixed(row.at(dof), 1),
        Column("k"): lambda row: fixed(row.at(k), 2),
        _ANSWERS[4]: lambda row: call(
            "IFERROR",
            fixed(rounded_u(given, row.at(expanded), row.at(places)), row.at(places)),
            NO_RESULT,
        ),
    }
    report.listing("Points", points, cells, rows=25, spans=(2, 1, 1, 1, 1, 1))
