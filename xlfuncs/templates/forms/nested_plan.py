"""Daily use: how many units, samples and analyses to take."""

from collections.abc import Mapping
from functools import partial

from core.sampling.plan_search import MOST_LEVELS
from xlfuncs.cells.results import NO_RESULT
from xlfuncs.functions.sampling.nested import SACKS
from xlfuncs.templates.kit import Block, Book, Column, Form, Lines, List, Name, Pane, Report, call
from xlfuncs.templates.kit.wording import as_typed, decimals_for, fixed, optional, spaced, words
from xlfuncs.templates.parts.plans import example_sheet, target_sd

TITLE = "Nested sampling plan"

_COLUMNS = (
    Column("Level", text=True),
    *map(Column, ("Size", "SD", "Unit cost", "At most", "Fixed")),
)
_ANSWERS = (Column("Number to take", format="0"), Column("Adds SD"), Column("Adds cost"))
_EXAMPLE = [[f"Example {name.lower()}", *row] for name, *row in SACKS[1:]]
_BUDGETS = {"Half the cost": 0.5, "Twice the cost": 2, "Four times the cost": 4}


def build(book: Book) -> None:
    form = Form(book)
    sheet = form.sheet("Levels", f"{TITLE}: levels", widths=[20, *[9] * 5, *[10] * 3])
    sheet.text(
        f"Up to {MOST_LEVELS} levels, outermost first. Size is how many there are to choose from "
        "in one unit of the level above: blank if unlimited, as for analyses. NESTED_ANOVA gives "
        "the SDs from a trial. To judge the plan that you use today, enter it under Fixed.",
        "note",
    )
    levels = List(form, sheet, "Levels", _COLUMNS, _ANSWERS, size=16, example=_EXAMPLE)

    page = form.sheet("Plan", TITLE, widths=[30, 16, 16, 30])
    about = form.about(page, span=2)
    page.heading("Give one of these, or both")
    target = target_sd(form, page, "Target SD of the mean", levels)
    budget = form.field(page, "Budget", None, "in the unit of the costs", name="Budget")
    form.stop(f"={levels.count}=0", "List the levels on the sheet Levels.")

    def ask(stat: str) -> str:
        return call("NESTED_PLAN", levels, stat, target, budget)

    # The other notes concern the textbook's formulas, which are not shown.
    form.refusal(form.remarks(ask("notes")), levels=levels.range, target_sd=target)
    table = form.array(ask("table"), 7 + MOST_LEVELS, 6)
    lines = Lines(form, levels, table, "Number to take", "level")
    shown = [
        levels.answer(column.heading, partial(lines.cell, column=at))
        for column, at in zip(_ANSWERS, (1, 4, 5), strict=True)
    ]

    whole = levels.derive("taken whole", lambda row: f"=1*({row['Size'][1:]}{row.at(shown[0])})")
    remark = (
        "A level that is taken whole adds no error. Leave Size blank for an analysis, which can be "
        "repeated without end."
    )
    notes = form.step("Remark", optional(f"=SUM({whole})>0", remark))

    page.heading("The best plan in whole numbers")
    outputs = {
        "Plan_cost": ("Cost", ask("cost")),
        "SD_of_mean": ("SD of the mean", ask("sd")),
        "Results_in_all": ("Results in all", table.text_or_number(3, 1)),
    }
    figures = [
        form.named(name, page.output(label, form.figure(formula)))
        for name, (label, formula) in outputs.items()
    ]
    form.paragraph(page, call("IF", form.stopped, " ", notes), 3, "note")
    _other_budgets(form, page, levels, figures[0])
    _report(form, about, levels, shown, figures, notes)
    example_sheet(
        book,
        "a delivery of 200 sacks",
        "From the course text of process-and-plans.xlsx, with SDs in % of the mean. To try the "
        "form, copy the rows to the sheet Levels and ask for an SD of 2: it takes 29 sacks, with "
        "one sample of each and one analysis of that, for 1740.",
        [["Target SD of the mean", 2]],
        _COLUMNS,
        _EXAMPLE,
    )


def _other_budgets(form: Form, page: Pane, levels: List, cost: Name) -> None:
    page.heading("What other budgets would give")
    rows = []
    for label, times in _BUDGETS.items():
        budget = form.step(label, form.figure(f"={times}*{cost}"))
        best = call("IFERROR", call("NESTED_PLAN", levels, "sd", budget=budget), "n/a")
        rows.append([label, f"={budget}", form.figure(best)])
    form.named("Other_budgets", form.table(page, ["", "Budget", "Best SD"], rows).column(1, 2))


def _report(
    form: Form,
    about: Mapping[str, Name],
    levels: List,
    shown: list[Block],
    figures: list[Name],
    notes: Block,
) -> None:
    report = Report(form, TITLE, about, widths=[22, *[10] * 3, 12, 11, 12], spans=(1, 3, 1, 2))
    cost, sd, results = figures
    places = form.step("Decimals of the SD", decimals_for(sd, 3))
    statement = words(
        "This plan gives ", results, " results, whose mean has an SD of ", fixed(sd, places),
        spaced(about["Unit"]), ", and costs ", as_typed(cost),
        ". Each number to take is for one unit of the level above it.",
    )  # fmt: skip
    report.heading("Plan")
    report.paragraph(call("IF", f"=ISNUMBER({sd})", statement, NO_RESULT), 2, "statement")
    report.paragraph(call("IF", form.stopped, " ", notes), 2, "note")
    cells = {
        _COLUMNS[0]: lambda row: row.label("Level"),
        _COLUMNS[1]: lambda row: call(
            "IF", f'{row["Size"]}=""', "unlimited", as_typed(row["Size"])
        ),
        _COLUMNS[2]: lambda row: as_typed(row["SD"]),
        _COLUMNS[3]: lambda row: as_typed(row["Unit cost"]),
        _ANSWERS[0]: lambda row: row.at(shown[0]),
        _ANSWERS[1]: lambda row: fixed(row.at(shown[1]), places),
        _ANSWERS[2]: lambda row: as_typed(row.at(shown[2])),
    }
    report.listing("Levels", levels, cells, rows=2 * MOST_LEVELS)
