"""The page to be signed."""

from xlfuncs.cells.results import NO_RESULT
from xlfuncs.templates.forms.uncertainty_budget.entries import Entries
from xlfuncs.templates.forms.uncertainty_budget.results import Budget
from xlfuncs.templates.kit import Block, Column, Form, Formula, Report, Row, call
from xlfuncs.templates.kit.wording import (
    decimals_for,
    fixed,
    optional,
    significant,
    spaced,
    term,
    words,
)

_MODEL_LINES, _PAIRS, _LABEL = 40, 6, 36  # as many as are printed


def write(form: Form, given: Entries, budget: Budget, model: Block, check: Block) -> None:
    widths = [11, 18, 10, 6, 8, 11, 5, 9, 10, 6]
    report = Report(form, "Uncertainty budget", given.about, widths=widths, spans=(1, 4, 1, 4))
    u, dof = budget.figures["Standard_u"], budget.figures["Effective_dof"]
    unit = given.about["Unit"]
    places = form.step("Decimals of u", decimals_for(u))
    report.heading("Result")
    report.paragraph(f"={budget.statement}", 2, "statement")
    how = words(
        "The combined standard uncertainty is ", fixed(u, places),
        spaced(unit),
        ", with ", call("IF", f"=ISNUMBER({dof})", fixed(dof, 1), "infinite"),
        " effective degrees of freedom, by ",
        f'=IF({given.method}="Kragten","Kragten\'s method","the law of propagation of JCGM 100")',
        ". ", _pairs(form, given), budget.notes, check, model,
    )  # fmt: skip
    report.paragraph(call("IF", form.stopped, model, how), 9)

    standard, sensitivity, contribution, share = budget.answers

    def value(row: Row) -> str:
        """As typed, or to two digits of its u if it was calculated."""
        x, own = (term(found) for found in (row.at(values), row.at(standard)))
        decimals = f"IF({own}>0,{term(decimals_for(own))},8)"
        shown = f'IF(ROUND({x},{decimals}+2)={x},{x}&"",FIXED({x},{decimals},TRUE))'
        return f"=IF({form.stopped},{term(_if_listed(row, 'value'))},{shown})"

    def kind(row: Row) -> str:
        named = (
            f'SUBSTITUTE({term(budget.lines.cell(row, 3))},"curvilinear trapezoidal","curvilinear")'
        )
        return f'=IF({form.stopped},"",{named})'

    def own_dof(row: Row) -> str:
        found = term(budget.lines.cell(row, 4))
        return f'=IF({form.stopped},"",IFERROR(ROUND({found},1),{found}))'

    values = given.inputs.derive(
        "value", lambda row: call("IFERROR", budget.lines.cell(row, 1), " ")
    )
    cells = {
        Column("Input", text=True): _label,
        Column("Value"): value,
        Column("Unit", text=True): lambda row: _if_listed(row, "unit"),
        Column("Standard u"): lambda row: significant(row.at(standard)),
        Column("Distribution", text=True): kind,
        Column("dof"): own_dof,
        Column("Sensitivity"): lambda row: significant(row.at(sensitivity), 4),
        Column("Contribution"): lambda row: fixed(row.at(contribution), f"={places}+1"),
        Column("Share, %"): lambda row: call("IFERROR", fixed(row.at(share), 1), NO_RESULT),
    }
    report.listing("Inputs", given.inputs, cells, rows=22, spans=(2, *[1] * 8))


def _if_listed(row: Row, heading: str) -> str:
    return optional(row.list.has(heading), row[heading], "")


def _label(row: Row) -> str:
    name, more = term(row["name"]), term(_if_listed(row, "description"))
    text = f'{name}&IF(OR({name}="",{more}=""),"",", ")&{more}'
    return f'=IF(LEN({text})>{_LABEL},LEFT({text},{_LABEL - 1})&"…",{text})'


def model_in_words(form: Form, given: Entries) -> Block:
    lines = form.column(
        "Model", [f'=IFERROR(TRIM(INDEX({given.model},{i + 1},1)),"")' for i in range(_MODEL_LINES)]
    )
    joined = "&".join(
        f'IF({lines.cell(i)}="","","; "&{lines.cell(i)})' for i in range(_MODEL_LINES)
    )
    text = form.step("The model's lines", f"=MID({joined},3,9999)")
    summed = "Model: the sum of the rows, each times its sensitivity."
    converted = optional(f'={given.convert_to}<>""', " All inputs are converted by their units.")
    said = call("IF", f'={text}=""', summed, words("Model: ", text, "."))
    return form.step("The model, in words", words(said, converted))


def _pairs(form: Form, given: Entries) -> Formula:
    count = given.pairs.count
    listed = [
        optional(
            f"={count}>={n}",
            ", " * (n > 1) + "r(",
            row["first"],
            "; ",
            row["second"],
            ") = ",
            row["r"],
        )
        for n, row in enumerate(given.pairs.first_rows(_PAIRS), 1)
    ]
    more = optional(f"={count}>{_PAIRS}", ", and ", f"={count}-{_PAIRS}", " more pairs")
    independent = "The inputs are taken as independent. "
    return call("IF", f"={count}>0", words(*listed, more, ". "), independent)
