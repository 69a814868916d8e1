"""The fewest samples for each way of sampling, and the page to be signed."""

from collections.abc import Mapping
from dataclasses import dataclass

from xlfuncs.cells.results import NO_RESULT
from xlfuncs.templates.forms.process_sampling.readings import Series
from xlfuncs.templates.kit import Block, Column, Form, Name, Pane, Report, call
from xlfuncs.templates.kit.wording import (
    as_typed,
    decimals_for,
    fixed,
    optional,
    significant,
    spaced,
    words,
)
from xlfuncs.templates.parts.plans import PERCENT, percent

_WAYS = {
    "Systematic": "in the middle of each interval",
    "Stratified": "at a random time in each interval",
    "Random": "at random times in the lot",
}
# The name, the label and the row in VARIOGRAM_PLAN's table.
_SUMMARY = (
    ("Lot_used", "Length of the lot, readings", 5, None),
    ("Plain_mean", "Plain mean", 7, None),
    ("Weighted_mean", "Mean weighted by flow", 8, None),
    ("Process_RSD", "RSD of the readings", 10, "0.00%"),
    ("Nugget_used", "Nugget V(0)", 11, None),
    ("Cycle", "Cycle, readings", 12, "0.0"),
    ("Readings_used", "Readings", 13, None),
    ("Readings_missing", "Missing readings", 14, None),
)


@dataclass(frozen=True)
class Plan:
    target: Name
    nugget: Name
    ways: Block
    """Samples, interval and RSD in per cent, in a row for each way."""
    summary: dict[str, Name]
    notes: Block


def work_out(form: Form, page: Pane, series: Series) -> Plan:
    target = form.field(
        page, "Target RSD", None, "of the lot mean", name="Target_RSD", format=PERCENT
    )
    hint = "in readings; blank for the whole series"
    length = form.field(page, "Length of the lot", None, hint, name="Lot_length")
    hint = "the squared RSD of duplicates; blank to extrapolate"
    nugget = form.field(page, "Nugget V(0)", None, hint, name="Nugget")
    form.stop(f'={target}=""', "Give the target RSD on the sheet Plan.")

    def ask(stat: str) -> str:
        given = {"target_rsd": target, "lot_length": length, "nugget": nugget}
        return series.ask("VARIOGRAM_PLAN", stat=stat, **given)

    notes = form.remarks(ask("notes"))
    form.refusal(
        notes, values=series.readings, masses=series.flows, target_rsd=target, lot_length=length
    )
    table = form.array(ask("table"), 15, 4)

    def cell(row: int, column: int, times: str = "") -> str:
        found = table.text_or_number(row, column)
        return form.figure(call("IFERROR", found + times, "n/a") if times else found)

    page.heading("The fewest samples that meet the target")
    rows = [[way, cell(r, 2), cell(r, 1), cell(r, 3, "*100")] for r, way in enumerate(_WAYS, 1)]
    rows[0][1] = form.figure(call("IFERROR", ask("samples_systematic"), "n/a"))
    header = ["Sampling", "Samples", "Interval, readings", "RSD of the mean, %"]
    ways = form.named("Plans", form.table(page, header, rows).column(1, 3)).block
    form.paragraph(page, call("IF", form.stopped, " ", notes), 7, "note")
    page.heading("The process")
    summary = {
        name: form.named(name, page.output(label, cell(row, 1), format=code))
        for name, label, row, code in _SUMMARY
    }
    return Plan(target, nugget, ways, summary, notes)


def report(form: Form, about: Mapping[str, Name], plan: Plan) -> None:
    page = Report(
        form, "Process sampling plan", about, widths=[14, 32, 12, 14, 15], spans=(1, 1, 1, 2)
    )
    figures = plan.summary
    unit = spaced(about["Unit"])
    places = form.step(
        "Decimals of the mean", decimals_for(f"={figures['Plain_mean']}*{plan.target}")
    )
    statement = words(
        "To give the mean of a lot of ", figures["Lot_used"], " readings with an RSD of ",
        as_typed(f"=100*{plan.target}"), " % or less, sample it in one of these ways.",
    )  # fmt: skip
    page.heading("Plan")
    page.paragraph(call("IF", form.stopped, NO_RESULT, statement), 2, "statement")
    in_percent = form.step("Decimals of an RSD", decimals_for(f"=100*{plan.target}", 3))
    columns = [Column("Sampling", text=True), Column("Take a sample", text=True)]
    page.table(
        [*columns, *map(Column, ("Samples", "Interval, readings", "RSD of the mean, %"))],
        [
            [way, how, *(fixed(plan.ways.cell(r, c), d) for c, d in enumerate((0, 1, in_percent)))]
            for r, (way, how) in enumerate(_WAYS.items())
        ],
    )
    process = words(
        figures["Readings_used"], " readings have a mean of ", fixed(figures["Plain_mean"], places),
        unit,
        optional(
            f"=ABS({figures['Weighted_mean']}/{figures['Plain_mean']}-1)>1E-12",
            ", or ", fixed(figures["Weighted_mean"], places), unit, " weighted by flow,",
        ),
        " and an RSD of ", percent(figures["Process_RSD"]), " %. ",
        call(
            "IF", f"=ISNUMBER({figures['Cycle']})",
            words("They show a cycle of ", significant(figures["Cycle"], 3), " readings."),
            "No cycle was found.",
        ),
        " The errors are from their variogram, after Gy.",
    )  # fmt: skip
    page.heading("The process")
    page.paragraph(call("IF", form.stopped, NO_RESULT, process), 2)
    page.paragraph(call("IF", form.stopped, " ", plan.notes), 7, "note")
    page.sign()
