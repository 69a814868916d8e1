"""What the analyst sees while working."""

from xlfuncs.cells.results import NO_RESULT
from xlfuncs.templates.forms.duplicate_study.estimates import SOURCES, Estimates
from xlfuncs.templates.kit import Axis, Block, Book, Form, List, Name, Pane, Row, Series, call
from xlfuncs.templates.kit.wording import fixed, significant, term, words
from xlfuncs.templates.parts.study import COLUMNS, EXAMPLE, RESULTS, by_estimator, results_of

FLAGS = "Outlier tests"
_LINES = {
    "s": "Standard deviation s",
    "low": "Lower 95 % limit of s",
    "high": "Upper 95 % limit of s",
    "U": "Expanded uncertainty U",
    "U_pct": "U, % of the mean",
    "share": "% of measurement variance",
    "FU": "Uncertainty factor FU",
}
# Rows of COMPARE_ANOVA's table.
_COMPARED = {
    "Mean": 1,
    "s sampling": 3,
    "s analysis": 2,
    "s measurement": 4,
    "U, % of the mean": 10,
}


def flag_rows(form: Form, study: List, found: Estimates) -> Block:
    flags = form.array(call("DUPLICATE_OUTLIERS", study, stat="flags"), study.height)

    def flag(row: Row) -> str:
        # Text such as "1,5" is read as a number, whichever mark the sheet has.
        digits = (f'SUBSTITUTE(SUBSTITUTE({term(row[x])},",",""),".","")&"0"' for x in RESULTS)
        unread = f"=ISERROR({'+'.join(f'VALUE({x})' for x in digits)})"
        refused = call("IF", unread, f"{NO_RESULT}: is each entry a number?", NO_RESULT)
        return call("IF", form.stopped, refused, call("IFERROR", row.of(flags), " "))

    tones = {"outlier": "bad", "straggler": "warning"}
    return study.answer(FLAGS, flag, name="Flags", tones=tones, on_stop=None)  # type: ignore[arg-type]


def results(form: Form, page: Pane, study: List, found: Estimates, k: Name) -> None:
    page.heading("Uncertainty of one result")
    measurement = found.by_source["Measurement"]
    headline = call("IFERROR", by_estimator(found.estimator, study, "U_measurement", k), "n/a")
    outputs = {
        "U_measurement": ("Expanded uncertainty U", form.figure(headline), "sampling and analysis"),
        "U_measurement_pct": ("U, % of the mean", f"={measurement['U_pct']}", ""),
        "Coverage_used": ("Coverage factor used", f"={found.single['k']}", ""),
        "Coverage_pct": ("Coverage, %", f"={found.coverage}", "of true values that ± U holds"),
        "dof_measurement": ("Degrees of freedom", f"={found.dof}", ""),
        "Study_mean": ("Mean", f"={found.single['mean']}", ""),
        "Targets_used": ("Targets used", f"={found.single['targets']}", ""),
        "Design": ("Design", f"={found.single['design']}", ""),
    }
    formats = {"Coverage_used": "0.00", "Coverage_pct": "0.0", "dof_measurement": "0.0"}
    for name, (label, formula, hint) in outputs.items():
        form.named(name, page.output(label, formula, hint, format=formats.get(name)))
    page.output("Estimator used", form.figure(f"={found.estimator}"))
    page.space()
    rows = [
        [label, *(f"={found.by_source[source][key]}" for source in SOURCES)]
        for key, label in _LINES.items()
    ]
    form.named("Estimates", form.table(page, ["", *SOURCES], rows).column(1, len(SOURCES)))
    form.paragraph(page, call("IF", form.stopped, " ", found.notes), 5, "note")


def routine_result(form: Form, page: Pane, found: Estimates, unit: Name) -> Block:
    """Returns its sentence for the report, which is blank unless the section is filled in."""
    page.heading("If routine results differ from the study's (optional)")
    hint = "from a validation, which can include bias; may be typed as 5%"
    outside = form.field(page, "u of one analysis", None, hint, name="u_analysis")
    hint = "leave blank if that u includes bias"
    averaged = form.field(page, "Analyses averaged", None, hint, name="Replicates")
    percent = form.percent(outside)
    form.stop(
        f'=AND(ISNUMBER({percent}),ISNUMBER(FIND("%",{unit})))',
        "The unit is a percentage, so a u typed with % could be absolute or relative. On the sheet "
        "Result, format that cell as General, and type u as a plain number in the unit.",
    )
    # From U, which unlike s is refused where tied results make the robust estimate fall to 0.
    sampling, own = (f"={found.by_source[s]['U']}/{found.single['k']}" for s in SOURCES[1:3])
    typed = call(
        "IF", f"=ISNUMBER({percent})", f"={percent}/100*ABS({found.single['mean']})", outside
    )
    analysis = form.step(
        "u of one analysis", call("IFERROR", call("IF", f'={outside}=""', own, typed), "n/a")
    )
    sampled = form.step("u of sampling", call("IFERROR", sampling, "n/a"))
    combined = call("IFERROR", call("MEASUREMENT_U", sampled, analysis, averaged), NO_RESULT)
    asked = f"=COUNTA({outside},{averaged})>0"
    u = page.output(
        "u of a routine result",
        call("IF", asked, form.figure(combined), " "),
        "standard, not expanded",
    )
    form.named("u_routine", u)
    form.warn(
        f'={u}="{NO_RESULT}"',
        "The u of a routine result needs a u of sampling, a u of analysis of 0 or more, and a "
        "whole number of analyses.",
    )
    sentence = words(
        "With u = ", significant(analysis), " for one analysis and ",
        fixed(f"=MAX(1,{averaged})", 0),
        " averaged, a routine result has a standard uncertainty of ",
        significant(u), f'=IF({unit}="",""," "&{unit})', ". ",
    )  # fmt: skip
    return form.step("Routine result, in words", call("IF", f"=ISNUMBER({u})", sentence, " "))


def methods(form: Form, page: Pane, study: List, found: Estimates, flags: Block) -> None:
    page.heading("The three estimators")
    rows = [
        [label, *(form.figure(found.compared.text_or_number(row, c)) for c in (1, 2, 3))]
        for label, row in _COMPARED.items()
    ]
    form.named(
        "Compared", form.table(page, ["", "Range", "Classical", "Robust"], rows).column(1, 3)
    )

    # A row with no point still has an x, or a series with no point would stretch the axis.
    centre = str(form.step("Middle of the chart", f"=N({found.single['mean']})"))
    x = study.derive("mean", lambda row: f"=IFERROR(AVERAGE({results_of(row)}),{centre})", centre)

    def difference(row: Row, test: str) -> str:
        first, second = (f"AVERAGE({row[f'S{s}A1'][1:]},{row[f'S{s}A2'][1:]})" for s in (1, 2))
        shown = f'AND({form.stopped}=0,{row.at(flags)[1:]}{test}" ")'
        return f"=IFERROR(IF({shown},{first}-{second},NA()),NA())"

    series = [
        Series("Not flagged", x, study.derive("plain", lambda r: difference(r, "="), "NA()")),
        Series("Flagged", x, study.derive("flagged", lambda r: difference(r, "<>"), "NA()")),
    ]
    axes = Axis("Mean of the target"), Axis("Sample 1 less sample 2")
    page.chart("scatter", "Difference between duplicate samples", series, *axes)


def example(book: Book) -> None:
    sheet = book.sheet("Example", "Example: nitrate in lettuce", widths=[22, *[11] * 4, 26])
    sheet.text(
        "Eight bays of lettuce were sampled twice, and each sample analysed twice, in mg/kg "
        "(Eurachem/CITAC, Measurement uncertainty arising from sampling, 2019, example A1). To try "
        "the form, copy these rows to the sheet Data: it then gives the guide's U of 16.4 %, and "
        "flags bay C. Nothing on this sheet enters your result."
    )
    sheet.space()
    sheet.rows([column.heading for column in COLUMNS], EXAMPLE)
