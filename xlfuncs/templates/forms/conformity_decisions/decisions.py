"""The results with their decisions."""

from dataclasses import dataclass

from core.conformity.decisions import Decision
from xlfuncs.cells.results import NO_RESULT
from xlfuncs.templates.forms.conformity_decisions.rule import AppliedRule
from xlfuncs.templates.kit import Block, Book, Column, Form, List, Pane, call
from xlfuncs.templates.kit.pane import Tone
from xlfuncs.templates.kit.tables import Array
from xlfuncs.templates.kit.wording import term, words
from xlfuncs.templates.parts.sulfur import SULFUR_TARGETS

MOST_RESULTS = 1000
_NEVER_CERTAIN = '[>=0.9995]"≈ "0%;[<0.0005]"≈ "0%;0.0%'
DECISION = Column("Decision", text=True)
PROBABILITY = Column("Probability of conforming", format=_NEVER_CERTAIN)
TONES: dict[str, Tone] = {
    "Pass": "good",
    "Conditional pass": "fair",
    "Conditional fail": "warning",
    "Fail": "bad",
    NO_RESULT: "bad",
}
_EXAMPLE = [[f"Example {i}", row[1]] for i, row in enumerate(SULFUR_TARGETS[4:], 1)]


@dataclass(frozen=True)
class Decided:
    results: List
    read: Array
    """DECIDE_RESULTS's table, whose last column is each result as it was read."""
    decisions: Block
    probabilities: Block
    counts: Block
    """In a sentence."""


def write(form: Form, sheet: Pane, rule: AppliedRule) -> Decided:
    counts = form.step("The counts in words", "")
    form.paragraph(sheet, f"={counts}", 1, "statement", valign="vcenter")
    columns = [Column("Sample", text=True), Column("Result")]
    results = List(
        form,
        sheet,
        "Result_list",
        columns,
        [DECISION, PROBABILITY],
        size=MOST_RESULTS,
        example=_EXAMPLE,
    )
    form.named("Results", results.cells.column(1))
    table = call(
        "DECIDE_RESULTS",
        *(results.part("Result_column", 1), rule.lower, rule.upper, rule.band, rule.given.rule),
        *(rule.parts.basis, rule.u, rule.parts.dof, rule.unit, rule.band_upper, rule.u_upper),
    )
    read = form.array(table, results.height, 3)
    decisions = results.answer(
        DECISION.heading,
        lambda row: call("IF", f'=TRIM({row["Result"][1:]})=""', NO_RESULT, row.of(read, 0)),
        name="Decisions",
        tones=TONES,
    )
    probabilities = results.answer(
        PROBABILITY.heading,
        lambda row: call("IFERROR", f"=1*{row.of(read, 1)[1:]}", " "),
        name="Probabilities",
        on_stop=" ",
    )

    tallies = [form.step(d.label, f'=COUNTIF({decisions},"{d.label}")') for d in Decision]
    missing = form.step(NO_RESULT, f"={results.count}-{'-'.join(map(str, tallies))}")
    parts = [
        call("IF", f"={tally}>0", words(f"{label}: ", tally, ". "), "")
        for label, tally in zip(
            [*(d.label for d in Decision), NO_RESULT], [*tallies, missing], strict=True
        )
    ]
    in_words = words("Results: ", results.count, ". ", *parts)
    form.settle(counts, call("IF", f"={results.count}>0", in_words, "No results yet."))
    form.remind(
        f"=AND({results.count}=0,{form.stopped}=0)", "Paste your results on the sheet Decisions."
    )
    form.warn(
        f"={missing}>0", words("Results without a decision: ", missing, " of ", results.count, ".")
    )
    _point_out_strays(form, results)
    return Decided(results, read, decisions, probabilities, counts)


def _point_out_strays(form: Form, results: List) -> None:
    """A mere mention, as in Pressure tank 2, is too often a sample's to be printed."""
    labels = results.part("Sample_column", 0)
    for strays, notify, verb in (
        ("named", form.warn, "look like"),
        ("mentioned", form.remind, "may be"),
    ):
        listed = term(call("XLFUNCS_LABELS", labels, strays))
        found = form.step(f"Other rows, {strays}", f'=IFERROR({listed}&" "," ")')
        notify(
            f'={found}<>" "',
            words(
                f"Rows that {verb} a summary, a limit, a blank or a control are judged and "
                "counted as samples: ",
                f"=TRIM({found})",
                ". Clear them on the sheet Decisions, or rename any that is a sample.",
            ),
        )


def example(book: Book) -> None:
    sheet = book.sheet("Example", "Example: sulfur in diesel", widths=[24, 13, 54])
    sheet.text(
        "Sulfur in mg/kg at 17 filling stations (Theodorou and Zannikos, 2014). To try the form, "
        "copy these rows to the sheet Decisions. On the sheet Rule, type 10 as the upper limit, "
        "0.26 as the u of one analysis and 0.17 as that of sampling. Three results then fail. "
        "Nothing on this sheet enters your decisions."
    )
    sheet.space()
    sheet.rows(["Sample", "Result"], _EXAMPLE, formats={1: "0.00"})
