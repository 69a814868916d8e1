"""A chain of crushing and dividing stages."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from core.errors import NoAnswerError
from core.names import listed
from core.sampling.chain import MOST_STAGES, Chain, Stage, work_out
from core.sampling.material import KnownConstant, Material
from xlfuncs.cells.declaration import Example, worksheet_function
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.parameters import Each, EachOrUnlimited
from xlfuncs.cells.results import Heading, Report, Result, Row, Stat
from xlfuncs.functions.sampling.columns import NAME
from xlfuncs.functions.sampling.material import FERTILISER, read_material
from xlfuncs.reading.named import read_records
from xlfuncs.reading.records import Records
from xlfuncs.reading.tables import Column, Percent, Table

_AMOUNT = partial(Column, may_hide=True, percent=Percent.NEVER)
_TABLE = Table(
    (
        NAME,
        _AMOUNT("sample_g", ("mass", "sample"), ("mass_g",), unit="g"),
        _AMOUNT("size_mm", ("particle_size", "size"), ("d_mm",), unit="mm"),
        Column("g", ("size_range_factor",), percent=Percent.ANY),
    ),
    order=("sample_g", "size_mm", "g"),
    most_rows=MOST_STAGES,
)
_SKEWED_RSD = 0.2


@worksheet_function(
    Example(
        {
            "material": FERTILISER,
            "lot_g": 5000,
            "stages": [
                ["sample_g", "size_mm", "g"],
                [500, None, 0.25],
                [50, None, 0.25],
                [1, None, 0.25],
            ],
            "analysis_rsd": 0.01,
            "target_rsd": 0.04,
        },
        shows=0.497,
    )
)
def GY_CHAIN(
    material: Each | Grid,
    lot_g: EachOrUnlimited | None,
    stages: Grid,
    stat: str | None = None,
    analysis_rsd: Each = 0.0,
    target_rsd: Each | None = None,
    segregation: Each = 0.0,
    determinations: int = 1,
) -> Result:
    """The error of a chain of crushing and dividing stages, and its weakest stage. Blank masses
    (g) or sizes (mm) are solved for, so that the chain meets a total relative standard deviation.

    `stages` has a row for each stage, first stage first: `sample_g`, `size_mm` and, where crushing
    changes it, `g`. A column of names may come first. Each stage's sample is the next one's lot.
    `GY_FE` describes `material`.

    Stages with a blank share equally the variance that the target leaves. A solved size is never
    coarser than the stage before, and a solved mass is never less than the next stage takes.

    Keys: `rsd_total`, `rsd_sampling`, `rsd_analysis`, `share_sampling_pct`, `share_analysis_pct`,
    `weakest` (a stage's number), `meets_target` ("Yes" or "No", with a target); and for stage
    1, 2, …: `sample_g_1`, `size_mm_1`, `rsd_1`, `share_1_pct` (of the total variance).

    Args:
        material: The sampling constant C in g/cm³, or two columns of names and values: a_lot,
            alpha, density_analyte, density_matrix (g/cm³), and optionally f, g, liberation_mm.
        lot_g: Mass in g that the first stage samples. Blank for a far heavier lot.
        stages: A row for each stage: sample mass in g, particle size in mm, and optionally the
            size-range factor g. Leave a mass or a size blank to solve for it.
        stat: One value to return, such as rsd_total, weakest, size_mm_1 or sample_g_1.
        analysis_rsd: Relative standard deviation of one analysis, as a fraction: 0.01 or 1%.
        target_rsd: The total relative standard deviation to meet, as a fraction: 0.04 or 4%.
        segregation: Allowance for grouping and segregation, as a multiple of the fundamental
            variance that is added to it. Default 0; 2 is a cautious allowance.
        determinations: How many test portions are analysed and averaged, each of the last
            stage's mass. Default 1.
    """
    known = read_material(material)
    records = read_records(stages, _TABLE)
    asked = list(_stages(records, known))
    chain = work_out(
        asked,
        lot_g,
        analysis_rsd=analysis_rsd,
        target_rsd=target_rsd,
        segregation=segregation,
        determinations=determinations,
    )
    notes = [*records.notes, *_notes(chain, known, segregation, determinations)]
    return Report(_rows(chain, asked, records.labels("Stage")), notes).select(stat)


def _stages(records: Records, material: Material) -> Iterator[Stage]:
    columns = map(records.optional, _TABLE.order)
    for i, (mass, size, g) in enumerate(zip(*columns, strict=True)):
        with records.in_row(i):
            stage = Stage(mass, size, material if g is None else material.with_g(g))
        yield stage


def _rows(chain: Chain, asked: list[Stage], names: list[str]) -> list[Row]:
    def share(key: str, variance: float) -> Stat:
        def percent() -> float:
            if not chain.variance:
                raise NoAnswerError("The total variance is 0, so it has no shares.")
            return 100 * variance / chain.variance

        return Stat(f"share_{key}_pct", percent)

    def part(label: str, key: str, variance: float) -> Row:
        return [label, None, None, Stat(f"rsd_{key}", math.sqrt(variance)), share(key, variance)]

    rows: list[Row] = [
        Heading("Chain", "", "", "RSD", "Variance, %"),
        ["Total", None, None, Stat("rsd_total", math.sqrt(chain.variance))],
        part("Sampling", "sampling", chain.sampling_variance),
        part("Analysis", "analysis", chain.analysis_variance),
        ["Weakest stage", Stat("weakest", chain.weakest[0])],
    ]
    if chain.target_rsd is not None:
        rows.append(
            ["Meets the target", Stat("meets_target", "Yes" if chain.meets_target else "No")]
        )
    rows.append(Heading("Stage", "Sample, g", "Size, mm", "RSD", "Variance, %", "Solved for"))
    for i, (name, stage, step) in enumerate(zip(names, asked, chain.steps, strict=True), 1):
        rows.append(
            [
                name,
                Stat(f"sample_g_{i}", step.sample_g),
                Stat(f"size_mm_{i}", step.size_mm),
                Stat(f"rsd_{i}", math.sqrt(step.variance)),
                share(str(i), step.variance),
                "mass" if stage.sample_g is None else "size" if stage.size_mm is None else None,
            ]
        )
    return rows


def _notes(
    chain: Chain, material: Material, segregation: float, determinations: int
) -> Iterator[str]:
    steps = chain.steps
    if len(chain.weakest) > 1:
        yield f"Stages {listed(chain.weakest)} contribute equally."
    if chain.analysis_variance > max(step.variance for step in steps):
        yield "The analysis contributes more than any stage."
    if held := [i for i, step in enumerate(steps, 1) if step.held]:
        yield (
            f"Stage {listed(held)} needs less than its share: no further crushing, or no more "
            "mass than the next stage takes."
        )
    if grown := [i for i, (a, b) in enumerate(pairwise(steps), 2) if b.size_mm > a.size_mm]:
        yield f"Stage {listed(grown)} is coarser than the stage before it. Check the sizes."
    if skewed := [i for i, step in enumerate(steps, 1) if step.variance > _SKEWED_RSD**2]:
        yield (
            f"Stage {listed(skewed)} is above 20 %: such a sample holds few grains of the analyte, "
            "and its results are skewed. Check that masses are in g and sizes in mm."
        )
    if isinstance(material, KnownConstant) and len({step.size_mm for step in steps}) > 1:
        yield "One C was used at every size, although crushing raises C until liberation."
    if segregation:
        yield f"Each stage's variance is multiplied by {1 + segregation:g} for segregation."
    if determinations > 1:
        yield f"For the mean of {determinations:,} test portions, each of the last stage's mass."
