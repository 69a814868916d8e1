"""xlfuncs run"""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from core.errors import InputError
from core.names import choose, match, quoted, suggestion

if TYPE_CHECKING:
    from xlfuncs.cells.declaration import WorksheetFunction

CONTEXT = {"ignore_unknown_options": True}  # --stat, --k and -5 are the function's arguments

_PLAIN_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_RANGE = re.compile(r"[A-Z]{1,3}\d*|[A-Za-z]{1,3}\d*:[A-Za-z]{1,3}\d*")
_DELIMITERS = {",": ",", ";": ";", "|": "|", "tab": "\t", "\t": "\t", "space": " "}


def run(
    function: Annotated[str, typer.Argument(metavar="FUNCTION", help="Such as ROBUST_ANOVA.")],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV or .xlsx table.")],
    arguments: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[ARG]...",
            help='The other arguments in order, or as --NAME VALUE. "" is a blank, @A:B is a '
            "range of FILE, and @OTHER.csv is another table.",
        ),
    ] = None,
    cells: Annotated[
        str | None, typer.Option("--range", help="Use only this part of FILE: B2:E9, A:C.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet of a workbook.")] = None,
    encoding: Annotated[str | None, typer.Option(help="A code page, such as cp1253.")] = None,
    delimiter: Annotated[str | None, typer.Option(help="One of , ; | tab space")] = None,
    decimal: Annotated[
        str | None, typer.Option(help="The decimal mark, if it is in doubt.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, with every digit.")] = False,
) -> None:
    """Run one function on a CSV or .xlsx table.

    FILE is the function's main range: the data, the results, the inputs or the stages.
    """
    from xlfuncs.cells.places import located
    from xlfuncs.commands.terminal import shown, table_lines
    from xlfuncs.hosts.calls import Refusal, answer
    from xlfuncs.hosts.delimited import settled
    from xlfuncs.hosts.tabular import TableReader, area_of, beside_names, cut

    declared = _function(function)
    reader = TableReader(
        lambda warning: typer.echo(f"xlfuncs: {warning}", err=True),
        sheet,
        encoding,
        delimiter and choose("--delimiter", delimiter, _DELIMITERS),
        decimal and choose("--decimal", decimal, {".": ".", ",": ",", "point": ".", "comma": ","}),
    )
    rows = reader.read(file)

    def read(text: str) -> object:
        if text.startswith("@"):
            return (
                cut(rows, text[1:]) if _RANGE.fullmatch(text[1:]) else reader.read(Path(text[1:]))
            )
        return float(text) if _PLAIN_NUMBER.fullmatch(text) else settled(text, reader.decimal)

    table = cut(rows, cells) if cells else rows
    given = _bind(declared, table, arguments or [], read)
    result = answer(declared, [given.get(p.name) for p in declared.parameters], most_rows=None)
    if isinstance(result, Refusal):
        in_doubt = "which is ambiguous" in result.reason
        main = next(name for name, value in given.items() if value is table)
        reason = located(result.reason, {main: area_of(cells)}) if cells else result.reason
        raise InputError(shown(reason) + " Or give --decimal , or --decimal ." * in_doubt)
    if as_json:
        typer.echo(json.dumps(result))
    elif isinstance(result, list):
        by_row = given.get("stat") in (None, "", "flags", "ranges")
        typer.echo("\n".join(table_lines(beside_names(table, result) if by_row else result)))
    else:
        typer.echo(shown(result, 15))


def _function(name: str) -> "WorksheetFunction":
    from xlfuncs.functions import catalogue, find

    function = find(name.upper())
    if function is None:
        hint = suggestion(name.upper(), catalogue())
        raise InputError(f"There is no function {quoted(name)}. {hint}")
    if any(parameter.is_reference for parameter in function.parameters):
        raise InputError(f"{function.name} reads a workbook's formulas. Use it with xlfuncs calc.")
    return function


def _bind(
    function: "WorksheetFunction", table: object, words: list[str], read: Callable[[str], object]
) -> dict[str, object]:
    from xlfuncs.cells.grid import Grid

    names = [parameter.name for parameter in function.parameters]
    ranges = [p.name for p in function.parameters if Grid in p.accepts and not p.optional]
    main = next((name for name in ("inputs", "stages") if name in names), (ranges or names)[0])
    given, in_order, rest = {main: table}, [], iter(words)
    for word in rest:
        if not re.match(r"--[A-Za-z]", word):
            in_order.append(word)
            continue
        option, equals, value = word[2:].partition("=")
        name = match(option.replace("-", "_"), names)
        if name is None or name in given:
            free = [name for name in names if name not in given]
            raise InputError(
                f"--{option} is no further argument of {function.usage}. {suggestion(option, free)}"
            )
        following = value if equals else next(rest, None)
        if following is None:
            raise InputError(f"--{option} needs a value after it.")
        given[name] = read(following)
    free = [name for name in names if name not in given]
    if len(in_order) > len(free):
        raise InputError(f"Too many arguments for {function.usage}, where FILE is {main}.")
    return given | dict(zip(free, map(read, in_order), strict=False))
