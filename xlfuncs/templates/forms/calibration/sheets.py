"""What the analyst sees while working."""

from dataclasses import dataclass
from functools import partial

from xlfuncs.cells.results import NO_RESULT
from xlfuncs.templates.kit import Block, Book, Column, Form, List, Name, Pane, Row, call
from xlfuncs.templates.kit.blocks import Formula
from xlfuncs.templates.kit.wording import decimals_in, fixed, localised, significant, term, words

RESPONSES = ("Response 1", "Response 2", "Response 3")
_STANDARDS = ("Standard", *RESPONSES, "u of a response", "u of the standard")
_NO_NUMBER = "Give the responses as numbers."
_CURVES = ("line", "origin", "quadratic")
_WEIGHTS = ("none", "1/x", "1/x2", "replicates")
# Cadmium leached from ceramic ware (Eurachem/CITAC, Quantifying uncertainty, example A5).
_EXAMPLE = [
    [0.1, 0.028, 0.029, 0.029],
    [0.3, 0.084, 0.083, 0.081],
    [0.5, 0.135, 0.131, 0.133],
    [0.7, 0.180, 0.181, 0.183],
    [0.9, 0.215, 0.230, 0.216],
]
_EXAMPLE_SAMPLE = [["Example leachate", 0.0712, 0.0716]]
# The rows of CALIBRATION_LINE's table for a curve alone.
_ROWS = ("", "slope", "u_slope", "intercept", "u_intercept", "r", "s", "n", "dof", "b2", "u_b2")


@dataclass(frozen=True)
class Fit:
    curve: Name
    weights: Name
    stated: Block
    """The responses' own uncertainties are the weights."""
    figures: dict[str, Block]

    @property
    def warnings(self) -> Block:
        return self.figures["warnings"]

    def call(self, stat: str, sample: object = None) -> Formula:
        def with_weights(weights: str) -> Formula:
            ranges = ("=Levels", "=Responses", sample, stat, None)
            return call("CALIBRATION_LINE", *ranges, weights, self.curve, "=u_levels")

        return call("IF", "=u_stated", with_weights("=u_responses"), with_weights("=Weights"))

    def at(self, x: object) -> str:
        a, b, c = (self.figures[key] for key in ("intercept", "slope", "b2"))
        return f"({a}+{b}*{term(x)}+{c}*{term(x)}^2)"


def standards_list(form: Form) -> List:
    pane = form.sheet("Standards", "Calibration: standards", widths=[13, *[12] * 5, 14, 12])
    pane.text(
        "A row for each standard, with one to three responses. For more, repeat the standard in "
        "another row. Leave the two columns of u empty unless you know those uncertainties.",
        "note",
    )
    answers = [Column("Mean residual"), Column("Residual, % of signal", format="0.0")]
    columns = [Column(heading) for heading in _STANDARDS]
    found = List(form, pane, "Standards_list", columns, answers, size=50, example=_EXAMPLE)
    form.named("Standards", found.cells)
    found.part("u_responses", 4)
    found.part("u_levels", 5)
    found.refuse_percentages("Standard")
    form.stop(f"={found.count}=0", "Enter the standards on the sheet Standards.")
    return found


def samples_list(form: Form) -> List:
    pane = form.sheet(
        "Samples", "Calibration: samples", widths=[18, *[11] * 5, 6, 62], landscape=True
    )
    pane.text(
        "A row for each sample, with one to three responses. The value is that of the measured "
        "solution: take it, its u and its dof to a budget for the dilution and the stock solution.",
        "note",
    )
    columns = [Column("Sample", text=True), *map(Column, RESPONSES)]
    answers = [Column("Value"), Column("Standard u"), Column("dof", format="0")]
    answers.append(Column("Remark", text=True))
    found = List(form, pane, "Samples_list", columns, answers, size=100, example=_EXAMPLE_SAMPLE)
    form.named("Samples", found.cells)
    found.part("Sample_responses", 1, len(RESPONSES))
    return found


def fit_curve(form: Form, page: Pane, standards: List) -> Fit:
    hint = "origin: a line through 0"
    curve = form.field(page, "Curve", "line", hint, name="Curve", choices=_CURVES, span=2)
    hint = "1/x2 if the scatter is a constant %"
    weights = form.field(
        page, "Weights", "none", hint, name="Weights", choices=_WEIGHTS, format="@", span=2
    )
    stated = form.step("The responses have a u", "=COUNTA(u_responses)>1")
    form.named("u_stated", stated)
    form.stop(
        f'=AND({stated},{weights}<>"",{weights}<>"none")',
        "The responses' u on the sheet Standards are the weights. Set Weights to none, or clear "
        "that column.",
    )
    fit = Fit(curve, weights, stated, {})
    notes = form.remarks(fit.call("notes"))
    levels, responses = standards.part("Levels", 0), standards.part("Responses", 1, len(RESPONSES))
    form.refusal(notes, standards=levels, responses=responses)
    warnings = form.step("Failed tests", call("IF", form.stopped, " ", notes))
    fit.figures["warnings"] = warnings
    form.warn(f'=TRIM({warnings})<>""', "The calibration fails a test: see the notes on its curve.")

    table = form.array(fit.call("table"), len(_ROWS), 2)
    for row, key in list(enumerate(_ROWS))[1:]:
        value = table.text_or_number(row, 1)
        if key.endswith("b2"):
            value = call("IF", f'={curve}="quadratic"', value, 0)
        fit.figures[key] = form.step(key, form.figure(value))

    page.heading("Response = a + b·x + c·x²")
    shown = {key: f"={cell}" for key, cell in fit.figures.items()}
    rows = [
        ["Intercept a", shown["intercept"], shown["u_intercept"]],
        ["Slope b", form.figure(fit.call("slope")), shown["u_slope"]],
        ["Curvature c", shown["b2"], shown["u_b2"]],
    ]
    form.named("Coefficients", form.table(page, ["", "Value", "Standard u"], rows).column(1, 2))
    form.named("s_residual", page.output("Residual SD", shown["s"], "weighted, if the fit is"))
    r_squared = form.figure(fit.call("r_squared"))
    form.named("R_squared", page.output("R²", r_squared, "no test of linearity", format="0.00000"))
    form.named("Points_fitted", page.output("Points fitted", shown["n"], format="0"))
    form.paragraph(page, f"={warnings}", 4, "note")
    return fit


def responses_of(row: Row) -> str:
    return ",".join(term(row[heading]) for heading in RESPONSES)


def check_standards(standards: List, fit: Fit) -> tuple[Block, Block]:
    """Each standard's mean residual, and that as a percentage of its signal above the intercept."""

    def residual(row: Row) -> str:
        given = ",".join(
            f'IF(ISNUMBER({term(row[h])}),{term(row[h])},IF(TRIM({term(row[h])})="",0,NA()))'
            for h in RESPONSES
        )
        return f"=SUM({given})/COUNT({responses_of(row)})-{fit.at(row['Standard'])}"

    residuals = standards.answer("Mean residual", residual, name="Residuals")

    def relative(row: Row) -> str:
        signal = f"({fit.at(row['Standard'])}-{fit.figures['intercept']})"
        return f'=IF({signal}=0," ",100*{term(row.at(residuals))}/{signal})'

    return residuals, standards.answer("Residual, % of signal", relative)


def read_samples(form: Form, samples: List, fit: Fit) -> dict[str, Block]:
    table = form.array(fit.call("samples", "=Sample_responses"), samples.height, 4)

    def figure(column: int, row: Row) -> str:
        cell = row.of(table, column)
        return call("IF", f"=ISNUMBER({term(row.of(table))})", cell, " " if column else NO_RESULT)

    def remark(row: Row) -> str:
        """Its first sentence, which the column has room for."""
        text = term(row.of(table, 3))
        first = f'=LEFT({text},FIND(". ",{text}&". "))'
        given = responses_of(row)
        unread = f"=OR(COUNTA({given})=0,COUNT({given})<COUNTA({given}))"
        has_value = f"=ISNUMBER({term(row.of(table))})"
        return call("IF", has_value, first, call("IF", unread, _NO_NUMBER, first))

    read = {
        heading: samples.answer(heading, partial(figure, c), name=name)
        for c, (heading, name) in enumerate(
            {"Value": "Sample_values", "Standard u": "Sample_u", "dof": "Sample_dof"}.items()
        )
    }
    remarks = samples.derive("remark", remark, '" "')
    read["Remark"] = samples.answer(
        "Remark", lambda row: localised(row.at(remarks)), tones={"outside": "warning"}
    )
    return read


def detection_limits(form: Form, page: Pane, fit: Fit) -> Block:
    """Returns their sentence for the report, which is blank unless they were asked for."""
    page.heading("Detection limits after DIN 32645 (optional)")
    hint = "type 5 or 1, for a calibration near the limits"
    risk = form.field(page, "False positives, %", None, hint, name="Alpha_pct")
    alpha = form.fraction("alpha", risk)
    plain = f'AND(OR({fit.curve}="line",{fit.curve}=""),OR({fit.weights}="none",{fit.weights}=""))'
    possible = form.step("The limits apply", f"=AND({plain},NOT({fit.stated}))")

    def asked(stat: str) -> Formula:
        limits = call("DETECTION_LIMITS", "=Levels", "=Responses", stat, alpha)
        return call("IF", f'={risk}=""', " ", form.figure(call("IF", possible, limits, NO_RESULT)))

    labels = {
        "decision_limit": "Decision limit",
        "LOD": "Detection limit",
        "LOQ": "Quantification limit",
    }
    limits = {key: page.output(label, asked(key)) for key, label in labels.items()}
    for key, cell in limits.items():
        form.named(f"Limit_{key.removesuffix('_limit')}", cell)
    notes = form.remarks(asked("notes"))
    why = "The detection limits need an unweighted line with an intercept."
    remark = form.step("On the limits", call("IF", f'=OR({risk}="",{possible})', notes, why))
    form.paragraph(page, f"={remark}", 4, "note")
    sentence = words(
        "With ", fixed(f"=100*{alpha}", decimals_in(f"=ROUND(100*{alpha},6)")),
        " % false positives (DIN 32645), the decision limit is ",
        significant(limits["decision_limit"]), ", the detection limit ", significant(limits["LOD"]),
        " and the quantification limit ", significant(limits["LOQ"]), ". ",
        call("IF", f'=TRIM({remark})=""', "", "These standards do not meet its conditions."),
    )  # fmt: skip
    return form.step(
        "The limits, in words", call("IF", f"=ISNUMBER({limits['LOD']})", sentence, remark)
    )


def example(book: Book) -> None:
    sheet = book.sheet("Example", "Example: cadmium by atomic absorption", widths=[20, *[14] * 4])
    sheet.text(
        "Five standards in mg/l, each read three times, and a leachate read twice (Eurachem/CITAC, "
        "Quantifying uncertainty in analytical measurement, example A5). To try the form, copy "
        "these rows to the sheets Standards and Samples: the line gives the guide's 0.260 mg/l "
        "with u = 0.018 mg/l. The form also finds it bent, which the guide does not test. Nothing "
        "on this sheet enters your result."
    )
    sheet.space()
    sheet.rows(_STANDARDS[:4], _EXAMPLE)
    sheet.space()
    sheet.rows(["Sample", *RESPONSES[:2]], _EXAMPLE_SAMPLE)
