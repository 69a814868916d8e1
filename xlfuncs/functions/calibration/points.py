"""The points of a calibration: standards, with their responses beside them."""

from dataclasses import dataclass

import numpy as np

from core.errors import InputError
from core.names import quoted
from xlfuncs.cells.grid import Floats, Grid, Mask
from xlfuncs.reading.percentages import require_one_scale
from xlfuncs.reading.series import Series, read_beside, read_responses


@dataclass(frozen=True, eq=False)
class Points:
    standards: Series
    responses: Floats
    """A row for each of the standards' cells, with NaN for a blank."""
    percent: bool
    """The responses are percentages."""
    start: int
    """Of the first response in its range."""
    notes: list[str]

    @property
    def used(self) -> Mask:
        return np.asarray(~np.isnan(self.responses))

    @property
    def x(self) -> Floats:
        return self._for_each_response(self.standards.values)

    @property
    def y(self) -> Floats:
        return self.responses[self.used]

    def _for_each_response(self, figures: Floats) -> Floats:
        return figures[self.used.nonzero()[0]]

    def uncertainties(self, grid: Grid, of: str, are_percent: bool) -> Floats:
        """A standard uncertainty beside each standard, or one for all."""
        given = read_beside(self.standards, grid)
        said = given.heading
        if said.mentions("weight", "variance", "relative") or {"w", "U"} & set(said.words):
            raise InputError(
                f"{grid.name} is headed {quoted(said.text)}, but must hold standard uncertainties "
                f"in the unit of the {of}. A weight w is a u of 1/√w."
            )
        if given.percent != are_percent or ("%" in said.text and not self._in_percent(of)):
            raise InputError(
                f"{grid.name} and {of} are not both percentages, so their scales may differ. Give "
                f"u in the unit of the {of}: for a relative u, multiply it by the {of}."
            )
        u = self._for_each_response(given.values)
        if (blank := np.isnan(u)).any():
            raise InputError(
                f"{grid.name} is blank beside the standard {self.x[blank][0]:g}. Enter its u."
            )
        return u

    def _in_percent(self, of: str) -> bool:
        own = self.standards
        return own.percent or "%" in own.heading.text if of == "standards" else self.percent

    def require_scale(self, name: str, percent: bool) -> None:
        require_one_scale({name: percent, "responses": self.percent})

    def beside(self, figures: Floats) -> list[list[float | None]]:
        """One figure for each response, laid out as their range is from its first row."""
        block = np.full(self.responses.shape, np.nan)
        block[self.used] = figures
        above = np.full((self.start, self.responses.shape[1]), np.nan)
        return [[x if x == x else None for x in row] for row in np.vstack([above, block]).tolist()]


def read_points(standards: Grid, responses: Grid) -> Points:
    x, y = read_responses(standards, responses)
    return Points(x, y.block, y.percent, y.start, y.found.notes * (y.block.shape[1] > 1))
