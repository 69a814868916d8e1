"""The uncertainty of a result: typed in, or from a duplicate study with its degrees of freedom."""

from dataclasses import dataclass

from xlfuncs.cells.results import NO_RESULT
from xlfuncs.templates.forms.conformity_decisions.settings import STUDY, TYPED_U, Settings
from xlfuncs.templates.kit import Block, Form, List, Name, call
from xlfuncs.templates.kit.wording import fixed, significant, term, words
from xlfuncs.templates.parts.study import by_estimator, is_estimator

NONE = " "  # blank to our functions, and never 0 to a formula


@dataclass(frozen=True)
class Uncertainty:
    analysis: Name
    sampling: Name
    basis: Name
    dof: Name
    notes: Block


def in_use(form: Form, name: str, formula: str) -> Name:
    return form.named(f"{name}_used", form.step(f"{name} used", formula))


def or_none(cell: Name | str) -> str:
    return call("IF", f'={term(cell)}=""', NONE, cell)


def read_uncertainty(form: Form, given: Settings, study: List, in_percent: Block) -> Uncertainty:
    typed, from_study = (f'{given.source}="{name}"' for name in (TYPED_U, STUDY))
    fields = (given.u_analysis, given.u_sampling)
    percents = [form.percent(field) for field in fields]
    with_sign = f"COUNT({percents[0]},{percents[1]})"
    automatic = call("IF", f"={with_sign}>0", "relative", "absolute")
    chosen = call("IF", f'={given.basis}=""', automatic, given.basis)
    basis = in_use(form, "Basis", call("IF", f"={typed}", chosen, "absolute"))
    for test, message in {
        f'{in_percent}=1,{given.basis}=""': "The unit is a percentage, so a u typed with % could "
        "be absolute or relative. On the sheet Rule, choose its basis.",
        f'{in_percent}=0,{basis}="absolute"': "A u is typed with %, but its basis is absolute and "
        "the unit is no percentage. On the sheet Rule, clear the basis or choose relative.",
        f"{with_sign}=1,N({fields[0]})*N({fields[1]})<>0": "One u is typed with % and the other is "
        "not. On the sheet Rule, give both the same way.",
    }.items():
        form.stop(f"=AND({typed},{with_sign}>0,{test})", message)

    def studied(stat: str) -> str:
        return call("IFERROR", by_estimator(given.estimator, study, stat), NO_RESULT)

    form.stop(f"=AND({from_study},{study.count}=0)", "Paste the study on the sheet Duplicates.")
    known = is_estimator(given.estimator)
    form.stop(f"=AND({from_study},NOT({known}))", "On the sheet Rule, choose the estimator.")
    found = form.remarks(call("IF", f"={from_study}", studied("notes"), NONE))
    form.stop(
        f'=LEFT({found},{len(NO_RESULT)})="{NO_RESULT}"',
        words("The sheet Duplicates gives no u. ", form.explained(found, data=study.range)),
    )
    design = form.step("Design", call("IF", f"={from_study}", studied("design"), NONE))
    simplified = f'={design}="simplified"'
    averaged = f"MAX(1,{given.replicates})"
    form.stop(
        f"=AND({term(simplified)},{averaged}>1)",
        "A study in the simplified design cannot give the u of a mean of analyses.",
    )
    # U, unlike s, is refused where tied results make the robust estimate fall to 0.
    expanded = form.step(
        "U of the study", call("IF", f"={from_study}", studied("U_measurement"), NONE)
    )
    form.stop(f'={expanded}="{NO_RESULT}"', words("The sheet Duplicates gives no u. ", found))

    def used(name: str, if_typed: str, if_studied: str) -> Name:
        return in_use(
            form,
            name,
            call("IF", f"={typed}", if_typed, call("IF", f"={from_study}", if_studied, NONE)),
        )

    analysis, sampling = (
        call("IF", f'=AND(ISNUMBER({percent}),{basis}="absolute")', percent, or_none(field))
        for field, percent in zip(fields, percents, strict=True)
    )
    return Uncertainty(
        used(
            "u_analysis",
            analysis,
            call("IF", simplified, studied("s_measurement"), studied("s_analysis")),
        ),
        used("u_sampling", sampling, call("IF", simplified, NONE, studied("s_sampling"))),
        basis,
        used("dof", or_none(given.dof), studied(f'="dof_measurement:"&{averaged}')),
        found,
    )


def u_in_words(given: Settings, parts: Uncertainty, u: Name, unit: Name, study: List) -> str:
    absolute = words(significant(u, 3), f'=IF(TRIM({unit})="",""," "&TRIM({unit}))')
    relative = words(significant(f"=100*{u}", 3), " % (", parts.basis, ")")
    dof = words(
        " with ", fixed(parts.dof, f"=IF({parts.dof}=INT({parts.dof}),0,1)"), " degrees of freedom"
    )
    return words(
        "The standard uncertainty of ",
        call(
            "IF",
            f"=N({given.replicates})>1",
            words("a mean of ", given.replicates, " analyses"),
            "a result",
        ),
        " is ",
        call("IF", f'={parts.basis}="absolute"', absolute, relative),
        call("IF", f"=ISNUMBER({parts.dof})", dof, ""),
        call(
            "IF",
            f'={given.source}="{STUDY}"',
            words(", from a duplicate study (", given.estimator, " estimate)."),
            ".",
        ),
    )
