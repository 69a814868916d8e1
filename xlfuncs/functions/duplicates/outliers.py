"""Outlier tests: of a whole duplicate study, of single values, and of variances."""

from collections.abc import Callable, Iterator
from functools import cache, partial

import numpy as np

from core.duplicates.estimates import Source
from core.duplicates.outliers import OUTLIER_LEVEL, STRAGGLER_LEVEL, Cochran, Grubbs, Verdict
from core.duplicates.screening import MOST_OUTLYING, screen
from core.duplicates.study import Floats
from core.names import listed
from xlfuncs.cells.declaration import Example, worksheet_function
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.results import Heading, Report, Result, Row, Stat, column_stat
from xlfuncs.cells.values import as_label
from xlfuncs.functions.duplicates.examples import LETTUCE
from xlfuncs.functions.duplicates.tables import skew_notes, study_notes
from xlfuncs.reading.replicates import read_replicates
from xlfuncs.reading.series import read_series
from xlfuncs.reading.strays import JUDGED
from xlfuncs.reading.study import read_study

_KINDS = {
    Source.BETWEEN: "between-target",
    Source.SAMPLING: "sampling",
    Source.ANALYSIS: "analytical",
    Source.MEASUREMENT: "measurement",
}


@worksheet_function(Example({"data": LETTUCE}, shows="sampling straggler"))
def DUPLICATE_OUTLIERS(data: Grid, alpha: float = 0.05, stat: str | None = None) -> Result:
    """Lists the targets of a duplicate study that are outlying: between targets (Grubbs's test), in
    sampling or in analysis (Cochran's test). Outliers that mask each other are found too.

    `data` is as for ROBUST_ANOVA. A straggler is significant at `alpha`, an outlier at 1 %. Both
    count towards the outlying share, and a note warns when that is above 10 %.

    `alpha` holds for each step of each test. At 0.05, clean data get a flag at a given level in 6
    to 8 % of studies, and at some level in about 20 %. At 0.01, about 4 % get one.

    | `stat` | Meaning |
    |---|---|
    | `n_outlying`, `outlying_pct` | flagged targets, and their share of `n_targets` |
    | `n_outliers`, `n_stragglers` | the same targets, by their worst verdict |
    | `n_between`, `n_sampling`, `n_analysis` | by level; `n_measurement` in the simplified design |
    | `targets` | their labels, as one text |
    | `flags` | a column of verdicts, to put beside `data` from its first row |

    Args:
        data: A row for each target: an optional label, then four results (S1A1, S1A2, S2A1, S2A2),
            three (S1A1, S1A2, S2A1) or two (S1A1, S2A1).
        alpha: Significance level of a straggler. The default is 0.05; 0.01 lists outliers only.
        stat: One figure, such as "outlying_pct", or "flags" for a column to put beside the data.
            Blank gives the table.
    """
    study, layout = read_study(data)
    found = screen(study, alpha)
    flagged = np.flatnonzero(found.flagged).tolist()
    outliers = int((found.least_p < min(alpha, OUTLIER_LEVEL)).sum())

    def verdicts(index: int) -> list[str]:
        levels = ((_KINDS[s], Verdict.of(p[index], alpha)) for s, p in found.p_values.items())
        return [verdict and f"{kind} {verdict}" for kind, verdict in levels]

    def flags() -> list[list[float | str]]:
        texts = {index: ", ".join(filter(None, verdicts(index))) for index in flagged}
        return layout.beside([texts.get(index, "") for index in range(len(study))])

    def notes() -> Iterator[str]:
        if found.share > MOST_OUTLYING:
            yield (
                "Warning: more than 10 % of the targets are outlying, which is more than robust "
                "ANOVA is designed to absorb. Look for the cause."
            )
        yield from skew_notes(study, found)
        yield from study_notes(study, layout)
        if len(incomplete := np.flatnonzero(~study.is_complete)):
            yield f"Not tested for sampling, with a result missing: {layout.names(incomplete)}."
        if len(study) < 3:
            yield "The between-target test needs 3 or more targets."

    counts = {s: Stat(f"n_{s}", int((p < alpha).sum())) for s, p in found.p_values.items()}
    tests = ["Grubbs", *["Cochran"] * (len(counts) - 1)]
    rows: list[Row] = [
        Heading("Outlier tests"),
        ["Design", Stat("design", str(study.design))],
        ["Significance level", Stat("alpha", alpha)],
        ["Targets", Stat("n_targets", len(study))],
        ["Flagged", Stat("n_outlying", len(flagged))],
        ["Flagged, %", Stat("outlying_pct", 100 * found.share)],
        Heading("Level", *(_KINDS[source].capitalize() for source in counts)),
        ["Test", *tests],
        ["Flagged", *counts.values()],
        Heading("Flagged targets"),
        *([layout.name(index), *verdicts(index)] for index in flagged),
    ]
    extra = [
        Stat("n_outliers", outliers),
        Stat("n_stragglers", len(flagged) - outliers),
        Stat("targets", lambda: listed(map(layout.name, flagged), most=100) or "none"),
        column_stat("flags", flags),
    ]
    return Report(rows, notes, extra).select(stat)


# Mean 4, s = √(50 / 4), so G = 6 / 3.5355.
@worksheet_function(Example({"values": [[1], [2], [3], [4], [10]], "stat": "G_high"}, shows=1.697))
def GRUBBS_TEST(values: Grid, stat: str | None = None) -> Result:
    """Grubbs's test of the lowest and the highest value, with the critical values of ISO 5725-2.
    It also repeats the test, to find outliers that mask each other.

    `values` is one column or one row. A column may have a heading, and labels beside it.

    | `stat` | Meaning |
    |---|---|
    | `G_low`, `G_high` | distance of `low` and `high` from the `mean`, in units of `s` |
    | `critical_5`, `critical_1` | two-sided critical values for `n` values |
    | `p_low`, `p_high` | two-sided p values |
    | `verdict_low`, `verdict_high` | correct, straggler (5 %) or outlier (1 %) |
    | `n_outlying`, `outlying` | how many values the repeated test flags, and which |

    Args:
        values: One column or one row of 3 or more numbers.
        stat: One figure, such as "G_high" or "critical_5". Blank gives the table.
    """
    series = read_series(values, JUDGED)
    places = np.flatnonzero(~np.isnan(series.values))
    test = Grubbs(series.values[places])
    ends = {"low": int(test.values.argmin()), "high": int(test.values.argmax())}

    def line(label: str, prefix: str, figure: Callable[[int], float | str]) -> Row:
        return [label, *(Stat(prefix + end, partial(figure, i)) for end, i in ends.items())]

    def name(index: int) -> str:
        label = as_label(labels[places[index]]) if (labels := series.labels) else ""
        return label or f"{test.values[index]:.10g}"

    rows: list[Row] = [
        Heading("Grubbs's test"),
        ["Values", Stat("n", len(places))],
        ["Mean", Stat("mean", test.mean)],
        ["Standard deviation", Stat("s", test.sd)],
        *_critical_rows(test),
        Heading("Extreme", "Lowest", "Highest"),
        line("Value", "", test.values.item),
        line("G", "G_", test.statistic),
        line("p value", "p_", test.p_value),
        line("Verdict", "verdict_", lambda index: _verdict(test.p_value(index))),
        *_repeated_rows(test.repeated, name),
    ]
    blanks = len(series.values) - len(places)
    notes = [f"Blank cells left out: {blanks}."] if blanks else []
    if len(np.unique(test.values)) == 2:
        notes.append("There are only two different values: too coarse for the single test.")
    return Report(rows, notes).select(stat)


# The variances are 0.02, 0.02 and 0.32, so C = 0.32 / 0.36.
@worksheet_function(
    Example({"groups": [["A", 5.1, 5.3], ["B", 5.4, 5.2], ["C", 4.9, 5.7]], "stat": "C"}, 0.8889)
)
def COCHRAN_TEST(groups: Grid, stat: str | None = None) -> Result:
    """Cochran's test of the largest variance among groups of replicates, with the critical values
    of ISO 5725-2. It also repeats the test, to find groups that mask each other.

    `groups` has a row for each group: an optional label, then its results. Or it has a row for each
    result. Where groups differ in size, the critical values are for the commonest size.

    | `stat` | Meaning |
    |---|---|
    | `C` | the largest variance as a share of the sum of all |
    | `critical_5`, `critical_1` | critical values for `n_groups` groups of `replicates` results |
    | `p`, `verdict` | p value, and correct, straggler (5 %) or outlier (1 %) |
    | `group`, `s_max` | the group with the largest variance, and its standard deviation |
    | `n_outlying`, `outlying` | how many groups the repeated test flags, and which |

    Args:
        groups: A row for each group: an optional label, then 2 or more results.
        stat: One figure, such as "C" or "critical_1". Blank gives the table.
    """
    layout = read_replicates(groups)
    usable = (~np.isnan(layout.results)).sum(axis=1) >= 2
    places = np.flatnonzero(usable)
    test = Cochran(layout.results[usable])
    largest = int(test.variances.argmax())
    rows: list[Row] = [
        Heading("Cochran's test"),
        ["Groups", Stat("n_groups", len(places))],
        ["Results in a group", Stat("replicates", test.replicates)],
        ["Largest variance in", Stat("group", layout.name(places[largest]))],
        ["Its standard deviation", Stat("s_max", test.variances[largest] ** 0.5)],
        ["C", Stat("C", test.statistic)],
        *_critical_rows(test),
        ["p value", Stat("p", test.p_value)],
        ["Verdict", Stat("verdict", lambda: _verdict(test.p_value()))],
        *_repeated_rows(test.repeated, lambda index: layout.name(places[index])),
    ]
    notes = list(layout.notes)
    if not usable.all():
        notes.append(f"Left out, with one result: {layout.names(np.flatnonzero(~usable))}.")
    if np.ptp(test.sizes):
        notes.append(
            f"The groups differ in size. The test takes {test.replicates} results in each, "
            "so it is approximate."
        )
    return Report(rows, notes).select(stat)


def _verdict(p_value: float) -> str:
    return Verdict.of(p_value).value or "correct"


def _critical_rows(test: Grubbs | Cochran) -> list[Row]:
    return [
        ["Critical value, 5 %", Stat("critical_5", partial(test.critical, STRAGGLER_LEVEL))],
        ["Critical value, 1 %", Stat("critical_1", partial(test.critical, OUTLIER_LEVEL))],
    ]


def _repeated_rows(p_values: Callable[[], Floats], name: Callable[[int], str]) -> list[Row]:
    flagged = cache(lambda: np.flatnonzero(p_values() < STRAGGLER_LEVEL).tolist())
    return [
        Heading("Repeated test, 5 %"),
        ["Flagged", Stat("n_outlying", lambda: len(flagged()))],
        ["Which", Stat("outlying", lambda: listed(map(name, flagged())) or "none")],
    ]
