"""Daily use: how many samples to take from each part of a lot."""

from collections.abc import Mapping
from functools import partial

from xlfuncs.cells.results import NO_RESULT
from xlfuncs.templates.kit import Block, Book, Column, Form, Lines, List, Name, Report, call
from xlfuncs.templates.kit.wording import as_typed, decimals_for, fixed, optional, spaced, words
from xlfuncs.templates.parts.plans import example_sheet, target_sd

TITLE = "Stratified sampling plan"

_COLUMNS = (Column("Stratum", text=True), *map(Column, ("Size", "SD", "Weight", "Mean")))
_ANSWERS = (
    Column("Samples to take", format="0"),
    Column("If in proportion", format="0"),
    Column("Share of the lot", format="0.0%"),
)
_EXAMPLE = [
    ["Example hold 1", 400, 0.8],
    ["Example hold 2", 250, 2.5],
    ["Example deck", 50, 4],
]


def build(book: Book) -> None:
    form = Form(book)
    sheet = form.sheet("Strata", f"{TITLE}: strata", widths=[22, *[9] * 4, *[12] * 3])
    sheet.text(
        "A row for each part of the lot. Size is the number of samples that it holds; for relative "
        "sizes, such as tonnes, fill in Weight instead. Without SDs the plan is proportional. Mean "
        "is optional, and gives the lot mean.",
        "note",
    )
    strata = List(form, sheet, "Strata", _COLUMNS, _ANSWERS, size=100, example=_EXAMPLE)

    page = form.sheet("Plan", TITLE, widths=[30, 16, 16, 30])
    about = form.about(page, span=2)
    page.heading("Give one of these")
    count = form.field(page, "Number of samples", name="Number_of_samples")
    target = target_sd(form, page, "Target SD of the lot mean", strata)
    strata.refuse_percentages("Mean")
    form.stop(f"={strata.count}=0", "List the parts of the lot on the sheet Strata.")
    form.stop(
        f"=COUNTA({count},{target})<>1",
        "On the sheet Plan, give either the number of samples or the target SD.",
    )

    def ask(stat: str) -> str:
        return call("STRATIFIED_PLAN", strata, stat, target, count)

    notes = form.remarks(ask("notes"))
    form.refusal(notes, strata=strata.range, n_samples=count, target_sd=target)
    table = form.array(ask("table"), strata.height + 4, 5)
    lines = Lines(form, strata, table, "Stratum")
    shown = [
        strata.answer(column.heading, partial(lines.cell, column=at))
        for column, at in zip(_ANSWERS, (1, 2, 4), strict=True)
    ]

    page.heading("Result")
    has_means = f"=COUNTA(INDEX({strata},0,5))>1"
    outputs = {
        "Samples_in_all": ("Samples in all", ask("n")),
        "SD_of_mean": ("SD of the lot mean", call("IFERROR", ask("sd"), "n/a")),
        "Samples_in_proportion": ("Samples, if taken in proportion", table.text_or_number(1, 2)),
        "SD_in_proportion": ("SD, if taken in proportion", table.text_or_number(2, 2)),
        "Lot_mean": ("Lot mean", call("IF", has_means, ask("mean"), "n/a")),
    }
    figures = [
        form.named(name, page.output(label, form.figure(formula)))
        for name, (label, formula) in outputs.items()
    ]
    form.paragraph(page, call("IF", form.stopped, " ", notes), 4, "note")
    _report(form, about, strata, shown, figures, notes)
    example_sheet(
        book,
        "a ship's cargo",
        "Made-up strata. To try the form, copy the rows to the sheet Strata and ask for 30 "
        "samples: they are shared as 8, 17 and 5, and the lot mean has an SD of 0.29.",
        [["Number of samples", 30]],
        _COLUMNS,
        _EXAMPLE,
    )


def _report(
    form: Form,
    about: Mapping[str, Name],
    strata: List,
    shown: list[Block],
    figures: list[Name],
    notes: Block,
) -> None:
    report = Report(form, TITLE, about, widths=[22, *[10] * 4, 12, 13], spans=(1, 3, 1, 2))
    samples, sd, other_samples, other_sd, mean = figures
    places = form.step("Decimals of the SD", decimals_for(sd))
    unit = spaced(about["Unit"])
    statement = words(
        "Take ", samples, " samples, at random within each stratum and shared as below.",
        optional(
            f"=ISNUMBER({sd})", " The lot mean then has an SD of ", fixed(sd, places), unit, ".",
        ),
        optional(
            f"=COUNT({other_samples},{other_sd})=2",
            " In proportion to size, ", other_samples, " samples would give ",
            fixed(other_sd, places), unit, ".",
        ),
        optional(
            f"=ISNUMBER({mean})", " The lot mean is ",
            fixed(mean, call("IF", f"=ISNUMBER({sd})", places, decimals_for(mean, 4))), unit, ".",
        ),
    )  # fmt: skip
    report.heading("Plan")
    report.paragraph(call("IF", f"=ISNUMBER({samples})", statement, NO_RESULT), 3, "statement")
    report.paragraph(call("IF", form.stopped, " ", notes), 3, "note")
    cells = {_COLUMNS[0]: lambda row: row.label("Stratum")}
    cells |= {c: lambda row, c=c: as_typed(row[c.heading]) for c in _COLUMNS[1:]}
    cells[_ANSWERS[2]] = lambda row: row.at(shown[2])
    cells[_ANSWERS[0]] = lambda row: row.at(shown[0])
    report.listing("Strata", strata, cells, rows=28)
