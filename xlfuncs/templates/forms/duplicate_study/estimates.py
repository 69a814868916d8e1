"""The figures of the study, each from one call."""

from dataclasses import dataclass

from xlfuncs.templates.kit import Block, Form, List, Name, call
from xlfuncs.templates.kit.tables import Array
from xlfuncs.templates.kit.wording import fixed, words
from xlfuncs.templates.parts.study import by_estimator, is_estimator

SOURCES = ("Between targets", "Sampling", "Analysis", "Measurement")
# Where the estimators' table has each figure.
_SINGLE = {"design": 1, "targets": 2, "mean": 3, "k": 5}
_BY_SOURCE = {"s": 7, "low": 8, "high": 9, "share": 11, "U": 12, "U_pct": 13, "FU": 14}
_COMPARED_ROWS, _OUTLYING, _TRUSTED = 19, 17, 18
_ENOUGH_TARGETS = 8
_LEAST_COVERAGE = 94  # per cent; below it, "about 95 %" would mislead


@dataclass(frozen=True)
class Estimates:
    estimator: Name
    single: dict[str, Block]
    by_source: dict[str, dict[str, Block]]
    coverage: Block
    dof: Block
    notes: Block
    compared: Array


def estimate(form: Form, study: List, wanted: Name, k: Name) -> Estimates:
    form.stop(f"={study.count}=0", "Paste your results on the sheet Data.")
    known = is_estimator(wanted, "", "recommended")
    form.stop(f"=NOT({known})", "Choose the estimator from its list, on the sheet Result.")

    compared = form.array(call("COMPARE_ANOVA", study, k, "table"), _COMPARED_ROWS, 4)
    trusted = call("IF", f'={compared.repeat(_TRUSTED, 1)[1:]}="classical"', "classical", "robust")
    chosen = call("IF", f'=OR({wanted}="",{wanted}="recommended")', trusted, f"=LOWER({wanted})")
    estimator = form.named(
        "Estimator_used", form.step("Estimator used", call("IFERROR", chosen, "robust"))
    )

    notes = form.remarks(by_estimator(estimator, study, "notes", k))
    form.refusal(notes, data=study.range)
    # Only the classical table has rows below these, which are left off.
    table = form.array(by_estimator(estimator, study, "table", k), 21, 5)

    def cell(label: str, row: int, column: int) -> Block:
        return form.step(label, form.figure(table.text_or_number(row, column)))

    def key(stat: str) -> Block:
        return form.step(
            stat, form.figure(call("IFERROR", by_estimator(estimator, study, stat, k), "n/a"))
        )

    found = Estimates(
        estimator,
        {name: cell(name, row, 1) for name, row in _SINGLE.items()},
        {
            source: {name: cell(f"{source}: {name}", row, c) for name, row in _BY_SOURCE.items()}
            for c, source in enumerate(SOURCES, 1)
        },
        key("coverage_pct"),
        key("dof_measurement"),
        notes,
        compared,
    )
    used = found.single["targets"]
    entered = f"MAX({','.join(f'COUNT(INDEX({study},0,{c}))' for c in range(2, 6))})"
    form.remind(
        f"={used}<{entered}",
        words("Only ", used, " targets are used. The notes on the sheet Result say which are not."),
    )
    form.remind(
        f"={used}<{_ENOUGH_TARGETS}",
        f"With fewer than {_ENOUGH_TARGETS} targets the estimates are rough.",
    )
    form.remind(
        f"=AND(ISNUMBER({found.coverage}),{found.coverage}<{_LEAST_COVERAGE})",
        words(
            "In this study U covers about ",
            fixed(found.coverage, 0),
            " %, not 95 %. For 95 %, type t as the coverage factor on the sheet Result.",
        ),
    )
    outlying = form.step("Outlying, %", compared.text_or_number(_OUTLYING, 1))
    form.warn(
        f"=AND(N({outlying})>10,N({outlying})*{study.count}>150)",  # one target in eight is 12.5 %
        "More than 10 % of the targets are flagged, which affects even robust ANOVA.",
    )
    return found
