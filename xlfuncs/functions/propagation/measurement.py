"""A model with its inputs, as the budget functions read them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import combinations

from core.errors import InputError
from core.propagation.inputs import Inputs
from core.propagation.model import Model, parse
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.results import Stat
from xlfuncs.functions.propagation.read_inputs import InputTable, read_inputs
from xlfuncs.functions.propagation.sensitivities import check_against, summed
from xlfuncs.reading.correlations import read_correlations
from xlfuncs.reading.model import read_model
from xlfuncs.units.sums import check_sums

_parse = lru_cache(maxsize=32)(parse)
_MOST_LISTED_LINES = 10


@dataclass(frozen=True)
class Measurement:
    lines: tuple[str, ...]
    """Empty for a budget with no model."""
    model: Model
    inputs: Inputs
    table: InputTable
    unit: str | None
    notes: list[str]

    def line(self, name: str) -> Model:
        """The model of another line, or of one input, in whatever unit comes of it."""
        if not self.lines:
            raise InputError("r:A:B needs a model with the lines A and B. Enter one.")
        line = _parse(self.lines, self.inputs.names, name)
        if self.unit:
            from xlfuncs.units.conversion import converted

            return converted(line, self.table.units, self.inputs.values, None)[0]
        check_sums(line, tuple(self.table.units.items()), frozenset(), self.inputs.values)
        return line

    def correlation_keys(
        self, stat: str | None, correlation: Callable[[Model, Model], float], suffix: str = ""
    ) -> list[Stat]:
        """The key r:A:B that `stat` asks for, or those that "keys" lists."""
        if not stat:
            return []
        parts = [part.strip() for part in stat.split(":")]
        if len(parts) >= 3 and parts[0].casefold() == "r":
            pairs = [(parts[1], parts[2])]
        elif parts[0].casefold() == "keys":
            pairs = list(combinations(self.model.lines[-_MOST_LISTED_LINES:], 2))
        else:
            return []

        def of(first: str, second: str) -> float:
            return correlation(self.line(first), self.line(second))

        return [Stat(f"r:{a}:{b}{suffix}", partial(of, a, b)) for a, b in pairs]


def read_measurement(
    model: Grid | None,
    inputs: Grid,
    correlations: Grid | None = None,
    output: str | None = None,
    unit: str | None = None,
) -> Measurement:
    lines = () if model is None else read_model(model)
    return measurement_of(
        lines, read_inputs(inputs, modelled=bool(lines)), correlations, output, unit
    )


def measurement_of(
    lines: tuple[str, ...],
    table: InputTable,
    correlations: Grid | None,
    output: str | None,
    unit: str | None,
) -> Measurement:
    inputs, notes = Inputs(table.quantities), table.notes
    if correlations is not None:
        inputs = Inputs(table.quantities, *read_correlations(correlations, inputs.names))
    if lines:
        model, units = _parse(lines, inputs.names, output or ""), table.units
    elif output:
        raise InputError("output names a line of the model, but model is blank. Clear output.")
    else:
        model, units = summed(table, unit)
    as_typed = model
    if unit:
        from xlfuncs.units.conversion import converted  # most budgets start without it

        model, said = converted(model, units, inputs.values, unit)
        notes = [*notes, *said]
    elif units:
        scaled = frozenset(() if lines else table.sensitivities)
        check_sums(model, tuple(units.items()), scaled, inputs.values if lines else None)
    if lines and table.sensitivities:
        # A column of sensitivities is for the last line.
        last = _parse(lines, inputs.names, "")
        if last.name == as_typed.name:
            check_against(model, inputs, table.sensitivities)
        elif not unit:
            check_against(last, inputs, table.sensitivities)
    return Measurement(lines, model, inputs, table, unit, notes)
