"""The combined uncertainty, and what the decisions form takes of it."""

from dataclasses import dataclass

from xlfuncs.templates.forms.top_down.lists import BIAS, Data
from xlfuncs.templates.kit import Block, Form, Name, Pane, call
from xlfuncs.templates.kit.blocks import Formula
from xlfuncs.templates.parts.study import ESTIMATORS, by_estimator, is_estimator

# The rows of TOP_DOWN's table.
_ROWS = (
    *("", "control", "repeats", "Rw", "rms", "ref", "mean", "bias"),
    *("analysis", "sampling", "u", "U", "", "k", "dof"),
)
PARTS = {
    "control": "Control sample",
    "repeats": "Repeated analyses",
    "Rw": "Within-laboratory reproducibility",
    "rms": "RMS of the bias",
    "ref": "Reference values",
    "mean": "Mean on a reference material",
    "bias": "Bias",
}


@dataclass(frozen=True)
class Found:
    figures: dict[str, Block]
    biases: Block
    estimator: Name
    notes: Block


def calculate(form: Form, page: Pane, data: Data) -> Found:
    hint = "only if the sheet Control is empty"
    typed = form.field(page, "RSD of the control sample, %", None, hint, name="Control_RSD_pct")
    hint = "of the duplicate study"
    estimator = form.field(
        page, "Estimator", "robust", hint, name="Estimator", choices=[*ESTIMATORS]
    )
    k = form.field(page, "Coverage factor k", 2, "2, or t for 95 % by Student's t", name="k_wanted")
    _stop_when_unclear(form, data, typed, estimator, k)
    form.named("Control_RSD", form.fraction("RSD of the control sample", typed))
    sampling_notes = _sampling(form, data, estimator)

    def top_down(stat: str) -> Formula:
        rest = (data.bias, stat, k, data.repeats, "=u_sam", "=dof_sam")
        own, given = call("TOP_DOWN", data.control, *rest), call("TOP_DOWN", "=Control_RSD", *rest)
        return call("IF", "=Control_RSD", given, own)

    notes = form.remarks(top_down("notes"))
    form.refusal(
        notes, control=data.control.range, bias=data.bias.range, duplicates=data.repeats.range
    )
    table = form.array(top_down("table"), len(_ROWS), 2)
    figures = {
        key: form.step(key, form.figure(table.text_or_number(row, 1)))
        for row, key in enumerate(_ROWS)
        if key
    }
    # A bias depends on its own row alone, so any control will do.
    each = form.array(call("TOP_DOWN", 0.01, data.bias, "biases"), data.bias.height)
    biases = data.bias.answer(BIAS, lambda row: row.of(each), name="Biases")

    def output(name: str, label: str, formula: str, hint: str = "", format: str = "0.00") -> None:
        form.named(name, page.output(label, formula, hint, format=format))

    page.heading("Uncertainty of one result")
    scope = call("IF", f"={data.study.count}=0", "without sampling", "with sampling")
    output("Expanded_pct", "Expanded uncertainty U, %", form.figure(top_down("U_pct")), scope)
    output("Combined_pct", "Combined standard uncertainty, %", f"={figures['u']}")
    output("Coverage_used", "Coverage factor used", f"={figures['k']}")
    page.heading("For the decisions form: type each u with its % sign")
    for name, label in {"analysis": "u of one analysis", "sampling": "u of sampling"}.items():
        cell = figures[name]
        output(f"u_{name}", label, f"=IF(ISNUMBER({cell}),{cell}/100,{cell})", format="0.00%")
    output("Degrees_of_freedom", "Degrees of freedom", f"={figures['dof']}", format="0.0")
    page.heading("Parts of the analysis's standard uncertainty, %")
    for key, label in PARTS.items():
        output(f"Part_{key}_pct", label, f"={figures[key]}")
    shown = form.step("All notes", call("IF", form.stopped, " ", f"={notes}&{sampling_notes}"))
    form.paragraph(page, f"={shown}", 6, "note")
    return Found(figures, biases, estimator, shown)


def _stop_when_unclear(form: Form, data: Data, typed: Name, estimator: Name, k: Name) -> None:
    form.stop(
        f'=({typed}="")=({data.control.count}=0)',
        "Give either the control results on the sheet Control, or their RSD on the sheet Result.",
    )
    form.stop(
        f'=AND({typed}<>"",N({typed})<=0)',
        "The RSD of the control sample must be a number above 0.",
    )
    form.stop(f"={data.bias.count}=0", "Enter the evidence on bias on the sheet Bias.")
    known = is_estimator(estimator)
    form.stop(f"=NOT({known})", "Choose the estimator from its list, on the sheet Result.")
    form.stop(f"=ISNUMBER({form.percent(k)})", "The coverage factor is 2 or t, not a percentage.")


def _sampling(form: Form, data: Data, estimator: Name) -> Block:
    """Names u_sam and dof_sam. Returns the study's notes."""
    study, none = data.study, f"={data.study.count}=0"

    def key(stat: str, otherwise: object, k: object = 1) -> Formula:
        return call("IF", none, otherwise, by_estimator(estimator, study, stat, k))

    # With "t" the study has no remark on its own k, which is not the one used here.
    notes = form.remarks(key("notes", " ", "t"))
    form.refusal(notes, data=study.range)
    pct = form.step("u of sampling, %", call("IFERROR", key("U_sampling_pct", 0), " "))
    form.stop(
        f"=NOT(ISNUMBER({pct}))",
        "The duplicate study gives no relative uncertainty of sampling alone. It needs duplicate "
        "analyses, and a mean above 0. If many results are tied, choose the classical estimator.",
    )
    form.named("u_sam", form.step("u of sampling", f"=N({pct})/100"))
    dof = call("IF", f"=N({pct})>0", key("dof_sampling", " "), " ")
    form.named("dof_sam", form.step("Its degrees of freedom", call("IFERROR", dof, " ")))
    return notes
