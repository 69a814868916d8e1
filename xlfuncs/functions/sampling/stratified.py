"""Sharing samples among strata."""

import math
from collections.abc import Callable

import numpy as np

from core.checks import not_negative, positive
from core.errors import InputError, NoAnswerError
from core.sampling.stratified import MOST_STRATA, Goal, Strata, continuous, optimal, proportional
from xlfuncs.cells.declaration import Example, worksheet_function
from xlfuncs.cells.grid import Floats, Grid
from xlfuncs.cells.parameters import Each
from xlfuncs.cells.results import Heading, Report, Result, Row, Stat
from xlfuncs.functions.sampling.columns import NAME, SD, SIZE, check_target
from xlfuncs.reading.named import read_records
from xlfuncs.reading.records import Records
from xlfuncs.reading.tables import Column, Table

_TABLE = Table(
    (
        NAME,
        SIZE,
        SD,
        Column("weight", ("weight", "mass"), ("share %", "weight %")),
        Column("mean", ("mean",)),
    ),
    order=("size", "sd"),
    most_rows=MOST_STRATA,
    same_unit=("sd", "mean"),
    is_pooled=True,
)
_SMALL_SHARE = 0.05  # below this the finite-population correction hardly shows


@worksheet_function(
    Example(
        {"strata": [["name", "size", "sd"], ["A", 600, 1], ["B", 400, 6]], "n_samples": 20},
        shows=16,
    )
)
def STRATIFIED_PLAN(
    strata: Grid,
    stat: str | None = None,
    target_sd: Each | None = None,
    n_samples: Each | None = None,
) -> Result:
    """Shares samples among the strata of a lot, in proportion to size and optimally, for a target
    standard deviation of the lot mean or for a number of samples.

    `strata` has a row for each stratum: `size` (how many samples it holds) and, if known, `sd`
    (between its samples). A column of names may come first. Under a header, `weight` gives
    relative sizes such as tonnes, in place of `size` or beside it, and `mean` gives the lot mean.
    Every stratum gets at least one sample, and never more than its `size`.

    Keys: `n`, `sd`, `n_1`, `n_2`, … for the optimal plan, or for the proportional one where there
    are no SDs; `n_proportional`, `sd_proportional`, `n_proportional_1`, …; `n_continuous`,
    `n_continuous_1`, … for Neyman's formula before rounding; `weight_1`, …; `mean`.

    Args:
        strata: A row for each stratum: its size (the number of samples it holds) and the standard
            deviation within it. Head a column "weight" for relative sizes, such as tonnes.
        stat: One value to return, such as n, sd, n_1 or n_proportional_1. Blank for the table.
        target_sd: The standard deviation of the lot mean to reach, in the unit of sd.
        n_samples: The number of samples to share out. Give this or target_sd.
    """
    records = read_records(strata, _TABLE)
    check_target(records, target_sd)
    lot, goal = _strata(records), Goal(n_samples, target_sd)
    by_size = _once(lambda: proportional(lot, goal))
    neyman = _once(lambda: continuous(lot, goal))
    best = by_size() if lot.sds is None else optimal(lot, goal)

    def sd(plan: Floats) -> float:
        return math.sqrt(lot.variance(plan))

    def count(plan: Callable[[], Floats], index: int) -> Callable[[], float]:
        return lambda: plan()[index]

    plan = "Recommended" if lot.sds is None else "Optimal"
    rows: list[Row] = [
        Heading("Plan", plan, "Proportional", "Continuous"),
        [
            "Samples",
            Stat("n", int(best.sum())),
            Stat("n_proportional", lambda: by_size().sum()),
            Stat("n_continuous", lambda: neyman().sum()),
        ],
        [
            "SD of the mean",
            Stat("sd", lambda: sd(best)),
            Stat("sd_proportional", lambda: sd(by_size())),
        ],
    ]
    if not np.isnan(records.numbers("mean")).all():
        rows.append(["Lot mean", Stat("mean", float(lot.weights @ records.required("mean")))])
    rows.append(Heading("Stratum", plan, "Proportional", "Continuous", "Share of lot"))
    rows += (
        [
            name,
            Stat(f"n_{i + 1}", int(best[i])),
            Stat(f"n_proportional_{i + 1}", count(by_size, i)),
            Stat(f"n_continuous_{i + 1}", count(neyman, i)),
            Stat(f"weight_{i + 1}", lot.weights[i]),
        ]
        for i, name in enumerate(records.labels("Stratum"))
    )
    notes = list(records.notes)
    if full := int((best == lot.sizes).sum()):
        notes.append(f"Strata that are sampled whole, and so add no error: {full:,}.")
    if (best > _SMALL_SHARE * lot.sizes).any():
        notes.append(
            "Size is read as the number of samples that a stratum holds, which matters to this "
            'plan. If the sizes are only relative, such as tonnes, head them "weight".'
        )
    return Report(rows, notes).select(stat)


def _once(allocate: Callable[[], Floats]) -> Callable[[], Floats]:
    """Like functools.cache, but a refusal is kept too: every row of the table asks again."""
    outcome: Floats | str | None = None

    def plan() -> Floats:
        nonlocal outcome
        if outcome is None:
            try:
                outcome = allocate()
            except NoAnswerError as refusal:
                outcome = str(refusal)
        if isinstance(outcome, str):
            raise NoAnswerError(outcome)
        return outcome

    return plan


def _strata(records: Records) -> Strata:
    sizes = np.nan_to_num(records.numbers("size"), nan=np.inf)
    by_weight = not np.isnan(records.numbers("weight")).all()
    weights = records.required("weight" if by_weight else "size")
    sds = None if np.isnan(records.numbers("sd")).all() else records.required("sd")
    for i, size in enumerate(sizes.tolist()):
        with records.in_row(i):
            if not (size >= 1 and (size == math.inf or size.is_integer())):
                raise InputError(
                    f"size is {size:g}, but must be a whole number of samples, 1 or more. "
                    'For relative sizes, head the column "weight".'
                )
            positive("weight", weights[i])
            not_negative("sd", 0 if sds is None else sds[i])
    return Strata(weights / weights.sum(), sizes, sds)
