"""The material: its properties, its constant, or replicate samples that give the constant."""

from dataclasses import dataclass, replace

from core.sampling.material import Properties
from xlfuncs.cells.results import NO_RESULT
from xlfuncs.templates.kit import Block, Column, Form, Formula, List, Name, Pane, call
from xlfuncs.templates.kit.wording import as_typed, optional, significant, spaced, words
from xlfuncs.templates.parts.gy import HINTS
from xlfuncs.templates.parts.plans import PERCENT

# The label of each, which GY_FE must know, and the name of its cell.
PROPERTIES = {
    "a_lot": ("Lot concentration", "Lot_concentration"),
    "alpha": ("Alpha", "Alpha"),
    "density_analyte": ("Analyte density", "Analyte_density"),
    "density_matrix": ("Matrix density", "Matrix_density"),
    "f": ("Shape factor", "Shape_factor"),
    "g": ("Size range factor", "Size_range_factor"),
    "liberation_mm": ("Liberation size", "Liberation_size"),
}


@dataclass(frozen=True)
class Source:
    table: Name
    replicates: List
    measured: Name
    """The constant from the replicates."""
    lot: Name
    segregation: Name
    analysis: Name
    sentence: Block
    fields: dict[str, Name]
    """By the names that a refusal gives them."""

    def ask(self, function: str, *arguments: object) -> Formula:
        """Two calls, since in an array formula IF may turn a range's blanks into zeros."""
        by_replicates, by_table = (
            call(function, m, *arguments) for m in (self.measured, self.table)
        )
        return call("IF", f"=ISNUMBER({self.measured})", by_replicates, by_table)


def describe(form: Form, page: Pane, unit: Name) -> Source:
    page.heading("The material")
    page.text(
        "Give its properties, or its sampling constant, or results on the sheet Replicates.", "note"
    )
    fields = [
        form.field(page, label, None, HINTS[key], name=name)
        for key, (label, name) in PROPERTIES.items()
    ]
    hint = "C in g/cm³, in place of the properties"
    fields.append(form.field(page, "Sampling constant", None, hint, name="Sampling_constant"))
    table = form.named("Material", replace(fields[0].block, left=1, height=len(fields), width=2))

    page.heading("The lot and the analysis")
    lot = form.field(
        page, "Lot mass", None, "g; blank if far heavier than the sample", name="Lot_mass"
    )
    hint = "added variance: blank if well mixed, 2 is cautious"
    segregation = form.field(page, "Segregation allowance", None, hint, name="Segregation")
    analysis = form.field(page, "RSD of one analysis", name="Analysis_RSD", format=PERCENT)

    replicates, measured, by_replicates = _replicates(form, page, analysis)
    typed = f"COUNTA({','.join(map(str, fields))})>0"
    form.stop(
        f"=AND(NOT({typed}),{replicates.count}=0)", "Describe the material on the sheet Material."
    )
    form.stop(
        f"=AND({typed},{replicates.count}>0)",
        "Both the sheets Material and Replicates describe the material. Clear one of them.",
    )
    form.refusal(by_replicates)
    listed = _in_words(form, fields, unit)
    weighed = words("lot of ", as_typed(lot), " g.")
    sentence = words(
        "Material: ",
        *listed,
        optional(f"={replicates.count}>0", f"=TRIM({by_replicates})", " "),
        call("IF", f'={lot}=""', "the lot is far heavier than the sample.", weighed),
    )
    said = form.step("The material, in words", sentence)
    named = {key: field for key, field in zip(PROPERTIES, fields, strict=False) if "_" in key}
    named |= {"lot_g": lot, "analysis_rsd": analysis}
    return Source(table, replicates, measured, lot, segregation, analysis, said, named)


def _in_words(form: Form, fields: list[Name], unit: Name) -> list[Formula]:
    """Each property that was used, with the usual f and g where they are blank."""
    a_lot, alpha, analyte, matrix, f, g, liberation, constant = fields

    def concentration(field: Name) -> Formula:
        percent, plain = form.percent(field), words(field, spaced(unit))
        return call("IF", f"=ISNUMBER({percent})", words(percent, " %"), plain)

    def factor(field: Name, usual: float) -> Formula:
        return as_typed(f'=IF({field}="",{usual},{field})')

    properties = optional(
        f'={a_lot}<>""',
        concentration(a_lot), " in the lot, and ", concentration(alpha),
        " in particles of density ", as_typed(analyte), " g/cm³; matrix density ", as_typed(matrix),
        " g/cm³; f = ", factor(f, Properties.f), "; g = ", factor(g, Properties.g), "; ",
    )  # fmt: skip
    return [
        properties,
        optional(f'={liberation}<>""', "liberation size ", as_typed(liberation), " mm; "),
        optional(f'={constant}<>""', "C = ", as_typed(constant), " g/cm³; "),
    ]


def _replicates(form: Form, page: Pane, analysis: Name) -> tuple[List, Name, Block]:
    """The list, its constant, and a sentence on it that is a refusal if there is none."""
    sheet = form.sheet("Replicates", "The constant from replicate samples", widths=[22, 14, 14, 40])
    sheet.text(
        "Only if the material's properties are not known: analyse ten or more samples of one lot, "
        "and give their particle size on the sheet Material. Different masses are weighted.",
        "note",
    )
    columns = (Column("Sample", text=True), Column("Result"), Column("Mass (g)"))
    replicates = List(form, sheet, "Replicates", columns, size=100)
    results, masses = (
        replicates.part("Replicate_results", 1),
        replicates.part("Replicate_masses", 2),
    )

    page.heading("If the constant is from replicates")
    size = form.field(page, "Their particle size", None, "mm", name="Replicate_size")

    def ask(stat: str, otherwise: str) -> Formula:
        asked = call("GY_CALIBRATE", results, masses, size, stat, analysis)
        return call("IF", f"={replicates.count}>0", call("IFERROR", asked, otherwise), " ")

    constant, low, high = (
        form.named(name, page.output(label, ask(stat, NO_RESULT), "g/cm³"))
        for name, label, stat in (
            ("Measured_constant", "Sampling constant C", "C"),
            ("Constant_low", "Its lower 95 % limit", "C_low"),
            ("Constant_high", "Its upper 95 % limit", "C_high"),
        )
    )
    notes = form.explained(
        form.remarks(ask("notes", " ")),
        results=results,
        sample_g=masses,
        size_mm=size,
        analysis_rsd=analysis,
    )
    form.paragraph(page, f"={notes}", 3, "note")
    found = words(
        "C = ", significant(constant), " g/cm³ (95 % limits ", significant(low), " and ",
        significant(high), ") from ", f"=COUNT({results})", " replicates at ", as_typed(size),
        " mm;",
    )  # fmt: skip
    refused = words(
        f"{NO_RESULT} from the replicates: ", f'=SUBSTITUTE({notes},"{NO_RESULT}: ","")'
    )
    said = call(
        "IF", f"=ISNUMBER({constant})", found, call("IF", f"={replicates.count}>0", refused, " ")
    )
    return replicates, constant, form.step("The replicates, in words", said)
