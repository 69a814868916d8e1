"""Comparing laboratories, or other sources of results, before their data are pooled."""

from collections.abc import Iterator

import numpy as np

from core.duplicates.pooling import Pool
from core.duplicates.study import Floats
from core.errors import InputError, NoAnswerError
from core.names import listed, quoted
from xlfuncs.cells.declaration import Example, worksheet_function
from xlfuncs.cells.grid import Grid, is_percentage
from xlfuncs.cells.results import NOT_AVAILABLE, Heading, Report, Result, Row, Stat
from xlfuncs.reading.named import read_records
from xlfuncs.reading.percentages import require_one_scale
from xlfuncs.reading.records import Records
from xlfuncs.reading.tables import Column, Percent, Table

_PARTS = ("u_sampling", "u_preparation", "u_analysis")
_TABLE = Table(
    (
        Column("name", ("name", "source", "laboratory"), required=True, text=True),
        Column("u", ("standard_uncertainty", "sd"), ("u_measurement", "s_measurement", "s")),
        *(Column(part, (part,)) for part in _PARTS),
        Column("dof", ("dof",), ("dof_measurement", "dof_least"), percent=Percent.NEVER),
        Column("value", ("result",), ("common material",)),
    ),
    order=("name", "u", "dof", "value"),
    never_ignored=("relative", "absolute", "coverage_factor", "expanded"),
    is_pooled=True,
    same_unit=("u", *_PARTS, "value"),
)
_EXAMPLE = [["Source", "u", "dof"], ["Lab A", 0.2, 16], ["Lab B", 0.25, 16], ["Lab C", 0.8, 16]]


# 1/u² is 25, 16 and 1.5625, so the first weight is 25 / 42.5625.
@worksheet_function(Example({"sources": _EXAMPLE, "target_u": 0.4}, shows=0.5874))
def COMPARE_SOURCES(
    sources: Grid, target_u: float, stat: str | None = None, alpha: float = 0.05
) -> Result:
    """Whether results from several laboratories are precise enough, and alike enough, to feed one
    model: each against a target uncertainty, with a homogeneity test and weights.

    `sources` has a row for each source. With no header the columns are name, u, [dof], [value].
    With a header, `u_sampling`, `u_analysis` and [`u_preparation`] may stand in place of `u`.

    - `dof` is the degrees of freedom of u, taken as exact: n − 1 of replicates, or `dof_least` of a
      duplicate study. It allows Bartlett's test of equal precision, and an upper limit for u.
    - `value` is the source's result for a material that all have measured. It allows a test for
      bias, which duplicates cannot show. The test allows for `dof`. A source that fails it is left
      out of the consensus; one that is only too uncertain stays in, with its small weight. Unless
      most of the sources agree, there is no consensus.

    | `stat` | Meaning |
    |---|---|
    | `u:NAME`, `u_high:NAME` | u, and its one-sided upper limit at 1 − alpha |
    | `precise:NAME` | Yes; No; or Not proven, if u meets the target but its upper limit does not |
    | `alike:NAME`, `agrees:NAME` | whether it is like the rest in precision, and in value |
    | `weight:NAME` | 1/u² as a share of the sum over all sources |
    | `verdict:NAME` | Use, Use with weight, Too uncertain, or Check bias |
    | `bartlett`, `p_precision`, `u_pooled` | the homogeneity test, and the pooled u |
    | `chi_square`, `p_agreement` | the test for bias |
    | `consensus` | the weighted mean of the values that agree |
    | `n_sources`, `n_usable`, `conclusion` | the answer for the whole set |

    Args:
        sources: A row for each source: name, standard uncertainty u of one result, and optionally
            its degrees of freedom and the source's value for a common material.
        target_u: The largest standard uncertainty that the model can accept.
        stat: One figure, such as "p_precision" or "weight:Lab A". Blank gives the table.
        alpha: Significance level of the tests. The default is 0.05.
    """
    records = read_records(sources, _TABLE)
    given = (name for name in _TABLE.same_unit if np.nan_to_num(records.numbers(name)).any())
    marked = {name: bool(records.percentages(name).any()) for name in given}
    require_one_scale(marked | {"target_u": is_percentage(target_u)})
    names = _names(records)
    dof = records.numbers("dof")
    if len(bad := np.flatnonzero((dof < 1) | (dof > 1e9))):
        raise InputError(f"{records.where(bad[0])}: dof must be from 1 to 1E+9, or blank.")
    pool = Pool(_uncertainties(records), dof, records.numbers("value"), target_u, alpha)
    verdicts = _verdicts(pool)
    usable = sum(verdict.startswith("Use") for verdict in verdicts)

    def conclusion() -> str:
        if unfit := [n for n, v in zip(names, verdicts, strict=True) if not v.startswith("Use")]:
            return f"Do not pool these sources as they are: look into {listed(unfit)}."
        if pool.unlike_in_precision.any():
            return "All sources meet the target, but they differ in precision: pool with weights."
        if np.isnan(dof).any():
            return "All sources meet the target. Without each dof they are not shown to be alike."
        return "All sources meet the target, and no difference between them was found."

    def notes() -> Iterator[str]:
        yield conclusion()
        yield from records.notes
        for what, given in (("dof", dof), ("value", pool.values)):
            lacking = [names[index] for index in np.flatnonzero(np.isnan(given))]
            if 0 < len(lacking) < len(names) - 1:
                yield f"Left out of a test, with no {what}: {listed(lacking)}."
        if biased := [names[index] for index in np.flatnonzero(pool.unlike_in_value)]:
            yield f"Left out of the consensus value, for bias: {listed(biased)}."

    rows: list[Row] = [
        Heading("Comparison of sources"),
        ["Target u", Stat("target_u", target_u)],
        ["Significance level", Stat("alpha", alpha)],
        ["Sources", Stat("n_sources", len(names))],
        ["Usable", Stat("n_usable", usable)],
        ["Pooled u", Stat("u_pooled", pool.pooled_u)],
        ["Consensus value", Stat("consensus", pool.consensus)],
        Heading("Homogeneity", "χ²", "p value"),
        [
            "Precision (Bartlett)",
            Stat("bartlett", lambda: pool.bartlett().statistic),
            Stat("p_precision", lambda: pool.bartlett().p_value),
        ],
        [
            "Values",
            Stat("chi_square", lambda: pool.agreement().statistic),
            Stat("p_agreement", lambda: pool.agreement().p_value),
        ],
        Heading("Source", "u", "Upper limit", "Weight", "Precise", "Alike", "Agrees", "Verdict"),
        *(_source_row(pool, i, name, verdicts[i]) for i, name in enumerate(names)),
    ]
    return Report(rows, notes, [Stat("conclusion", conclusion)]).select(stat)


def _names(records: Records) -> list[str]:
    names, seen = records.texts("name"), set()
    for index, name in enumerate(names):
        if not name or name in seen:
            problem = f"{quoted(name)} is listed twice" if name else "the name is blank"
            raise InputError(f"{records.where(index)}: {problem}. Give each source its own name.")
        seen.add(name)
    return names


def _uncertainties(records: Records) -> Floats:
    whole = records.numbers("u")
    parts = np.array([records.numbers(part) for part in _PARTS])
    has_parts = ~np.isnan(parts[[0, -1]]).any(axis=0)
    u = np.where(has_parts, np.hypot.reduce(np.nan_to_num(parts)), whole)
    for wrong, cure in (
        (np.isnan(u), "give the standard uncertainty u, or both u_sampling and u_analysis"),
        (~np.isnan(whole) & ~np.isnan(parts).all(axis=0), "give u or its parts, not both"),
        ((u <= 0) | (parts < 0).any(axis=0), "u must be above 0, and no part of it negative"),
    ):
        if wrong.any():
            raise InputError(f"{records.where(int(wrong.argmax()))}: {cure}.")
    return u


def _verdicts(pool: Pool) -> list[str]:
    found = [~pool.meets_target, pool.unlike_in_value, pool.unlike_in_precision]
    return list(
        np.select(found, ["Too uncertain", "Check bias", "Use with weight"], "Use").tolist()
    )


def _source_row(pool: Pool, index: int, name: str, verdict: str) -> Row:
    def upper_limit() -> float:
        if np.isnan(pool.dof[index]):
            raise NoAnswerError("A source with no dof has no upper limit: its u is taken as exact.")
        return float(pool.upper_limits[index])

    def is_like(unlike: bool, given: Floats) -> str:
        if np.isnan(given[index]) or (~np.isnan(given)).sum() < 2:
            return NOT_AVAILABLE
        return "No" if unlike else "Yes"

    precise = "Not proven" if pool.upper_limits[index] > pool.target_u else "Yes"
    return [
        name,
        Stat(f"u:{name}", pool.u[index]),
        Stat(f"u_high:{name}", upper_limit),
        Stat(f"weight:{name}", pool.weights[index]),
        Stat(f"precise:{name}", precise if pool.meets_target[index] else "No"),
        Stat(f"alike:{name}", is_like(pool.unlike_in_precision[index], pool.dof)),
        Stat(f"agrees:{name}", is_like(pool.unlike_in_value[index], pool.values)),
        Stat(f"verdict:{name}", verdict),
    ]
