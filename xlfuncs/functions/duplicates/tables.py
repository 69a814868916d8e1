"""The figures, table and notes that the three estimators share."""

import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from core.checks import positive
from core.duplicates.estimates import Classical, Estimates, Source
from core.duplicates.intervals import coverage
from core.duplicates.paired import PairedTest, paired_test
from core.duplicates.screening import Screening, is_skewed
from core.duplicates.study import Design, Study, rounding_step
from core.errors import InputError, NoAnswerError
from core.names import choose, listed
from xlfuncs.cells.results import Heading, Report, Row, Stat
from xlfuncs.reading.results import Results

FEWEST_TARGETS = 8
_SKEWED = 0.2  # relative SD above which a normal model puts real weight below zero
_SYSTEMATIC = 0.05  # the p value below which a difference between duplicates gets a note
_COVERAGE_LOST = 0.015  # against a normal distribution: k = 2 gets a note below 94 %
_PAIRS = {"samples": "sample", "analyses": "analysis"}
_TITLES = {"classical": "Classical ANOVA", "robust": "Robust ANOVA", "range": "Range statistics"}
_NAMES = {source: str(source) for source in Source} | {Source.BETWEEN: "between-target"}
_UNCERTAIN = (Source.SAMPLING, Source.ANALYSIS, Source.MEASUREMENT)


def coverage_factor(k: float | str) -> float | None:
    """None for Student's factor, which depends on the estimates."""
    if isinstance(k, str):
        return choose("k", k, {"t": None, "Student": None})
    if positive("k", k) > 10:
        raise InputError(
            f"k is {k:g}, but must be a coverage factor up to 10, such as 2, or "
            '"t" for 95 % by Student\'s t.'
        )
    return k


def figures(fit: Estimates, given_k: float | None) -> dict[str, Callable[[], float]]:
    """Every figure by its key, not yet worked out."""

    def k() -> float:
        return given_k or fit.student_k

    of_any: dict[str, Callable[[Source], float]] = {
        "s_{}": fit.sd,
        "s_{}_low": lambda source: fit.limits(source)[0],
        "s_{}_high": lambda source: fit.limits(source)[1],
        "variance_{}": fit.variance,
        "total_share_{}_pct": lambda source: 100 * fit.total_share(source),
    }
    of_uncertain: dict[str, Callable[[Source], float]] = {
        "U_{}": lambda source: fit.expanded(source, k()),
        "U_{}_pct": lambda source: 100 * fit.relative_expanded(source, k()),
        "FU_{}": lambda source: fit.factor(source, k()),
        "dof_{}": fit.dof,
    }
    found: dict[str, Callable[[], float]] = {
        key.format(source): partial(figure, source)
        for kinds, sources in ((of_any, Source), (of_uncertain, _UNCERTAIN))
        for key, figure in kinds.items()
        for source in sources
    }
    return found | {
        "variance_measurement": lambda: fit.sd(Source.MEASUREMENT) ** 2,
        "share_sampling_pct": lambda: 100 * fit.share(Source.SAMPLING),
        "share_analysis_pct": lambda: 100 * fit.share(Source.ANALYSIS),
        "mean": lambda: fit.mean,
        "n_targets": lambda: len(fit.study),
        "s_total": lambda: fit.total_sd,
        "k": k,
        "dof_least": lambda: min(level.dof for level in fit.levels[1:]),
        "coverage_pct": lambda: 100 * coverage(k(), fit.dof(Source.MEASUREMENT)),
    }


def replicate_figures(fit: Estimates, stat: str | None) -> dict[str, Callable[[], float]]:
    """For the mean of replicate analyses. The keys list 1 to 3, and `stat` may name any number."""
    asked = re.search(r": *([1-9][0-9]{0,5})$", stat or "")
    return {
        f"{key}_measurement:{count}": partial(figure, count)
        for count in sorted({1, 2, 3, int(asked[1]) if asked else 1})
        for key, figure in (("s", fit.sd_of_mean), ("dof", fit.dof_of_mean))
    }


def difference_stats(study: Study) -> list[Stat]:
    def figure(pairs: str, name: str) -> Any:
        return getattr(_paired(study, pairs), name)

    names = {"difference": "difference", "t_difference": "t", "p_difference": "p_value"}
    return [
        Stat(f"{key}_{pairs}", partial(figure, pairs, name))
        for pairs in _PAIRS
        for key, name in names.items()
    ]


def _paired(study: Study, pairs: str) -> PairedTest:
    samples = pairs == "samples"
    return paired_test(study.sample_differences if samples else study.analysis_differences)


def estimates_report(
    method: type[Estimates], study: Study, layout: Results, k: float | str, stat: str | None
) -> Report:
    fit, given_k = method.of(study), coverage_factor(k)
    found = figures(fit, given_k) | replicate_figures(fit, stat)
    stats = {key: Stat(key, value) for key, value in found.items()}

    def line(label: str, key: str) -> Row:
        return [label, *(stats.pop(key.format(source), None) for source in Source)]

    rows: list[Row] = [
        Heading(_TITLES[fit.method]),
        ["Design", Stat("design", str(study.design))],
        ["Targets", stats.pop("n_targets")],
        ["Mean", stats.pop("mean")],
        ["Total SD", stats.pop("s_total")],
        ["Coverage factor k", stats.pop("k")],
        Heading("Source", "Between-target", "Sampling", "Analysis", "Measurement"),
        line("Standard deviation s", "s_{}"),
        line("Lower 95 % limit of s", "s_{}_low"),
        line("Upper 95 % limit of s", "s_{}_high"),
        line("% of total variance", "total_share_{}_pct"),
        line("% of measurement variance", "share_{}_pct"),
        line("Expanded uncertainty U", "U_{}"),
        line("U, % of the mean", "U_{}_pct"),
        line("Uncertainty factor FU", "FU_{}"),
    ]
    if isinstance(fit, Classical):
        rows += _anova_rows(fit)
    return Report(
        rows,
        lambda: [
            *study_notes(study, layout),
            *fit_notes(fit, study, layout),
            *negative_notes(fit),
            *difference_notes(study),
            *coverage_notes(fit, given_k),
        ],
        [*stats.values(), *difference_stats(study)],
    )


def _anova_rows(fit: Classical) -> list[Row]:
    anova = fit.anova
    tested = fit.sources[:-1]

    def line(label: str, key: str, of: Callable[[int], float], sources: tuple[Source, ...]) -> Row:
        stats = {s: Stat(f"{key}_{s}", partial(of, level)) for level, s in enumerate(sources)}
        return [label, *map(stats.get, Source)]

    return [
        Heading("ANOVA table"),
        line("Sum of squares SS", "SS", anova.sums_of_squares.item, fit.sources),
        line("Degrees of freedom df", "df", anova.dof.item, fit.sources),
        line("Mean square MS", "MS", anova.mean_squares.item, fit.sources),
        line("F ratio", "F", anova.f_ratio, tested),
        line("p value", "p", anova.p_value, tested),
    ]


def study_notes(study: Study, layout: Results) -> Iterator[str]:
    yield from layout.notes
    if study.design is Design.UNBALANCED:
        yield "Three results were read as two analyses of one sample, then one of the other."


def difference_notes(study: Study) -> Iterator[str]:
    for pairs, one in _PAIRS.items():
        try:
            test = _paired(study, pairs)
        except NoAnswerError:
            continue
        if test.p_value < _SYSTEMATIC:
            yield (
                f"The first {one} is {'higher' if test.difference > 0 else 'lower'} than the "
                f"second by {abs(test.difference):.3g} on average (paired t test, p = "
                f"{test.p_value:.2g}). That was counted as random scatter: look for a cause."
            )


def coverage_notes(fit: Estimates, k: float | None) -> Iterator[str]:
    if k is None or not fit.sd(Source.MEASUREMENT):
        return
    dof = fit.dof(Source.MEASUREMENT)
    if (covered := coverage(k, dof)) < math.erf(k / 2**0.5) - _COVERAGE_LOST:
        yield (
            f"With {dof:.3g} degrees of freedom, the {fit.method} U at k = {k:g} covers about "
            f'{100 * covered:.0f} %. For 95 %, give "t" as k ({fit.student_k:.2f}).'
        )


def skew_notes(study: Study, screening: Screening) -> Iterator[str]:
    if is_skewed(study, screening):
        yield (
            "Most of these outliers vanish on a logarithmic scale: the data are skewed, or the "
            "scatter grows with the level. The uncertainty factor FU suits such data better than U."
        )


def fit_notes(fit: Estimates, study: Study, layout: Results) -> Iterator[str]:
    if not study.is_complete.all():
        names = layout.names(np.flatnonzero(~study.is_complete))
        if fit.study is study:
            yield f"A result is missing from {names}. Classical ANOVA uses the other results."
        else:
            yield f"Left out of the {fit.method} estimates, with a result missing: {names}."
    if len(fit.study) < FEWEST_TARGETS:
        yield (
            f"Only {len(fit.study)} targets: with fewer than {FEWEST_TARGETS} the estimates are "
            "rough. Duplicate more targets."
        )
    yield from _tie_notes(fit)
    try:
        if fit.study.results[fit.study.is_complete].min(initial=np.inf) > 0 and (
            fit.relative_expanded(Source.MEASUREMENT, 1) > _SKEWED
        ):
            yield (
                "The measurement SD is over 20 % of the mean, where results are usually skewed. "
                "Report the uncertainty factor: from x / FU to x × FU."
            )
    except NoAnswerError:
        return


def negative_notes(*fits: Estimates) -> Iterator[str]:
    for source in fits[0].sources:
        if negative := [fit for fit in fits if fit.variance(source) < 0]:
            yield (
                f"The {listed(fit.method for fit in negative)} {_NAMES[source]} variance is "
                f"negative ({', '.join(f'{fit.variance(source):.3g}' for fit in negative)}) and "
                "was set to zero: it is too small to see beside the scatter below it."
            )


def _tie_notes(fit: Estimates) -> Iterator[str]:
    for source, level in zip(fit.sources, fit.levels, strict=True):
        if level.variance > 0:
            continue
        what = {Source.BETWEEN: "target means", Source.ANALYSIS: "duplicate analyses"}
        note = f"All {what.get(source, 'duplicate samples')} are tied."
        if level.collapsed:
            note = (
                f"Most {what.get(source, 'duplicate samples')} are tied, so the robust "
                f"{_NAMES[source]} SD can only be 0. "
                f"The classical SD is {Classical(fit.study).sd(source):.3g}."
            )
        if step := rounding_step(fit.study.results):
            note += f" Rounding to {step:g} alone gives step/√12 = {step / 12**0.5:.3g}."
        yield note
