"""Using a duplicate study from day to day."""

import numpy as np

from core.duplicates.measurement import Signal, measurement_uncertainty, range_chart
from core.errors import InputError
from xlfuncs.cells.declaration import Example, worksheet_function
from xlfuncs.cells.grid import Grid, is_percentage
from xlfuncs.cells.parameters import Each, EachOrUnlimited
from xlfuncs.cells.results import Heading, Report, Result, Row, Stat, column_stat
from xlfuncs.reading.percentages import require_one_scale
from xlfuncs.reading.replicates import read_replicates


# Haduch's motor octane number: variances of 0.02875 for sampling and 0.5 for analysis.
@worksheet_function(Example({"u_sampling": 0.16956, "u_analysis": 0.70711}, shows=0.7272))
def MEASUREMENT_U(
    u_sampling: Each, u_analysis: Each, replicates: Each = 1, u_preparation: Each = 0
) -> Result:
    """The standard uncertainty u of a result, from those of sampling, preparation and analysis.
    Multiply it by 2 for the expanded uncertainty.

    u = √(u²_sampling + u²_preparation + u²_analysis / replicates). Give all in one unit, or all
    relative.

    `u_analysis` may come from outside the duplicate study, such as from a validation, which unlike
    duplicates can include bias. Replicates do not reduce bias: for such a figure, leave
    `replicates` at 1.

    Args:
        u_sampling: Standard uncertainty of sampling, such as s_sampling of ROBUST_ANOVA.
        u_analysis: Standard uncertainty of one analysis.
        replicates: How many analyses of the one sample are averaged. The default is 1.
        u_preparation: Standard uncertainty of sample preparation, unless it is already in
            u_sampling or u_analysis.
    """
    return measurement_uncertainty(u_sampling, u_analysis, replicates, u_preparation)


@worksheet_function(
    Example({"pairs": [["Mon", 8.1, 8.4], ["Tue", 7.2, 8.5]], "u": 0.3}, shows="Action")
)
def RANGE_CHART(
    pairs: Grid,
    u: float,
    stat: str | None = None,
    relative: bool = False,
    dof: EachOrUnlimited | None = None,
) -> Result:
    """A range control chart: checks that routine duplicates still agree as well as the uncertainty
    says they should.

    `pairs` has a row for each duplicate, in time order: an optional label or date, then two
    results. The centre line is 1.128u, the warning limit 2.83u and the action limit 3.69u. A second
    range above the warning limit within three also calls for action.

    Those factors are for a u that is well known. With one from a study of 8 targets, sound pairs
    pass the action limit three times as often as its 0.9 %. Give `dof` to widen both limits for it.

    | `stat` | Meaning |
    |---|---|
    | `centre`, `warning`, `action` | the chart's lines, from `u` |
    | `n_pairs`, `n_warning`, `n_action` | counts |
    | `u_observed` | mean range / 1.128, to compare with u |
    | `status` | of the latest pair |
    | `mean_1`, `range_1`, `status_1`, … | of each pair |
    | `ranges`, `flags` | columns to put beside `pairs`, from its first row |

    Args:
        pairs: A row for each duplicate: an optional label, then two results.
        u: Standard uncertainty of one result: s_measurement for duplicate samples, s_analysis for
            duplicate analyses.
        stat: One figure, such as "action" or "status". Blank gives the table.
        relative: TRUE if u is a fraction of the result. Ranges are then fractions of their means.
        dof: Degrees of freedom of u, such as dof_measurement. Blank if u is well known.
    """
    layout = read_replicates(pairs, 2)
    if not relative:
        require_one_scale({"pairs": layout.percent, "u": is_percentage(u)}, "give TRUE as relative")
    if not layout.in_order:
        raise InputError(
            "pairs has a row for each result, and neither its rows nor its labels give the order "
            "in time. Sort it so that each pair is together, oldest first."
        )
    results = layout.results[:, ~np.isnan(layout.results).all(axis=0)]
    if results.shape[1] != 2:
        raise InputError(
            f"pairs must have 2 columns of results, and has {results.shape[1]}. "
            "Give an optional label, then the two results."
        )
    complete = np.isnan(results).sum(axis=1) == 0
    if not complete.any():
        raise InputError("pairs has no row with both results. Fill in the missing ones.")
    notes = list(layout.notes)
    if not complete.all():
        notes.append(f"Left out, with one result: {layout.names(np.flatnonzero(~complete))}.")
    charted = layout.only(complete)
    chart = range_chart(results[complete], u, relative=relative, dof=dof)
    ranges, signals = chart.ranges.tolist(), [signal.value for signal in chart.signals]
    actions = signals.count(Signal.ACTION) + signals.count(Signal.REPEATED_WARNING)
    rows: list[Row] = [
        Heading("Relative range chart" if relative else "Range chart"),
        ["Standard uncertainty u", Stat("u", u)],
        ["u from these pairs", Stat("u_observed", chart.observed_u)],
        ["Centre line", Stat("centre", chart.centre)],
        ["Warning limit", Stat("warning", chart.warning)],
        ["Action limit", Stat("action", chart.action)],
        ["Pairs", Stat("n_pairs", len(ranges))],
        ["Warnings", Stat("n_warning", signals.count(Signal.WARNING))],
        ["Calls for action", Stat("n_action", actions)],
        ["Latest pair", Stat("status", signals[-1])],
        Heading("Pair", "Mean", "Range", "Status"),
    ]
    extra = [
        column_stat("ranges", lambda: charted.beside(ranges)),
        column_stat("flags", lambda: charted.beside(signals)),
    ]
    overall = {cell.key for row in (*rows, extra) for cell in row if isinstance(cell, Stat)}
    if stat not in overall:  # which need no row for each pair
        rows += [
            [
                charted.name(i),
                Stat(f"mean_{i + 1}", mean),
                Stat(f"range_{i + 1}", ranges[i]),
                Stat(f"status_{i + 1}", signals[i]),
            ]
            for i, mean in enumerate(chart.means.tolist())
        ]
    return Report(rows, notes, extra).select(stat)
