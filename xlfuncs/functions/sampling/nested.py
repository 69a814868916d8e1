"""The best nested sampling plan."""

import math
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np

from core.checks import not_negative, whole
from core.errors import InputError
from core.names import listed
from core.sampling.nested import Levels, Textbook
from core.sampling.plan_search import MOST_LEVELS, best_plan
from core.sampling.stratified import MOST_SAMPLES
from xlfuncs.cells.declaration import Example, worksheet_function
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.results import Heading, Report, Result, Row, Stat
from xlfuncs.functions.sampling.columns import NAME, SD, SIZE, check_target
from xlfuncs.reading.named import read_records
from xlfuncs.reading.records import Records
from xlfuncs.reading.tables import Column, Percent, Table

_TABLE = Table(
    (
        NAME,
        SIZE,
        SD,
        Column("cost", ("cost",), ("c",), beside=("each",)),
        Column("max_n", ("upper",), ("most", "at most"), unlimited=True, percent=Percent.NEVER),
        Column("fixed_n", ("fixed",), percent=Percent.NEVER),
    ),
    order=("size", "sd", "cost"),
    most_rows=MOST_LEVELS,
    ignored=("variance",),
    never_ignored=("variance",),  # never read as the SD, that is
    same_unit=("sd",),
    is_pooled=True,
    by_position=True,
)
SACKS: list[list[Any]] = [
    ["name", "size", "sd", "cost"],
    ["Sacks", 200, 10, 0],
    ["Samples", 500, 5, 20],
    ["Analyses", 100, 2, 40],
]


@worksheet_function(Example({"levels": SACKS, "target_sd": 2}, shows=1740))
def NESTED_PLAN(
    levels: Grid,
    stat: str | None = None,
    target_sd: float | None = None,
    budget: float | None = None,
) -> Result:
    """How many units, samples and analyses to take: the cheapest plan in whole numbers for a
    target standard deviation of the mean, or the most precise within a budget.

    `levels` has a row for each level, outermost first: `size` (how many there are to choose from
    in one unit of the level above; blank if unlimited), `sd` and the `cost` of one. A column of
    names may come first. Under a header, `max_n` caps the number at a level and `fixed_n` sets it.
    With every level fixed, the plan is just evaluated. With both a target and a budget, the
    cheapest plan is given if the budget allows it.

    Keys for the best plan: `n_1`, `n_2`, …, `cost`, `sd`, `n_total`, and each level's `sd_1`, …
    and `cost_1`, …. For the textbook answer: `n_continuous_1`, … from the formulas;
    `n_1_finite` and `n_1_unlimited`, the first level solved again after rounding the others, with
    and without the finite-population correction; `n_rounded_1`, …, `cost_rounded`, `sd_rounded`
    and `n_total_rounded`.

    Args:
        levels: A row for each level, outermost first: size N (blank if unlimited), standard
            deviation, and the cost of one unit. At most 8 levels.
        stat: One value to return, such as n_1, n_2, cost or sd. Blank for the table.
        target_sd: The standard deviation of the mean to reach, in the unit of the levels' sd.
        budget: The most that the plan may cost, in the unit of the levels' cost.
    """
    records = read_records(levels, _TABLE)
    check_target(records, target_sd)
    chain = _levels(records)
    plan = best_plan(chain, target_sd, budget)
    textbook = Textbook(chain, target_sd, budget)
    rounded = cache(textbook.rounded)
    variances, spending = chain.variances(plan), chain.spending(plan)

    def rounded_count(level: int) -> int:
        return int(rounded()[level])

    rows: list[Row] = [
        Heading("Plan", "Best", "Rounded", "Continuous"),
        [
            "Cost",
            Stat("cost", chain.cost(plan)),
            Stat("cost_rounded", lambda: chain.cost(rounded())),
        ],
        [
            "SD of the mean",
            Stat("sd", chain.sd(plan)),
            Stat("sd_rounded", lambda: chain.sd(rounded())),
        ],
        [
            "Results in all",
            Stat("n_total", plan.prod()),
            Stat("n_total_rounded", lambda: rounded().prod()),
        ],
        ["Level 1, finite lot", None, None, Stat("n_1_finite", textbook.first_level)],
        [
            "Level 1, unlimited",
            None,
            None,
            Stat("n_1_unlimited", partial(textbook.first_level, finite=False)),
        ],
        Heading("Number to take", "Best", "Rounded", "Continuous", "Adds SD", "Adds cost"),
    ]
    rows += (
        [
            name,
            Stat(f"n_{i + 1}", int(plan[i])),
            Stat(f"n_rounded_{i + 1}", partial(rounded_count, i)),
            Stat(f"n_continuous_{i + 1}", partial(textbook.continuous, i)),
            Stat(f"sd_{i + 1}", math.sqrt(variances[i])),
            Stat(f"cost_{i + 1}", spending[i]),
        ]
        for i, name in enumerate(records.labels("Level"))
    )
    notes = list(records.notes)
    if whole_levels := (np.flatnonzero((plan == chain.sizes) & (chain.sds > 0)) + 1).tolist():
        notes.append(
            f"Level {listed(whole_levels)} is taken whole, and so adds no error. "
            "Leave size blank for an analysis, which can be repeated without end."
        )
    return Report(rows, notes).select(stat)


def _levels(records: Records) -> Levels:
    sizes, fewest, most = np.array(list(_counts(records)), dtype=float).T
    sds, costs = records.required("sd"), records.required("cost")
    for i, (sd, cost) in enumerate(zip(sds, costs, strict=True)):
        with records.in_row(i):
            not_negative("sd", sd)
            not_negative("cost", cost)
    return Levels(sizes, sds, costs, fewest, most)


def _counts(records: Records) -> Iterator[tuple[float, float, float]]:
    """Each level's size, and the fewest and the most that a plan may take."""
    columns = (records.optional(name) for name in ("size", "max_n", "fixed_n"))
    for i, (given, cap, fixed) in enumerate(zip(*columns, strict=True)):
        with records.in_row(i):
            size = math.inf if given is None else whole("size", given)
            most = size if cap is None else min(size, whole("max_n", cap))
            if fixed is not None and whole("fixed_n", fixed, 1, MOST_SAMPLES) > most:
                raise InputError(f"fixed_n is {fixed:g}, but only {most:g} can be taken. Lower it.")
        yield size, fixed or 1, fixed or most
