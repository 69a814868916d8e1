"""Clean tables for every argument that takes one, drawn at random.

To cover a new function, add a `Subject` to SUBJECTS for each of its tables. Its `shape` says which
dresses of dresses.py it is given.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from xlfuncs.functions.sampling.material import FERTILISER

SERIES, JUDGED, STUDY, GROUPS, RECORDS, PAIRS, BESIDE = (
    "series",  # one column of results
    "judged",  # the same, judged against limits
    "study",  # S1A1, S1A2, S2A1, S2A2
    "groups",  # a row of replicates for each group
    "records",  # named columns, with the rows' names first
    "pairs",  # names and values
    "beside",  # one column that lines up with another argument
)


@dataclass
class Clean:
    rows: list[list]
    """Numbers only, but for the names of records and pairs."""
    arguments: dict = field(default_factory=dict)
    """The function's other arguments."""
    meanings: tuple[str, ...] = ()
    """Of records and pairs: for each column or row, its entry in headings.toml or its symbol."""


@dataclass(frozen=True)
class Subject:
    function: str
    argument: str
    shape: str
    draw: Callable[[np.random.Generator], Clean]
    keys: tuple[str | None, ...]
    """What is compared. None stands for the answer of a function that has no keys."""
    long: bool = False
    """It takes a row for each result too."""

    def __str__(self):
        return f"{self.function}-{self.argument}"


def measured(rng, shape, sds):
    """Results as a laboratory reports them: any level, 2 to 4 digits of spread, some outliers.

    `sds` are relative to the spread, one for each axis of `shape`.
    """
    level = 10 ** rng.uniform(-1, 3.5)
    spread = level * 10 ** rng.uniform(-2.3, -0.7)
    x = np.full(shape, level)
    for axis, sd in enumerate(sds):
        x = x + spread * sd * rng.normal(size=shape[: axis + 1] + (1,) * (len(shape) - axis - 1))
    if rng.random() < 0.2:
        x[rng.integers(shape[0])] += spread * rng.uniform(4, 12)
    digits = int(np.ceil(-np.log10(spread * min(sds[-1], 1)))) + int(rng.integers(0, 2))
    return np.abs(x).round(digits).reshape(shape[0], -1).tolist()


def series(rng, least=4, most=30):
    count, kind = int(rng.integers(least, most)), rng.random()
    if kind < 0.15:  # skewed, and reported to two digits
        return [[float(f"{x:.2g}")] for x in rng.lognormal(1, 0.8, count)]
    if kind < 0.25:  # counted
        return (1.0 + rng.poisson(rng.choice([4, 40]), (count, 1))).tolist()
    return measured(rng, (count,), [1])


def study(rng):
    sampling = rng.choice([0, 0.1, 0.3, 0.6])
    shape = (int(rng.integers(4, 25)), 2, 2)
    return Clean(measured(rng, shape, [rng.choice([0.3, 1, 1, 2]), sampling, 0.15]))


def groups(rng, replicates=None):
    shape = (int(rng.integers(4, 16)), replicates or int(rng.integers(2, 6)))
    return Clean(measured(rng, shape, [rng.choice([0.2, 1, 1]), 0.3]))


def charted(rng):
    rows = groups(rng, 2).rows
    return Clean(rows, {"u": float(np.abs(np.diff(rows)).mean()) or 1.0})


def nested(rng):
    rows = groups(rng).rows
    return Clean(rows, {"labels": [[f"Day {i + 1}"] for i in range(len(rows))]})


def judged(**others):
    def draw(rng):
        rows = series(rng)
        spread = float(np.std(rows)) / 3 or 0.01
        given = {name: spread * factor for name, factor in others.items()}
        return Clean(rows, {"upper": float(np.quantile(rows, 0.7)), **given})

    return draw


def readings(least=4, most=30, **arguments):
    return lambda rng: Clean(series(rng, least, most), arguments)


def masses(results, least, most, **arguments):
    def draw(rng):
        rows = series(rng, least, most)
        weights = rng.normal(50, 3, (len(rows), 1)).round(1).tolist()
        return Clean(weights, {results: rows, **arguments})

    return draw


def records(rng, word, least, most, *columns):
    count = int(rng.integers(least, most + 1))
    return [[f"{word} {i + 1}", *(column(i) for column in columns)] for i in range(count)]


def sources(rng):
    rows = records(
        rng, "Lab", 3, 9,
        lambda _: round(rng.uniform(0.1, 0.6), 2),
        lambda _: int(rng.integers(6, 30)),
        lambda _: round(rng.normal(95, 0.4), 1),
    )  # fmt: skip
    return Clean(rows, {"target_u": 0.5}, ("laboratory", "standard_uncertainty", "dof", "result"))


def strata(rng):
    size, sd = lambda _: 50 * int(rng.integers(1, 20)), lambda _: round(rng.uniform(0.5, 9), 1)
    return Clean(records(rng, "Zone", 2, 8, size, sd), {"n_samples": 40}, ("stage", "size", "sd"))


def levels(rng):
    rows = records(
        rng, "Step", 2, 3,
        lambda _: 100 * int(rng.integers(1, 9)),
        lambda _: round(rng.uniform(1, 6), 1),
        lambda _: 5 * int(rng.integers(1, 12)),
    )  # fmt: skip
    return Clean(rows, {"target_sd": 2}, ("stage", "size", "sd", "cost"))


def stages(rng):
    mass, size = lambda i: int(rng.integers(2, 9)) * 10 ** (3 - i), lambda i: 8 / 2**i
    arguments = {"material": FERTILISER, "lot_g": 50_000}
    return Clean(
        records(rng, "Cut", 2, 4, mass, size), arguments, ("stage", "mass", "particle_size")
    )


def specification(rng):
    rows = records(
        rng, "Metal", 2, 9,
        lambda _: "mg/kg",
        lambda _: int(rng.integers(1, 9)),
        lambda _: int(rng.integers(20, 90)),
        lambda _: "ICP",
        lambda _: round(rng.uniform(0.5, 3), 2),
    )  # fmt: skip
    meanings = ("parameter", "unit", "lower", "upper", "method", "reproducibility")
    return Clean(rows, {"parameter": "Metal 2"}, meanings)


def material(**arguments):
    def draw(rng):
        names = ("a_lot", "alpha", "density_analyte", "density_matrix", "f", "liberation_mm")
        lows = np.array([0.01, 10, 2, 1.2, 0.2, 0.1])
        values = (lows * rng.uniform(1, 3, len(lows))).round(3).tolist()
        meanings = (*names[:4], "shape_factor", "liberation_size")
        return Clean([list(pair) for pair in zip(names, values, strict=True)], arguments, meanings)

    return draw


def calibration(argument, first="standards", **arguments):
    def draw(rng):
        levels = [[0, 2, 4, 6, 8, 10], [1, 2, 5, 10, 20, 50, 100], [0.5, 1, 2, 3, 5]]
        x = np.array(levels[rng.integers(3)], float)[:, None]
        slope = 10 ** rng.uniform(-1, 3)
        y = slope * (x + x.max() * (0.3 + 0.01 * rng.normal(size=x.shape)))
        given = {first: x.tolist(), "responses": y.round(4).tolist(), **arguments}
        given |= {"weights": (y / 50).round(5).tolist()} if "weights" in arguments else {}
        given |= (
            {"u_standards": (x / 90 + 0.01).round(4).tolist()} if "u_standards" in given else {}
        )
        if "sample" in arguments:
            given["sample"] = (y.mean() + y.max() * rng.normal(0, 0.007, (6, 1))).round(4).tolist()
        return Clean(given.pop(argument), given)

    return draw


ROUNDS = [["bias_pct", "u_ref_pct"], [2.5, 1.1], [-1.5, 0.9]]


def rounds(rng):
    rows = records(
        rng, "Round", 3, 9,
        lambda _: round(rng.normal(100, 4), 1),
        lambda _: round(rng.normal(100, 4), 1),
        lambda _: round(rng.uniform(0.5, 3), 2),
    )  # fmt: skip
    return Clean(rows, {"control": 0.02}, ("name", "result", "assigned", "u_ref_pct"))


def control(rng):
    return Clean(measured(rng, (int(rng.integers(8, 30)),), [1]), {"bias": ROUNDS})


def repeats(rng):
    return Clean(groups(rng, 2).rows, {"control": 0.02, "bias": ROUNDS})


ANOVA = ("n_targets", "mean", "s_analysis", "s_measurement")
CHAIN = {"lot_g": 5000, "stages": [[500, 4], [50, 1]]}

SUBJECTS = [
    *(
        Subject(name, "data", STUDY, study, ANOVA, long=True)
        for name in ("CLASSICAL_ANOVA", "ROBUST_ANOVA", "RANGE_STATS")
    ),
    Subject("COMPARE_ANOVA", "data", STUDY, study, ("s_analysis:range", "mean:classical"), True),
    Subject("DUPLICATE_OUTLIERS", "data", STUDY, study, ("n_targets", "n_analysis"), True),
    Subject("COCHRAN_TEST", "groups", GROUPS, groups, ("n_groups", "C"), long=True),
    Subject("RANGE_CHART", "pairs", GROUPS, charted, ("n_pairs", "u_observed"), long=True),
    Subject("NESTED_ANOVA", "values", GROUPS, nested, ("n", "s_total", "s_within")),
    Subject("GRUBBS_TEST", "values", SERIES, readings(), ("n", "mean", "s")),
    Subject("TYPE_A", "readings", SERIES, readings(), ("n", "mean", "u")),
    Subject("VARIOGRAM", "values", SERIES, readings(12, 60), ("n", "V:1")),
    Subject("VARIOGRAM_PLAN", "values", SERIES, readings(12, 60), ("n", "mean")),
    Subject("GY_CALIBRATE", "results", SERIES, readings(sample_g=50), ("n", "rsd_total")),
    Subject("VARIOGRAM", "masses", BESIDE, masses("values", 12, 60), ("weighted_mean",)),
    Subject("VARIOGRAM_PLAN", "masses", BESIDE, masses("values", 12, 60), ("weighted_mean",)),
    Subject("GY_CALIBRATE", "sample_g", BESIDE, masses("results", 4, 30), ("mean",)),
    Subject("CONFORMITY", "results", JUDGED, judged(guard_band=1), (None, "n", "n_fail")),
    Subject("CONFORMITY_PROBABILITY", "results", JUDGED, judged(u=1), (None,)),
    Subject("COMPARE_RULES", "results", JUDGED, judged(u=1), ("n", "n_fail_simple")),
    Subject(
        "COMPARE_SOURCES", "sources", RECORDS, sources, ("n_sources", "u_pooled", "chi_square")
    ),
    Subject("STRATIFIED_PLAN", "strata", RECORDS, strata, ("sd", "n_1")),
    Subject("NESTED_PLAN", "levels", RECORDS, levels, ("cost", "sd")),
    Subject("GY_CHAIN", "stages", RECORDS, stages, ("rsd_total",)),
    Subject("FUEL_SPEC", "standard", RECORDS, specification, ("spec_lower", "acceptance_upper")),
    *(
        Subject(name, argument, BESIDE, calibration(argument, first), keys)
        for name, first, keys in [
            ("CALIBRATION_LINE", "standards", ("n", "slope")),
            ("STANDARD_ADDITIONS", "added", ("n", "value")),
            ("DETECTION_LIMITS", "standards", ("dof", "LOD")),
        ]
        for argument in (first, "responses")
    ),
    *(
        Subject(
            "CALIBRATION_LINE",
            name,
            BESIDE,
            calibration(name, weights=0, u_standards=0),
            ("u_slope",),
        )
        for name in ("weights", "u_standards")
    ),
    Subject("CALIBRATION_LINE", "sample", SERIES, calibration("sample", sample=0), ("value", "u")),
    Subject("PRECISION_STUDY", "groups", GROUPS, groups, ("n", "s_r", "s_R"), long=True),
    Subject("TOP_DOWN", "control", SERIES, control, ("u_Rw_pct",)),
    Subject("TOP_DOWN", "bias", RECORDS, rounds, ("rms_bias_pct", "u_ref_pct")),
    Subject("TOP_DOWN", "duplicates", GROUPS, repeats, ("u_duplicates_pct",), long=True),
    Subject("GY_FE", "material", PAIRS, material(size_mm=8, sample_g=5000), (None,)),
    Subject("GY_MASS", "material", PAIRS, material(size_mm=8, rsd=0.1), (None,)),
    Subject("GY_SIZE", "material", PAIRS, material(sample_g=500, rsd=0.1), (None,)),
    Subject("GY_CONSTANT", "material", PAIRS, material(size_mm=8), ("C",)),
    Subject("GY_CHAIN", "material", PAIRS, material(**CHAIN), ("rsd_total",)),
]

NOT_TABLES = {
    "a cell for each result": {
        "lower", "upper", "guard_band", "guard_band_upper", "u", "u_upper", "dof",
    },
    "a few settings": {"confidences", "replicates", "multipliers"},
    "text": {"model", "labels"},
}  # fmt: skip
"""Ranges that hold no table, by their arguments' names."""
NOT_READ = {"XLFUNCS_FIT", "CROSSCHECK", "MODEL_OF", "XLFUNCS_PERCENT", "DECIDE_RESULTS"}
"""Functions that pass cells on, or answer for each cell on its own."""
