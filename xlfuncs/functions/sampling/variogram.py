"""The variogram of a process, and the sampling interval that follows from it."""

import datetime
import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

import numpy as np

from core.checks import whole
from core.errors import InputError, NoAnswerError
from core.names import listed, match
from core.sampling.cycles import find_period
from core.sampling.variogram import (
    NUGGET_LAGS,
    STRATEGIES,
    Schedule,
    Strategy,
    describe,
    fewest_samples,
    variogram,
)
from xlfuncs.cells.declaration import Example, worksheet_function
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.results import Heading, Report, Result, Row, Stat
from xlfuncs.functions.sampling.columns import masses_beside
from xlfuncs.reading.series import read_series

MOST_LAGS = 60_000
_ENOUGH_READINGS = 30
_DRIFTING = 1.3  # the variance of the series over V(1), which is 1 for plain noise
_SERIES = [[8], [9], [11], [12], [10], [10]]


@worksheet_function(Example({"values": _SERIES}, shows=0.01))
def VARIOGRAM(
    values: Grid,
    masses: Grid | None = None,
    max_lag: int | None = None,
    nugget: float | None = None,
    stat: str | None = None,
) -> Result:
    """The variogram of equally spaced readings, and the relative standard deviation of one
    systematic, stratified or random sample at each interval.

    `values` is one column or row in time order. A blank is a missing reading, and keeps its place.
    The table has a row for each lag, counted in readings:

    | Column | Meaning |
    |---|---|
    | `V` | relative variogram; blank where gaps leave no pair |
    | `rsd_systematic`, `rsd_stratified`, `rsd_random` | of one sample for each `lag` readings |
    | `W` | mean of V from 0 to the lag |
    | `pairs` | pairs of readings behind V |

    A systematic sample is taken in the middle of its interval. Divide an RSD by √n for the mean
    of n samples, or let `VARIOGRAM_PLAN` find the interval.

    Keys: a column and a lag, such as `V:3` or `rsd_systematic:10`; `nugget`, `period`, `mean`,
    `weighted_mean`, `weighting_error`, `rsd_process`, `n`, `n_missing`. `"heterogeneity"` gives a
    column with each reading's relative, mass-weighted deviation from the lot mean.

    Args:
        values: Readings at equal intervals, in time order. Leave a missing reading blank.
        masses: The mass of each increment, or the flow rate at each reading, in any one unit.
            Blank if they are equal.
        max_lag: The last lag to show, in readings. The default and the limit is half the series.
        nugget: V(0), as a relative variance: 0.0004 for an RSD of 2 %. Blank to extrapolate it
            from the first lags.
        stat: One value to return, such as V:3, rsd_systematic:10, nugget or period.
    """
    study = _Study(values, masses, nugget)
    if stat is not None and match(stat, ["heterogeneity"]):
        return [[None if h != h else h] for h in study.process.heterogeneity.tolist()]
    curves = study.curves
    wanted = len(curves.V) if max_lag is None else whole("max_lag", max_lag)
    last = min(wanted, len(curves.V), MOST_LAGS)
    columns: dict[str, list[Any]] = {
        "V": np.ma.masked_where(curves.pairs == 0, curves.V)[:last].tolist(),
        **{f"rsd_{name}": np.sqrt(curves.variances[name][:last]).tolist() for name in STRATEGIES},
        "W": curves.W[:last].tolist(),
        "pairs": curves.pairs[:last].tolist(),
    }
    rows: list[Row] = [Heading("lag", *columns)]
    summary = [cell for row in study.summary() for cell in row if isinstance(cell, Stat)]

    def notes() -> Iterator[str]:
        yield from study.notes(last)
        if last < wanted:
            reason = "the limit" if last == MOST_LAGS else "half the series"
            yield f"The table stops at lag {last:,}, which is {reason}."

    lines = zip(range(1, last + 1), *columns.values(), strict=True)
    if stat is None or match(stat, ["table"]):
        rows += lines
    else:
        # Keys for every cell would cost more than the variogram, so only a few lags get them.
        asked = stat.rpartition(":")[2].strip()
        every = match(stat, ["keys"])
        for lag, *cells in lines:
            if every or lag in (1, last) or str(lag) == asked:
                rows.append([*map(_keyed, (f"{name}:{lag}" for name in columns), cells)])
    return Report(rows, notes, summary).select(stat)


def _keyed(key: str, value: float | None) -> Stat:
    def missing() -> float:
        raise NoAnswerError(f"{key} has no pair of readings, because of the gaps in values.")

    return Stat(key, missing if value is None else value)


# The relative variance of these readings is 0.02, so five random samples give √(0.02/5).
@worksheet_function(Example({"values": _SERIES, "target_rsd": 0.065}, shows=0.06325))
def VARIOGRAM_PLAN(
    values: Grid,
    target_rsd: float | None = None,
    stat: str | None = None,
    masses: Grid | None = None,
    lot_length: int | None = None,
    nugget: float | None = None,
) -> Result:
    """The fewest samples, and their interval, that give a lot's mean to a target relative standard
    deviation, for each way of sampling; with the flow-weighted mean and any cycle.

    `values` is read as by `VARIOGRAM`. The lot is cut into as many equal intervals as there are
    samples, so an interval need not be a whole number. Intervals and `lot_length` are counted in
    readings: with a reading every 4 minutes, an 8-hour lot is 120 and an interval of 7.5 is half an
    hour. A systematic sample lies in the middle of its interval, and if the process has a cycle,
    the interval is kept to half of that.

    If the process drifts, the random plan holds for the lot that was measured only. Another lot
    drifts by another amount, and its RSD can be a fifth higher or more. The other plans carry over.

    Keys: for X in `systematic`, `stratified` and `random`: `samples_X`, `interval_X`, `rsd_X` (of
    the lot mean, with that plan); `times_systematic`, a column with the time of each sample from
    the start of the lot; `target_rsd`, `lot_length`; `mean`, `weighted_mean`, `weighting_error`
    (the plain mean's relative error), `rsd_process`, `nugget`, `period` (blank if none is found),
    `n`, `n_missing`.

    Args:
        values: Readings at equal intervals, in time order. Leave a missing reading blank.
        target_rsd: The relative standard deviation allowed for the lot mean, as a fraction: 0.02
            or 2%. Blank for the means and the cycle alone.
        stat: One value to return, such as interval_systematic, samples_stratified or
            weighted_mean.
        masses: The mass of each increment, or the flow rate at each reading, in any one unit.
            Blank if they are equal.
        lot_length: Length of the lot to be sampled, in readings. Default: the whole series.
        nugget: V(0), as a relative variance: 0.0004 for an RSD of 2 %. Blank to extrapolate it
            from the first lags.
    """
    study = _Study(values, masses, nugget)
    length = len(study.process.heterogeneity) if lot_length is None else lot_length
    whole("lot_length", length)

    def schedule(strategy: Strategy) -> Schedule:
        if target_rsd is None:
            raise InputError("target_rsd is blank. Enter the RSD allowed for the lot mean.")
        period = study.period if strategy == "systematic" else None
        return fewest_samples(study.curves, strategy, target_rsd, length, period)

    def figure(strategy: Strategy, name: str) -> Any:
        return getattr(schedule(strategy), name)

    def notes() -> Iterator[str]:
        found: dict[Strategy, Schedule] = {}
        for strategy in STRATEGIES if target_rsd is not None else ():
            with suppress(NoAnswerError):
                found[strategy] = schedule(strategy)
        systematic = found.get("systematic")
        yield from study.notes(math.ceil(systematic.interval) if systematic else 0)
        if systematic and systematic.held_by == "period":
            yield "The systematic interval is kept to half the cycle."
        if systematic:
            yield "Take the first systematic sample half an interval into the lot."
        if short := [name for name, plan in found.items() if plan.held_by == "data"]:
            yield (
                f"The {listed(short)} interval is kept within half the series, as far as the "
                "variogram reaches. Fewer samples may also do."
            )
        if "random" in found and length > len(study.process.heterogeneity):
            yield "The lot is longer than the series: if it drifts, random sampling needs more."
        elif "random" in found and study.process.variance > _DRIFTING * study.curves.V[0]:
            yield "The process drifts: another lot may vary more, and need more random samples."

    def times() -> Any:
        plan = schedule("systematic")
        if plan.samples > MOST_LAGS:
            raise NoAnswerError(f"The plan has over {MOST_LAGS:,} samples. Use its interval.")
        return [[(index + 0.5) * plan.interval] for index in range(plan.samples)]

    def line(strategy: Strategy) -> Row:
        names = ("interval", "samples", "rsd")
        figures = [Stat(f"{name}_{strategy}", partial(figure, strategy, name)) for name in names]
        return [strategy.capitalize(), *figures]

    plans: list[Row] = [
        Heading("Sampling", "Interval, readings", "Samples", "RSD of the mean"),
        *map(line, STRATEGIES),
        ["Target RSD", None, None, Stat("target_rsd", target_rsd)],
        ["Lot, readings", Stat("lot_length", length)],
    ]
    rows = [*(plans if target_rsd is not None else []), *study.summary()]
    extra = [cell for row in plans for cell in row if isinstance(cell, Stat)]
    return Report(rows, notes, [*extra, Stat("times_systematic", times)]).select(stat)


class _Study:
    """A variographic experiment, read from its cells."""

    def __init__(self, values: Grid, masses: Grid | None, nugget: float | None) -> None:
        series = read_series(values)
        dates = [label.isoformat() for label in series.labels if isinstance(label, datetime.date)]
        if dates not in (sorted(dates), sorted(dates, reverse=True)):
            raise InputError("values is not in the order of its dates. Sort the rows by them.")
        beside = None if masses is None else masses_beside(series, masses, grams=False)
        self.process = describe(series.values, beside)
        self.curves = variogram(self.process, nugget)
        self._series = series
        self._extrapolated = nugget is None
        self._missing = len(series.values) - self.process.n

    @cached_property
    def period(self) -> float | None:
        return find_period(self.process.heterogeneity)

    def summary(self) -> list[Row]:
        process = self.process
        return [
            Heading("Process", "Value"),
            ["Plain mean", Stat("mean", process.mean)],
            ["Weighted mean", Stat("weighted_mean", process.weighted_mean)],
            ["Weighting error", Stat("weighting_error", process.weighting_error)],
            ["RSD of the readings", Stat("rsd_process", process.variance**0.5)],
            ["Nugget V(0)", Stat("nugget", self.curves.nugget)],
            ["Cycle, readings", Stat("period", lambda: self.period)],
            ["Readings", Stat("n", process.n)],
            ["Missing readings", Stat("n_missing", self._missing)],
        ]

    def notes(self, lags_shown: int) -> Iterator[str]:
        curves = self.curves
        if self.period:
            yield (
                f"The process repeats with a period of about {round(self.period, 1):g} readings. "
                "Systematic sampling at that interval, or a multiple, locks on to the cycle, and "
                "its error does not average out. Stratified sampling is safe."
            )
        if self.process.n < _ENOUGH_READINGS:
            yield f"With fewer than {_ENOUGH_READINGS} readings the variogram is rough."
        if self._missing:
            yield f"Missing readings: {self._missing:,}. Each blank keeps its place in time."
        if self._series.labels:
            yield "The first column was read as labels: the rows are taken as equally spaced."
        if np.nanmin(self._series.values) < 0:
            yield "Some readings are negative. Every figure is relative to their mean."
        if empty := (np.flatnonzero(curves.pairs[:lags_shown] == 0) + 1).tolist():
            yield f"No pairs at lag {listed(empty, most=6)}: the integrals interpolate there."
        if floored := (np.flatnonzero(curves.floored[:lags_shown]) + 1).tolist():
            yield (
                f"At lag {listed(floored, most=6)} the systematic variance came out negative, and "
                "V(0) stands in for it. Do not rely on those intervals."
            )
        if not self._extrapolated:
            yield f"The nugget V(0) is {curves.nugget:.3g}, as given."
        elif curves.nugget or not self.process.variance:
            yield f"The nugget V(0) is {curves.nugget:.3g}, from the first {NUGGET_LAGS} lags."
        else:
            yield (
                "The nugget V(0) extrapolates to 0, so the RSDs leave out the error of a single "
                "reading. Enter nugget: the squared RSD of duplicates."
            )
