"""The table of inputs as the reader knows it, and what its looser headings stand for."""

from functools import partial

from core.errors import InputError
from core.names import quoted
from core.propagation.inputs import MOST_INPUTS
from core.propagation.model import is_name
from xlfuncs.cells.values import Cell
from xlfuncs.headings.budgets import FORMS, LAST_RESORT, STATED, is_worked_out, meaning_of
from xlfuncs.headings.distributions import distribution_in
from xlfuncs.headings.words import Heading, Meaning
from xlfuncs.reading.frame import is_word, lenient
from xlfuncs.reading.matching import is_prose
from xlfuncs.reading.tables import DASHES, Column, Meanings, Percent, Table

ORDER = ("name", "value", "u", "distribution", "dof")
HEAD_IT = "u (standard), U (expanded, with a column k), half_width, u_rel or u_pct."


def _table(*, modelled: bool) -> Table:
    """A model gives the sensitivities, so there that column is only checked, and may hold text."""
    adding = () if modelled else ("included",)
    return Table(
        (
            Column("name", text=True, required=True),
            *(Column(name, percent=Percent.ANY) for name in ("value", *FORMS, "lower", "upper")),
            *(Column(name, percent=Percent.NEVER) for name in ("k", "divisor")),
            *(Column(name, percent=Percent.ANY) for name in ("confidence", "shape")),
            Column("dof", unlimited=True, percent=Percent.NEVER),
            Column("sensitivity", text=modelled, may_hide=not modelled, percent=Percent.ANY),
        ),
        ORDER,
        most_rows=MOST_INPUTS,
        ignored=("identifier", "contribution", "variance"),
        never_ignored=("unit", "relative", "absolute", "sensitivity", "expanded", *adding),
        any_unit=("value", *FORMS, "lower", "upper", "sensitivity"),
        is_pooled=not modelled,
        shorthand=DASHES,
        rows=None,
        identify=meaning_of,
        settle=partial(_settled, modelled=modelled),
    )


def _settled(
    meanings: Meanings, headings: dict[int, Heading], cells: dict[int, list[Cell]], modelled: bool
) -> Meanings:
    roles = ((c, m, _role(m, cells[c], modelled)) for c, m in meanings.items())
    found = {c: meaning._replace(column=role) for c, meaning, role in roles if role}
    _settle_figures(found, headings, modelled)
    _settle_names(found, cells, modelled)
    for c in (c for c, meaning in found.items() if meaning.doubtful and meaning.column in FORMS):
        raise InputError(
            f"inputs: the heading {quoted(headings[c].text)} does not seem to mean a plain "
            f"{found[c].column}. Head the column {HEAD_IT}"
        )
    # Contributions and squares follow from the rest, whatever else their headings mention.
    idle = (c for c, said in headings.items() if c not in found and is_worked_out(said.text))
    return found | {c: Meaning(f"worked out {c}") for c in idle if not is_prose(cells[c])}


def _role(meaning: Meaning, cells: list[Cell], modelled: bool) -> str | None:
    """A column with a loose heading, such as Type, Shape or Max, is known by what it holds."""
    name = meaning.column
    words = [cell for cell in cells if isinstance(cell, str) and is_word(cell)]
    all_words = bool(cells) and len(words) == len(cells)
    if name in FORMS and all_words and set(words) <= {"A", "B"}:  # "Uncertainty type"
        return None
    if name == "shape" or (name == "distribution" and meaning.rank):
        if all_words and all(map(distribution_in, words)):
            return "distribution"
        name = "shape" if name == "shape" else ""
    if name in ("shape", "confidence", "lower", "upper") or meaning.rank == LAST_RESORT:
        holds_numbers = any(lenient(cell) == lenient(cell) for cell in cells)
        name = name if holds_numbers or not cells else ""
    # Beside a model, a factor is checked against it. With none, it might as well be a divisor.
    if name == "multiplier":
        return "sensitivity" if modelled else None
    return None if name == "sensitivity" and meaning.rank and modelled else name


def _of(found: Meanings, *names: str) -> list[int]:
    return [c for c, meaning in found.items() if meaning.column in names]


def _settle_figures(found: Meanings, headings: dict[int, Heading], modelled: bool) -> None:
    """Columns such as "Value ±", "Uncertainty" and "Tolerance", which do not say what they hold."""
    values = _of(found, "value")
    signed = [c for c in values if "±" in headings[c].text or "+/-" in headings[c].text]
    for c in signed if len(signed) < len(values) or not modelled else ():
        found[c] = found[c]._replace(column="uncertainty", rank=2)
    divided = _of(found, "k", "divisor", "confidence")
    for form in STATED:
        columns = _of(found, form)
        # With no divisor it is a half-width only if the ± says so and no other column serves.
        alone = not modelled and columns == _of(found, *FORMS)
        said = (c in signed or found[c].k or (alone and "±" in headings[c].text) for c in columns)
        if _of(found, form.replace("uncertainty", "U")) or not (divided or any(said)):
            for c in columns:
                del found[c]
    stated = {found[c].column for c in _of(found, *FORMS)} - {"half_width"}
    unused = [] if _of(found, "lower") and _of(found, "upper") else _of(found, "lower", "upper")
    if stated and not (divided and all(form[0] == "u" and form not in STATED for form in stated)):
        unused += [c for c in _of(found, "half_width") if found[c].rank == LAST_RESORT]
    for c in unused:
        del found[c]


def _settle_names(found: Meanings, cells: dict[int, list[Cell]], modelled: bool) -> None:
    """The model must spell the names too, so a wrong choice here cannot pass unseen."""
    most = max(map(len, cells.values()))

    def rank(c: int) -> tuple[bool, bool, int, bool]:
        fit = all(isinstance(cell, str) and (is_name(cell) or not modelled) for cell in cells[c])
        return not cells[c], not modelled and len(cells[c]) < most, found[c].rank, not fit

    first, *others = sorted(_of(found, "name"), key=rank) or [-1]
    if not cells.get(first) and not modelled and (described := _of(found, "description")):
        left = next(c for c in cells if cells[c])
        if left in found or not all(isinstance(cell, str) for cell in cells[left]):
            found[described[0]] = Meaning("name")
    is_described = any(not found[c].rank for c in _of(found, "description"))
    found |= dict.fromkeys(others, Meaning("description", 2 * is_described))
    for c in (c for c in (first, *others) if cells.get(c) == []):
        del found[c]


WITH_MODEL = _table(modelled=True)
WITHOUT_MODEL = _table(modelled=False)
