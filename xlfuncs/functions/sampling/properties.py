"""A material given as a table of names and values."""

from core.errors import InputError
from core.names import listed
from core.sampling.material import KnownConstant, Material, Properties, size_range_factor
from xlfuncs.cells.grid import Grid
from xlfuncs.reading.pairs import read_pairs
from xlfuncs.reading.percentages import require_one_scale
from xlfuncs.reading.tables import Column, Percent, Table
from xlfuncs.units.spelling import require_one_unit

_CONCENTRATIONS = ("a_lot", "alpha")
_DENSITIES = ("density_analyte", "density_matrix")
_PROPERTIES = Table(
    (
        Column("a_lot", ("a_lot",), both=("content", "target"), percent=Percent.ANY),
        Column("alpha", ("alpha",), both=("content", "particle"), percent=Percent.ANY),
        Column("density_analyte", ("density_analyte",), both=("density", "particle"), unit="g/cm³"),
        Column("density_matrix", ("density_matrix",), both=("density", "matrix"), unit="g/cm³"),
        Column("f", ("shape_factor",)),
        Column("g", ("size_range_factor",)),
        Column("size_ratio"),
        Column("liberation_mm", ("liberation_size",), unit="mm"),
        Column("C", ("sampling_constant",), unit="g/cm³"),
    ),
    order=(),
)


def read_properties(grid: Grid) -> Material:
    entries = read_pairs(grid, _PROPERTIES)
    given = {name: entry.value for name, entry in entries.items()}
    if "C" in given:
        constant = given.pop("C")
        if given:
            raise InputError(
                f"{grid.name} has both C and {listed(given)}. C stands for all the properties: "
                "clear either it or them."
            )
        return KnownConstant(constant)
    if missing := [name for name in (*_CONCENTRATIONS, *_DENSITIES) if name not in given]:
        raise InputError(
            f"{grid.name} has no value for {listed(missing)}. Give names in the first column and "
            "values in the second, or give the sampling constant C alone."
        )
    # Beside "ppm", a number with no unit is more likely in %.
    units = [entries[name].unit.partition(" ")[0] for name in _CONCENTRATIONS]
    require_one_unit(grid.name, [unit or "%" * ("ppm" in units) for unit in units])
    require_one_scale({name: entries[name].percent for name in _CONCENTRATIONS})
    if "size_ratio" in given:
        if "g" in given:
            raise InputError(f"{grid.name} has both g and size_ratio, which sets g. Clear one.")
        given["g"] = size_range_factor(given.pop("size_ratio"))
    return Properties(**given)
