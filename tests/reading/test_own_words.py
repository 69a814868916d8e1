"""Tables under headings that headings.toml does not list as they stand."""

import math
import random

import numpy as np
import pandas as pd
import pytest

import xlfuncs as x
from tests.reading.test_doubts import LONG, NAMED, S_ANALYSIS, STUDY
from xlfuncs import InputError

# Samples differ no more than analyses do, so the numbers cannot show the order of the columns.
EVEN = np.random.default_rng(3).normal(np.arange(20, 60, 5)[:, None], 0.5, (8, 4)).round(2)
NAMES = ["Nordfeld", "Am Bach", "Kiesgrube", "Hof", "Waldrand", "Deponie", "Südhang", "Teich"]
ROUNDS = [["a", 83, 81, 10, 31], ["b", 75, 73, 7, 36], ["c", 269, 264, 8, 32]]


def study(header, results, order):
    rows = ([name, *row] for name, row in zip(NAMES, results[:, order].tolist(), strict=False))
    return [["Ort", *(header[c] for c in order)], *rows]


@pytest.mark.parametrize(
    "header",
    [
        ["x11", "x12", "x21", "x22"],
        ["Erstprobe a", "Erstprobe b", "Zweitprobe a", "Zweitprobe b"],
        ["Routine", "Routine rep", "Field dup", "Field dup rep"],
        ["bal 1", "bal 2", "jobb 1", "jobb 2"],
    ],
    ids=str,
)
def test_headings_that_alternate_are_not_read_by_position(header):
    expected = np.sqrt(EVEN.reshape(-1, 2).var(axis=1, ddof=1).mean())
    by_sample = study(header, EVEN, [0, 1, 2, 3])
    assert x.CLASSICAL_ANOVA(by_sample, "s_analysis") == pytest.approx(expected)
    with pytest.raises(InputError, match="ordered by analysis"):
        x.CLASSICAL_ANOVA(study(header, EVEN, [0, 2, 1, 3]), "s_analysis")


def test_numbers_can_confirm_a_header_that_is_in_doubt():
    results = EVEN + np.outer([3, -4, 5, -2, 4, -5, 2, -3], [0, 0, 1, 1])
    data = study(["Result 1", "Dup 1", "Result 2", "Dup 2"], results, [0, 1, 2, 3])
    expected = np.sqrt(results.reshape(-1, 2).var(axis=1, ddof=1).mean())
    assert x.CLASSICAL_ANOVA(data, "s_analysis") == pytest.approx(expected)


@pytest.mark.parametrize("codes", [["1a", "1b", "2a", "2b"], ["x11", "x12", "x21", "x22"]])
def test_a_study_with_codes_down_the_side_is_transposed(codes):
    rows = [[code, *row] for code, row in zip(codes, np.array(STUDY[4:7]).T.tolist(), strict=True)]
    with pytest.raises(InputError, match="TRANSPOSE"):
        x.CLASSICAL_ANOVA([["Ort", *NAMES[:3]], *rows], "s_analysis")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (["Entnahmeort", "Proben-Nr.", "Wdh.", "Gehalt"], lambda t, s, a, y: [t, f"{t}0{s}", a, y]),
        (["Valore", "Futás", "Minta", "Punto"], lambda t, s, a, y: [y, a, s, t]),
        (["Pb", "Unit", "Rep", "Sample", "Batch"], lambda t, s, a, y: [y, "mg/l", a, s, t]),
        (["Charge", "Probe", "Messung", "Nitrat", "Verd."], lambda *own: [*own, 10]),
        (
            ["Result ID", "Site", "Sample", "Rep", "Result"],
            lambda t, s, a, y: [900 + 4 * int(t[1:]) + 2 * s + a, t, s, a, y],
        ),
    ],
)
def test_a_long_export(header, row):
    rows = [row(*own) for own in random.Random(1).sample(LONG, len(LONG))]
    assert x.CLASSICAL_ANOVA([header, *rows], "s_analysis") == pytest.approx(S_ANALYSIS)


def test_which_column_names_the_groups():
    rows = [[row[0], run, y] for row in NAMED for run, y in enumerate(row[1:], 1)]
    variances = np.var(STUDY, axis=1)
    for header in (["Lab code", "Run", "Result"], ["Analyst", "Rep", "Value"]):
        found = x.COCHRAN_TEST([header, *rows], "C")
        assert found == pytest.approx(variances.max() / variances.sum())
    with pytest.raises(InputError, match="could name the groups"):
        x.COCHRAN_TEST([["Instrument", "No.", "Reading"], *rows], "C")


def test_frames_with_several_levels():
    long = pd.DataFrame(LONG, columns=["site", "sample", "rep", "value"])
    wide = long.pivot(index="site", columns=["rep", "sample"], values="value").sort_index(axis=1)
    for data in (wide, long.set_index(["site", "sample", "rep"])["value"]):
        assert x.CLASSICAL_ANOVA(data, "s_analysis") == pytest.approx(S_ANALYSIS)


@pytest.mark.parametrize(
    "header",
    [
        "Ringversuch|Laborwert|Sollwert|VK %|Teilnehmerzahl",
        "Campagne|Résultat du laboratoire|Valeur assignée|CVR %|Nombre de participants",
        "Ronda|Nuestro resultado|Valor asignado|RSD %|Nº de laboratorios",
        "Runda|Wynik laboratorium|Wartość przypisana|RSD [%]|Liczba uczestników",
        "Γύρος|Αποτέλεσμα εργαστηρίου|Αποδιδόμενη τιμή|CV %|Αριθμός εργαστηρίων",
    ],
)
def test_proficiency_tests(header):
    _, results, assigned, spreads, labs = map(np.array, zip(*ROUNDS, strict=True))
    squares = np.mean((100 * (results / assigned - 1)) ** 2) + np.mean(spreads / labs**0.5) ** 2
    found = x.TOP_DOWN(0.0167, [header.split("|"), *ROUNDS], "U_pct")
    assert found == pytest.approx(2 * math.sqrt(1.67**2 + squares))


def test_a_refusal_names_the_headings_that_were_not_known():
    with pytest.raises(InputError, match='Not known as headings: "Mért"'):
        x.TOP_DOWN(0.0167, [["round", "Mért", "assigned", "sR_pct", "labs"], *ROUNDS], "U_pct")


@pytest.mark.parametrize("mass", ["Mass of container", "Mass lost", "Sample no."])
def test_a_word_that_narrows_a_heading_makes_it_unknown(mass):
    with pytest.raises(InputError, match="no column for sample_g"):
        x.GY_CHAIN(20, 1e6, [["Step", mass, "Top size"], ["a", 5000, 8], ["b", 200, 1]])


@pytest.mark.parametrize(
    "header",
    [
        "Größe|Wert|Erw. Messunsicherheit|Faktor k|Anzahl der Freiheitsgrade",
        "Grandeza|Valor|Incerteza de medição expandida|Fator k|Graus de lib.",
        "Wielkość|Wartość wielkości|Niep. rozszerzona|Wsp. rozszerzenia|Liczba stopni swobody",
        "Quantity|Value|Expanded measurement uncertainty|k factor|Number of degrees of freedom",
    ],
)
def test_a_budget(header):
    inputs = [header.split("|"), ["m", 10, 0.25, 2.5, 6]]
    assert [x.GUM_BUDGET("m", inputs, key) for key in ("u", "dof")] == pytest.approx([0.1, 6])


@pytest.mark.parametrize(
    ("heading", "text"),
    [("Note", "% of reading"), ("Kind", "expanded"), ("Note", "u is relative"), ("Art", "k=2")],
)
def test_a_cell_that_says_what_u_means_is_not_ignored(heading, text):
    inputs = [["name", "value", "u", heading], ["a", 100, 0.3, text], ["b", 50, 0.4]]
    with pytest.raises(InputError, match="may change what the numbers mean"):
        x.GUM_BUDGET("a + b", inputs, "u")
    inputs[1][3] = "from the certificate's expanded uncertainty, k=2"
    assert x.GUM_BUDGET("a + b", inputs, "u") == pytest.approx(0.5)


@pytest.mark.parametrize("heading", ["c", "∂f/∂x", "Érzékenység"])
def test_sensitivities_under_any_heading_are_checked_against_the_model(heading):
    inputs = [["name", "value", "u", heading], ["a", 0, 0.012, 1], ["b", 0, 0.8, 0.00625]]
    with pytest.raises(InputError, match="the sensitivity of b"):
        x.GUM_BUDGET("a + b", inputs, "u")
    assert x.GUM_BUDGET("a + b / 160", inputs, "u") == pytest.approx(0.013)


def test_rel_may_come_before_the_unit():
    inputs = [["name", "value", "unit", "u", "u unit"], ["c", 40, "mg/l", 2, "rel. %"]]
    assert x.GUM_BUDGET("c", inputs, "u") == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("results", "cause"),
    [
        ([["Ergebnis"], ["zu zahlreich"], [55], [45]], "not a number"),
        ([["neg."], [55], [45]], "not a number"),
        ([["sample lost"], [55], [45]], "not a number"),
        ([["Sorszám", "Pb"], [24017, 45.2], [24003, 55.1], [24120, 47.3]], "labels or results"),
        ([["Pb", "Einwaage"], [45.2, 1.02], [55.1, 1.01], [47.3, 0.99]], "does not look like"),
        ([*zip(NAMES, EVEN[:, 0], strict=True), ("VLE", 50)], "a limit"),
    ],
)
def test_what_is_no_result_is_not_judged(results, cause):
    with pytest.raises(InputError, match=cause):
        x.CONFORMITY(results, None, 50, 2)


def test_decisions_for_a_table_with_names():
    rows = [["Nr", "Probe", "Nitrat", "Info"], [1, "Aue", 45.2, "-"], [2, "Hof", "<5", "-"]]
    found = x.DECIDE_RESULTS([*rows, [3, "Teich", 55.1, "-"]], None, 50, 2)
    assert [row[0] for row in found[1:]] == ["Pass", "Pass", "Fail"]


@pytest.mark.parametrize("heading", ["Abs.", "Te content", "Not corrected", "Analyte", "Ind."])
def test_a_heading_is_not_taken_for_a_missing_result(heading):
    assert x.CONFORMITY([["Probe", heading], ["a", 45.2], ["b", 55.1]], None, 50, 2, stat="n") == 2


@pytest.mark.parametrize("heading", ["No. of results", "Result no.", "Rep."])
def test_a_count_is_not_what_it_counts(heading):
    with pytest.raises(InputError, match="both result and assigned"):
        x.TOP_DOWN(0.0167, [["round", heading, "assigned", "sR_pct", "labs"], *ROUNDS], "U_pct")


def test_columns_that_only_resemble_an_uncertainty():
    inputs = [["name", "value", "Exp. value", "Uncertainty type", "u"], ["m", 10, 10.2, "B", 0.1]]
    assert x.GUM_BUDGET("m", inputs, "u") == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("heading", "units"),
    [("Einheit", ("UG/L", "MG/L")), ("Egység", ("µg/kg TS", "mg/kg TS")), ("Unit", ("KBE", "MPN"))],
)
def test_units_that_are_not_understood_must_still_agree(heading, units):
    rows = [["Probe", "Wert", heading], ["a", 45, units[0]], ["b", 0.06, units[1]]]
    with pytest.raises(InputError, match="Convert them to one unit"):
        x.CONFORMITY(rows, None, 50, 2)
    rows[2][2] = units[0]
    assert x.CONFORMITY(rows, None, 50, 2, stat="n_pass") == 2


@pytest.mark.parametrize(
    ("large", "small"), [("litro", "mililitros"), ("Gramm", "mg"), ("KG", "grammi")]
)
def test_units_spelt_out(large, small):
    inputs = [["name", "value", "unit", "u"], ["a", 1, large, 0.1], ["b", 50, small, 0.1]]
    with pytest.raises(InputError, match="cannot be added"):
        x.GUM_BUDGET("a + b", inputs, "value")
    assert x.GUM_BUDGET("a + b", inputs, "value", unit=large) == pytest.approx(1.05)


def test_a_column_that_may_say_how_u_is_stated():
    with pytest.raises(InputError, match="may change what the numbers mean"):
        x.GUM_BUDGET("m", [["name", "value", "u", "Basis"], ["m", 50, 8, "µV/V"]], "u")
    sources = [["name", "u", "Typ"], ["a", 0.3, "standard"], ["b", 0.6, "expanded"]]
    with pytest.raises(InputError, match="may change what the numbers mean"):
        x.COMPARE_SOURCES(sources, 0.5)


def test_sample_codes_with_a_slash_are_no_units():
    assert x.CONFORMITY([["S/24", 45.2], ["L/25", 47.1]], None, 50, 2, stat="n_pass") == 2


def test_a_unit_with_several_meanings_is_not_added_to_another():
    def total(first, second):
        rows = [["name", "value", "unit", "u"], ["a", 1, first, 0.1], ["b", 50, second, 0.1]]
        return x.GUM_BUDGET("a + b", rows, "value")

    assert total("ML", "ml") == total("gr", "g") == total("dBm", "dB") == 51
    for units in (("gal", "ml"), ("mg", "gr")):
        with pytest.raises(InputError, match="several meanings"):
            total(*units)
