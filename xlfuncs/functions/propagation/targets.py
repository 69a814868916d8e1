"""How good one input must be."""

from dataclasses import replace

from core.errors import InputError
from core.names import match, quoted, suggestion
from core.propagation.model import canonical
from core.propagation.target import required_u
from xlfuncs.cells.declaration import Example, worksheet_function
from xlfuncs.cells.grid import Grid
from xlfuncs.cells.values import Percentage
from xlfuncs.functions.propagation.budgets import DILUTION
from xlfuncs.functions.propagation.entries import Entry, Figure
from xlfuncs.functions.propagation.input_layout import read_layout
from xlfuncs.functions.propagation.measurement import measurement_of
from xlfuncs.functions.propagation.read_inputs import from_entries
from xlfuncs.reading.model import read_model


@worksheet_function(Example({**DILUTION, "name": "V0", "target_u": 0.01}, shows=0.245))
def REQUIRED_U(
    model: Grid | None,
    inputs: Grid,
    name: str,
    target_u: float,
    correlations: Grid | None = None,
) -> float:
    """The largest standard uncertainty that one input may have, if the result is still to meet a
    target standard uncertainty.

    The ranges are those of KRAGTEN, and that input's own uncertainty may be left blank. The answer
    is in the unit of its value, and holds to first order: check a large one with COMPARE_METHODS.
    If the other inputs already exceed the target, there is none.

    Args:
        model: The formula as text, such as "m / V", or a range of name = formula lines.
            Blank for the sum of the rows, each times its sensitivity.
        inputs: A row for each quantity: name, value, standard uncertainty u.
        name: The input whose u is sought.
        target_u: The standard uncertainty that the result may have, in the result's unit. For a
            target U, divide it by k.
        correlations: Rows of name, name, r, or a square matrix. Blank for none.
    """
    if isinstance(target_u, Percentage):
        raise InputError(
            "target_u is a percentage, which could be relative to the result or not. "
            "Give it as a plain number, in the result's unit."
        )
    lines = () if model is None else read_model(model)
    layout, numbers = read_layout(inputs, modelled=bool(lines))
    names = {canonical(known): known for known in layout.names}
    if (found := match(canonical(name), names)) is None:
        raise InputError(f"name: {quoted(name)} is not an input. {suggestion(name, names)}")
    entries = layout.entries(numbers)
    try:
        table = from_entries(layout, entries, modelled=bool(lines))
    except InputError:  # its own uncertainty may be blank
        entries = [_exact(entry) if entry.name == names[found] else entry for entry in entries]
        table = from_entries(layout, entries, modelled=bool(lines))
    measurement = measurement_of(lines, table, correlations, None, None)
    return required_u(measurement.model, measurement.inputs, names[found], target_u)


def _exact(entry: Entry) -> Entry:
    if entry.figures.keys() - {"value", "sensitivity"}:
        return entry
    kept = {key: x for key, x in entry.numbers.items() if key == "sensitivity"}
    return replace(entry, named=None, figures={**entry.figures, "u": Figure(0.0)}, numbers=kept)
