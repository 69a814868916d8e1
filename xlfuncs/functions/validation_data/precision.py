"""A precision study after ISO 5725-2."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from core.duplicates.outliers import OUTLIER_LEVEL, STRAGGLER_LEVEL, Cochran, Grubbs, Verdict
from core.validation_data.precision import LIMIT_IN_SDS, PrecisionStudy
from xlfuncs.cells.declaration import Example, worksheet_function
from xlfuncs.cells.grid import Floats, Grid
from xlfuncs.cells.results import Heading, Report, Result, Row, Stat, column_stat
from xlfuncs.functions.validation_data.groups import read_groups
from xlfuncs.reading.results import Results

_ENOUGH_DOF = 30  # what ISO 4259 asks of R, which its guard band takes as known

# Sulfur in coal, level 1 (ISO 5725-2).
_COAL = [
    ["Laboratory", "Result 1", "Result 2", "Result 3", "Result 4", "Result 5"],
    ["Lab 1", 0.71, 0.71, 0.70, 0.71, None],
    ["Lab 2", 0.69, 0.67, 0.68, None, None],
    ["Lab 3", 0.66, 0.65, 0.69, None, None],
    ["Lab 4", 0.67, 0.65, 0.66, None, None],
    ["Lab 5", 0.70, 0.69, 0.66, 0.71, 0.69],
    ["Lab 6", 0.73, 0.74, 0.73, None, None],
    ["Lab 7", 0.71, 0.71, 0.69, None, None],
    ["Lab 8", 0.70, 0.65, 0.68, None, None],
]


@worksheet_function(Example({"groups": _COAL}, shows=0.026))
def PRECISION_STUDY(groups: Grid, stat: str | None = None) -> Result:
    """Repeatability and reproducibility at one level after ISO 5725-2, with Mandel's h and k for
    each laboratory. Its r and R are those that GUARD_BAND_ISO4259 takes.

    Nothing is removed: a note names any straggler or outlier by Cochran's and Grubbs's tests. If
    the rows are days in one laboratory, `s_R` is the intermediate precision.

    | `stat` | Meaning |
    |---|---|
    | `mean`, `n_groups`, `n` | the mean of all results, and the numbers of rows and results |
    | `s_r`, `s_L`, `s_R` | the SD of repeatability, between laboratories, and of reproducibility |
    | `r`, `R` | 2.8 times `s_r` and `s_R` |
    | `s_r_low`, `s_r_high`, `s_R_low`, `s_R_high`, `dof_r`, `dof_R` | 95 % limits, and dof |
    | `h:Lab 1`, `k:Lab 1`, `mean:Lab 1`, `s:Lab 1` | of one row, by its label |
    | `h`, `k` | columns to put beside `groups`, from its first row |
    | `h_critical_5`, `h_critical_1`, `k_critical_5`, `k_critical_1` | their indicators |

    Args:
        groups: A row for each laboratory or day: an optional label, then its results.
        stat: One figure instead of the table: "s_r", "s_R", "r", "R" and others.
    """
    found = read_groups(groups)
    study = PrecisionStudy(found.results)
    s_r, s_big = study.s_repeatability, study.s_reproducibility
    limits = {"s_r": study.repeatability_limits, "s_R": study.reproducibility_limits}

    def ends(name: str, end: int) -> list[Stat]:
        return [Stat(f"{k}_{name}", partial(_end, pair, end)) for k, pair in limits.items()]

    def indicators(label: str, alpha: float) -> Row:
        h = Stat(f"h_critical_{100 * alpha:.0f}", partial(study.critical_h, alpha))
        k = Stat(f"k_critical_{100 * alpha:.0f}", partial(study.critical_k, alpha))
        return [label, None, None, None, h, k]

    rows: list[Row] = [
        Heading("Precision study"),
        ["Mean", Stat("mean", study.anova.mean)],
        ["Groups", Stat("n_groups", len(study.counts))],
        ["Results", Stat("n", study.anova.count)],
        Heading("", "Repeatability", "Reproducibility", "Between groups"),
        ["SD", Stat("s_r", s_r), Stat("s_R", s_big), Stat("s_L", study.s_between)],
        ["Limit, r and R", Stat("r", LIMIT_IN_SDS * s_r), Stat("R", LIMIT_IN_SDS * s_big)],
        ["SD, lower 95 % limit", *ends("low", 0)],
        ["SD, upper 95 % limit", *ends("high", 1)],
        [
            "dof",
            Stat("dof_r", study.dof_repeatability),
            Stat("dof_R", lambda: study.dof_reproducibility),
        ],
        Heading("Group", "Results", "Mean", "SD", "Mandel's h", "Mandel's k"),
        indicators("Indicator, 5 %", STRAGGLER_LEVEL),
        indicators("Indicator, 1 %", OUTLIER_LEVEL),
        *_group_rows(study, found),
    ]

    def beside(figures: Floats) -> list[list[float | str]]:
        return found.beside([x if x == x else "" for x in figures.tolist()])

    extra = [
        column_stat("h", partial(beside, study.mandel_h)),
        column_stat("k", partial(beside, study.mandel_k)),
    ]
    return Report(rows, partial(_notes, study, found), extra).select(stat)


def _end(pair: Callable[[], tuple[float, float]], end: int) -> float:
    return pair()[end]


def _group_rows(study: PrecisionStudy, found: Results) -> Iterator[Row]:
    columns = {"mean": study.means, "s": study.sds, "h": study.mandel_h, "k": study.mandel_k}
    names = [found.name(index) for index in range(len(study.counts))]
    unique = len(set(names)) == len(names)
    for index, name in enumerate(names):
        label = name if unique else f"row {found.rows[index] + 1}"
        figures = {key: float(column[index]) for key, column in columns.items()}
        cells = [Stat(f"{key}:{label}", x) if x == x else None for key, x in figures.items()]
        yield [name, int(study.counts[index]), *cells]


def _notes(study: PrecisionStudy, found: Results) -> Iterator[str]:
    cure = "It is included: look for a cause, and if you find one, leave it out of the range."
    replicated = np.flatnonzero(study.counts > 1)
    if len(replicated) > 1 and study.s_repeatability:
        test = Cochran(study.results[replicated])
        if verdict := Verdict.of(test.p_value()):
            name = found.name(replicated[test.variances.argmax()])
            yield f"Cochran's test: the scatter of {name} is marked as {verdict}. {cure}"
    if len(study.means) > 2 and not np.isnan(study.mandel_h[0]):
        grubbs = Grubbs(study.means)
        for index in (int(study.means.argmin()), int(study.means.argmax())):
            if verdict := Verdict.of(grubbs.p_value(index)):
                name = found.name(index)
                yield f"Grubbs's test: the mean of {name} is marked as {verdict}. {cure}"
    if study.anova.variances[0] < 0:
        yield "The variance between groups came out negative, and is taken as 0."
    if (dof := study.dof_reproducibility) < _ENOUGH_DOF:
        yield (
            f"R has {dof:.0f} degrees of freedom, so it is uncertain. A guard band from it takes "
            f"it as known, and needs {_ENOUGH_DOF}: with fewer, give s_R and dof_R to GUARD_BAND."
        )
    yield from found.notes
