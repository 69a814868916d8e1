"""Formulas that put figures into words, in the reader's decimal mark.

Each takes cells or formulas, and gives a formula that begins with =.
"""

from xlfuncs.templates.kit.blocks import Formula, call

# Not in a cell of its own: with nothing to depend on, it would keep the mark it was saved with.
DECIMAL_COMMA = Formula('=MID(1/2,2,1)=","')
_LONGEST_LITERAL = 255  # Excel's limit inside a formula


def term(value: object) -> str:
    """A cell or a formula, to go inside another formula."""
    return str(value).removeprefix("=")


def switch(test: object) -> Formula:
    """TRUE or FALSE for one of our functions. As text, since a calculated FALSE arrives as 0 in
    LibreOffice, whose add-in must then search the workbook for a skipped argument."""
    return call("IF", f"={term(test)}", "TRUE", "FALSE")


def words(*parts: object) -> Formula:
    """Text, cells and formulas (text that begins with =), joined."""
    terms = []
    for part in parts:
        if part == "":
            terms.append('""')
        elif isinstance(part, str) and not part.startswith("="):
            pieces = (part[i : i + _LONGEST_LITERAL] for i in range(0, len(part), _LONGEST_LITERAL))
            terms += ['"' + piece.replace('"', '""') + '"' for piece in pieces]
        else:
            terms.append(f"({term(part)})" if isinstance(part, str) else str(part))
    return Formula("=" + "&".join(terms))


def decimals_for(u: object, digits: int = 2) -> Formula:
    """The decimals that show so many significant digits of `u`: -1 rounds to tens."""
    size = f"ABS({term(u)})"
    # Rounded first, so that 0.0996 counts as 0.10.
    rounded = f"ROUND({size},{digits - 1}-INT(LOG10({size})))"
    return Formula(f"=IFERROR({digits - 1}-INT(LOG10({rounded})+1E-9),{digits})")


def decimals_in(number: object) -> Formula:
    """The decimals that a number was typed with, up to 12."""
    places = ",".join(map(str, range(12)))
    x = term(number)
    return Formula(f"=IF(ISNUMBER({x}),SUMPRODUCT(--(ROUND({x},{{{places}}})<>{x})),0)")


def fixed(number: object, decimals: object) -> Formula:
    """A number as text with so many decimals. Text, such as n/a, stays as it is."""
    x = term(number)
    return Formula(f'=IF(ISNUMBER({x}),FIXED({x},{term(decimals)},TRUE),{x}&"")')


def significant(number: object, digits: int = 2) -> Formula:
    return fixed(number, decimals_for(number, digits))


def as_typed(number: object) -> Formula:
    return fixed(number, f"=MIN(6,{term(decimals_in(number))})")


def optional(test: str, *parts: object) -> Formula:
    """Words that are left out unless `test` holds."""
    return call("IF", test, words(*parts), "")


def spaced(unit: object) -> Formula:
    """A unit to follow a number, or nothing if its cell is blank."""
    return optional(f'={unit}<>""', " ", unit)


def localised(text: object) -> Formula:
    """A cell of xlfuncs' own sentences, with the reader's mark in their numbers."""
    changed = term(text)
    for digit in range(10):
        changed = f'SUBSTITUTE({changed},".{digit}",",{digit}")'
    return call("IF", DECIMAL_COMMA, f"={changed}", f"={term(text)}")
