import numpy as np
import pytest

from xlfuncs import InputError
from xlfuncs.cells.grid import Grid
from xlfuncs.headings.words import heading, vocabulary
from xlfuncs.reading.frame import find_frame
from xlfuncs.reading.named import read_records
from xlfuncs.reading.series import read_series
from xlfuncs.reading.tables import Column, Percent, Table

COLUMNS = (
    Column("name", text=True, required=True),
    Column("mass", (), ("weight",), required=True, unit="g", percent=Percent.NEVER),
    Column("u"),
    Column("U"),
    Column("dof", unlimited=True),
    Column("bias_pct", (), ("bias",), percent=Percent.POINTS),
)


def records(rows, **options):
    table = Table(COLUMNS, ("name", "mass", "u"), never_ignored=("variance",), **options)
    return read_records(Grid("inputs", rows), table)


@pytest.mark.parametrize("meaning", vocabulary())
def test_every_heading_has_ten_languages(meaning):
    languages = vocabulary()[meaning].split("|")
    assert len(languages) == 10
    assert all(heading(language.split(",")[0].strip()).means(meaning) for language in languages)


def test_a_column_may_count_in_percent():
    rows = [["name", "mass", "Bias (%)"], ["x", 2, "7%"], ["y", 2, 3]]
    assert records(rows).numbers("bias_pct").tolist() == [7, 3]
    with pytest.raises(InputError, match="row 2, column 2 is a percentage"):
        records([["name", "mass"], ["x", "2%"]])


def test_title_header_blank_rows_and_margins_are_set_aside():
    rows = [["Study"], [], [None, "a", "b"], [None, 1, 2], [], [None, 3, "4,5", None], [], []]
    table = find_frame(Grid("data", rows))
    assert ([said.text for said in table.headings.values()], table.notes) == (["a", "b"], [])
    assert table.grid.numbers(table.rows, table.used).tolist() == [[1, 2], [3, 4.5]]


def test_a_lone_text_above_data_with_no_header_is_named():
    assert '"A"' in find_frame(Grid("data", [["A"], ["B", 1, 2]])).notes[0]


@pytest.mark.parametrize("first", ["n.d.", "ND", "NA", "n.n.", "<0.5", "#N/A", "12.3 mg", True])
def test_a_bad_first_result_is_not_taken_for_a_heading(first):
    with pytest.raises(InputError, match="row 1"):
        read_series(Grid("values", [first, 2, 3]))


@pytest.mark.parametrize(
    "cells",
    [
        ["Sulfur", 1, None, 3, None],
        [["Sulfur", 1, None, 3, None]],
        [["Day", "Sulfur"], ["Mon", 1], ["Tue", None], ["Wed", 3]],
    ],
)
def test_a_gap_keeps_its_place_in_a_series(cells):
    series = read_series(Grid("values", cells))
    np.testing.assert_array_equal(series.values, [1, np.nan, 3])
    assert series.start == 1


def test_two_columns_of_numbers_are_no_series():
    with pytest.raises(InputError, match="labels or results"):
        read_series(Grid("values", [[1, 5], [2, 6]]))


def test_named_columns_come_in_any_order():
    table = records([["Budget"], ["U", "Weight (g)", "Name", "by", "dof"], [4, 2, "x", "AB", "∞"]])
    assert (table.texts("name"), table.numbers("mass")[0], table.numbers("U")[0]) == (["x"], 2, 4)
    assert np.isnan([table.numbers("u"), table.numbers("dof")]).all()
    assert '"by"' in table.notes[0]


def test_a_percentage_heading_is_not_the_plain_column():
    assert "u" not in records([["name", "mass", "u (%)"], ["x", 2, 5]]).positions


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([["name", "mass (kg)"], ["x", 2]], "not in g"),
        ([["name", "mass", "weight"], ["x", 2, 3]], "both"),
        ([["name", "u"], ["x", 2]], "no column for mass"),
        ([["name", "mass"]], "no rows"),
        ([["x", 1, 2, 3]], "4 columns and no header"),
    ],
)
def test_refusals(rows, reason):
    with pytest.raises(InputError, match=reason):
        records(rows)


def test_headings_in_another_language_count_by_position_where_allowed():
    table = records([["Όνομα", "Μάζα", "Αβεβαιότητα"], ["x", 2, 3]], by_position=True)
    assert (table.numbers("mass")[0], table.numbers("u")[0]) == (2, 3)
    assert "Μάζα" in table.notes[0]
    with pytest.raises(InputError, match="no column for"):
        records([["Name", "Masse", "Varianz"], ["x", 2, 3]], by_position=True)


def test_a_unit_is_read_below_its_heading_or_names_a_column():
    assert records([["name", "mass"], [None, "(g)"], ["x", 2]]).numbers("mass").tolist() == [2]
    assert records([["name", "u", "Massa, g"], ["x", 1, 2]]).numbers("mass").tolist() == [2]
    for rows, reason in (
        ([["name", "mass"], [None, "kg"], ["x", 2]], "not in g"),
        ([["name", "mass"], ["w", "lost"], ["x", 2]], "row 2, column 2"),
        ([["name", "u", "Massa (g)", "Erä (g)"], ["x", 1, 2, 3]], "no column for mass"),
    ):
        with pytest.raises(InputError, match=reason):
            records(rows)


READINGS = [7.1, 7.4, 7.2, 7.3, 7.7, 7.1]


@pytest.mark.parametrize(
    "cells",
    [
        ["Na", *READINGS],
        ["Nd", *READINGS],
        list(enumerate(READINGS, 84)),
        [["Hours", "pH"], *([i / 4, x] for i, x in enumerate(READINGS))],
        list(zip(["Max", "Eva"] * 3, READINGS, strict=True)),
    ],
)
def test_headings_and_labels_of_a_series(cells):
    assert read_series(Grid("values", cells)).values.tolist() == READINGS


@pytest.mark.parametrize(
    "cells",
    [
        [*READINGS, np.mean(READINGS), np.std(READINGS, ddof=1)],
        [7.1, 7.3, 7.2, 7.4, None, 7.25],
        [*zip("abcdef", READINGS, strict=True), ["Average", 7.3]],
    ],
)
def test_a_summary_below_a_series_is_refused(cells):
    with pytest.raises(InputError, match="looks like a summary"):
        read_series(Grid("values", cells))


def test_a_last_reading_may_equal_the_mean():
    assert len(read_series(Grid("values", [7.1, 7.3, 7.2, 7.4, 7.25])).values) == 5
