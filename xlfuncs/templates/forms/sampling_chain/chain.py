"""The stages of crushing and dividing, and their errors."""

from dataclasses import dataclass
from functools import partial

from xlfuncs.templates.forms.sampling_chain.material import Source
from xlfuncs.templates.kit import Block, Column, Form, Lines, List, Name, Pane, call
from xlfuncs.templates.parts.gy import STAGES, WIDTHS, nomogram
from xlfuncs.templates.parts.plans import PERCENT

COLUMNS = (
    Column("Stage", text=True),
    *map(Column, ("Sample (g)", "Size (mm)", "Size-range factor")),
)
ANSWERS = (
    Column("Mass to take, g"),
    Column("Size, mm"),
    Column("RSD", format="0.00%"),
    Column("Variance, %", format="0.0"),
    Column("Solved for", text=True),
)
EXAMPLE = [[f"Example {name.lower()}", mass] for name, mass in STAGES]
_DRAWN = 10


@dataclass(frozen=True)
class Chain:
    stages: List
    lines: Lines
    answers: list[Block]
    target: Name
    figures: dict[str, Name]
    notes: Block


def stage_list(form: Form) -> List:
    sheet = form.sheet(
        "Stages", "Stages of crushing and dividing", widths=[24, 10, 9, 11, 13, 9, 9, 10, 9]
    )
    sheet.text(
        "First stage first: each stage's sample is the next one's lot. Leave a mass or a size "
        "blank to solve for it, and give the target on the sheet Result. Fill in the size-range "
        "factor only where crushing changes it.",
        "note",
    )
    return List(form, sheet, "Stages", COLUMNS, ANSWERS, size=20, example=EXAMPLE)


def work_out(form: Form, page: Pane, source: Source, stages: List) -> Chain:
    page.heading("The chain on the sheet Stages")
    hint = "needed if a mass or a size is left blank"
    target = form.field(page, "Target total RSD", None, hint, name="Target_RSD", format=PERCENT)
    portions = form.field(page, "Test portions averaged", None, "blank for 1", name="Portions")

    def ask(stat: str) -> str:
        options = source.analysis, target, source.segregation, portions
        return source.ask("GY_CHAIN", source.lot, stages, stat, *options)

    def if_any(formula: str) -> str:
        return call("IF", f"={stages.count}>0", formula, " ")

    notes = form.remarks(if_any(ask("notes")))
    form.refusal(notes, stages=stages.range, target_rsd=target, **source.fields)
    table = form.array(ask("table"), stages.height + 6, 6)
    lines = Lines(form, stages, table, "Stage")
    answers = [
        stages.answer(column.heading, partial(lines.cell, column=at))
        for at, column in enumerate(ANSWERS, 1)
    ]
    weakest = lines.at(table.text_or_number(4, 1), 0)
    met = call("IF", f'={target}=""', "no target", table.text_or_number(5, 1))
    outputs = {
        "Total_RSD": ("Total RSD", ask("rsd_total"), "0.00%"),
        "Sampling_RSD": ("RSD of sampling", table.text_or_number(2, 3), "0.00%"),
        "Weakest_stage": ("Weakest stage", weakest, None),
        "Meets_target": ("Meets the target", met, None),
    }
    figures = {
        name: form.named(
            name, page.output(label, if_any(form.figure(formula)), format=code, span=2)
        )
        for name, (label, formula, code) in outputs.items()
    }
    form.paragraph(page, call("IF", form.stopped, " ", notes), 4, "note")
    return Chain(stages, lines, answers, target, figures, notes)


def draw(form: Form, source: Source, chain: Chain) -> None:
    def figure(key: str) -> str:
        name, _, stage = key.rpartition("_")
        drawn = f"=AND({form.stopped}=0,{stage}<={chain.stages.count})"
        return call("IF", drawn, chain.lines.at(stage, {"sample_g": 1, "rsd": 3}[name]), " ")

    nomogram(
        form.sheet("Nomogram", "Sampling chain: nomogram", widths=WIDTHS),
        lambda size, mass: source.ask("GY_FE", size, mass, None, source.segregation),
        figure,
        source.lot.block,
        _DRAWN,
        (10, 3, 1, 0.1),
    )
