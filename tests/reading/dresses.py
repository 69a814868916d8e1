"""The ways in which people lay out, label and decorate a table.

A dress takes a clean table and returns the range, or the range and changed further arguments.
`works` marks those that must give the clean answer. The rest may be refused instead.
"""

import datetime
from dataclasses import dataclass

import numpy as np

from tests.reading.clean import BESIDE, GROUPS, JUDGED, PAIRS, RECORDS, SERIES, STUDY
from xlfuncs.cells.values import Percentage
from xlfuncs.headings.words import vocabulary

RESULTS = (SERIES, JUDGED, STUDY, GROUPS)
# Target, sample, analysis, result and comment in each language, written here and not looked up.
WORDS = [
    ("Target", "Sample", "Analysis", "Result", "Comment"),
    ("Messstelle", "Probe", "Analyse", "Ergebnis", "Bemerkung"),
    ("Cible", "Échantillon", "Analyse", "Résultat", "Remarques"),
    ("Punto", "Muestra", "Análisis", "Resultado", "Observaciones"),
    ("Ponto", "Amostra", "Análise", "Resultado", "Observações"),
    ("Sito", "Campione", "Analisi", "Risultato", "Note"),
    ("Locatie", "Monster", "Analyse", "Resultaat", "Opmerking"),
    ("Obiekt", "Próbka", "Analiza", "Wynik", "Uwagi"),
    ("Σημείο", "Δείγμα", "Ανάλυση", "Αποτέλεσμα", "Σχόλια"),
    ("Kohde", "Näyte", "Analyysi", "Tulos", "Huom."),
]
UNKNOWN = ("Plats", "Prov", "Körning", "Utfall", "Anmärkning")
REMARKS = [None, None, None, "repeated", "cloudy, filtered twice", "vial 2 cracked", "ok"]
STRAY_LABELS = ["Mean", "Ø", "Mittelwert", "Medelvärde", "Átlag", "平均", "Overall", None]


@dataclass(frozen=True)
class Dress:
    shapes: tuple[str, ...]
    works: bool
    put_on: object
    long: bool = False

    def __str__(self):
        return self.put_on.__name__


DRESSES = []


def dress(*shapes, works=False, long=False):
    def add(put_on):
        DRESSES.append(Dress(shapes, works, put_on, long))
        return put_on

    return add


def pick(rng, options):
    return options[rng.integers(len(options))]


def header(clean, shape, words):
    _, sample, analysis, result, _ = words
    width = len(clean.rows[0])
    if shape == STUDY:
        return [f"{sample} {s} {analysis} {a}" for s in "12" for a in "12"]
    return [result] if width == 1 else [f"{analysis} {i + 1}" for i in range(width)]


def table(clean, shape, words=WORDS[0]):
    """Under a header, and with labels."""
    if shape == RECORDS:
        return [[spelt(meaning, 0) for meaning in clean.meanings], *map(list, clean.rows)]
    rows = [[f"T{i + 1}", *row] for i, row in enumerate(clean.rows)]
    return [[words[0], *header(clean, shape, words)], *rows]


def spelt(meaning, language, rng=None):
    if meaning not in vocabulary():
        return meaning
    spellings = vocabulary()[meaning].split("|")[language].split(",")
    return " ".join((spellings[0] if rng is None else pick(rng, spellings)).split())


def decimals(clean):
    return max(len(f"{x:.10f}".rstrip("0").partition(".")[2]) for row in clean.rows for x in row)


def stray_row(rng, clean, extra_digits):
    x, width = np.array(clean.rows), len(clean.rows[0])
    figures = [x.mean(axis=0), x.mean(axis=0), x.std(axis=0, ddof=1), x.sum(axis=0)]
    return pick(rng, figures).round(decimals(clean) + extra_digits).tolist()[:width]


def at_an_end(rng, rows, added, top=1):
    return [*rows, *added] if rng.random() < 0.7 else [*rows[:top], *added[::-1], *rows[top:]]


# Kinds that must simply work


@dress(*RESULTS, RECORDS, PAIRS, BESIDE, works=True)
def bare(rng, clean, shape):
    return clean.rows


@dress(*RESULTS, works=True)
def headed_in_any_language(rng, clean, shape):
    return table(clean, shape, pick(rng, [*WORDS, UNKNOWN]))


@dress(*RESULTS, works=True)
def with_names_or_dates(rng, clean, shape):
    places = ["North", "Lake", "Mill", "Quay", "Depot", "Farm", "Well", "Weir", "Dock", "Yard"]
    label = pick(
        rng,
        [
            lambda i: (
                f"{places[i % 10]} {['east', 'west', 'upper', 'lower', 'far', 'near'][i // 10]}"
            ),
            lambda i: chr(65 + i % 26) * (1 + i // 26),
            lambda i: datetime.date(2025, 1, 6) + datetime.timedelta(7 * i),
            lambda i: f"25-{1040 + 3 * i}",
        ],
    )
    return [[label(i), *row] for i, row in enumerate(clean.rows)]


@dress(*RESULTS, works=True)
def with_numeric_ids(rng, clean, shape):
    rows, first = table(clean, shape), pick(rng, [1, 84, 250_001])
    ids = first + np.cumsum(rng.integers(1, pick(rng, [2, 4]), len(rows))).astype(float)
    names = [pick(rng, ["ID", "No.", "Nr", "Sample ID", "Κωδικός", "Lp."]), *ids.tolist()]
    return [[name, *row[1:]] for name, row in zip(names, rows, strict=False)]


@dress(RECORDS, works=True)
def named_columns_in_any_language(rng, clean, shape):
    language = rng.integers(10)
    rows = [[spelt(meaning, language, rng) for meaning in clean.meanings], *clean.rows]
    order = [0, *(1 + rng.permutation(len(clean.meanings) - 1))]
    return [[row[c] for c in order] for row in rows]


@dress(PAIRS, works=True)
def named_rows_in_any_language(rng, clean, shape):
    language = rng.integers(10)
    rows = [[spelt(m, language), row[1]] for m, row in zip(clean.meanings, clean.rows, strict=True)]
    return [rows[i] for i in rng.permutation(len(rows))]


@dress(*RESULTS, RECORDS, PAIRS, works=True)
def with_a_comment_column(rng, clean, shape):
    words = pick(rng, [*WORDS, UNKNOWN])
    if shape == PAIRS:
        return [[*row, pick(rng, REMARKS)] for row in clean.rows]
    top, *rows = table(clean, shape, words)
    return [[*top, pick(rng, [words[-1], None])], *([*row, pick(rng, REMARKS)] for row in rows)]


@dress(*RESULTS, RECORDS, works=True)
def in_a_paste_area(rng, clean, shape):
    rows = [[None, *row, ""] for row in table(clean, shape)]
    blank = [pick(rng, [None, ""])] * len(rows[0])
    return [["Survey of March"], blank, *rows, *[blank] * 40]


@dress(*RESULTS, RECORDS, PAIRS, BESIDE, works=True)
def with_decimal_commas(rng, clean, shape):
    def typed(cell):
        return f"{cell:.8f}".replace(".", ",") if isinstance(cell, float) else cell

    return [list(map(typed, row)) for row in clean.rows]


@dress(STUDY, works=True)
def ordered_by_analysis_under_words(rng, clean, shape):
    return [[row[c] for c in (0, 1, 3, 2, 4)] for row in table(clean, shape, pick(rng, WORDS))]


def stacked(rng, clean, shape):
    rows = [
        [f"T{i + 1}", *([c // 2 + 1, c % 2 + 1] if shape == STUDY else [c + 1]), x]
        for i, row in enumerate(clean.rows)
        for c, x in enumerate(row)
    ]
    return [rows[i] for i in rng.permutation(len(rows))] if rng.random() < 0.7 else rows


@dress(STUDY, GROUPS, works=True, long=True)
def a_row_for_each_result(rng, clean, shape):
    target, sample, analysis, result, _ = pick(rng, WORDS)
    top = [target, *[sample] * (shape == STUDY), analysis, result]
    order = rng.permutation(len(top))
    return [[row[c] for c in order] for row in [top, *stacked(rng, clean, shape)]]


@dress(STUDY, GROUPS, works=True, long=True)
def exported_from_a_lims(rng, clean, shape):
    top = ["LIMS no", "Date", "Site", *["Sample"] * (shape == STUDY), "Replicate", "Analyte"]
    rows = [[*top, "Result", "Unit", "LOQ", "Analyst", "Comment"]]
    for i, (target, *marks, x) in enumerate(stacked(rng, clean, shape)):
        marks[0] = "AB"[marks[0] - 1] if shape == STUDY else marks[0]
        day = datetime.date(2025, 3, int(rng.integers(1, 5)))
        after = ["mg/kg", 0.001, pick(rng, ["JK", "MP"]), pick(rng, REMARKS)]
        rows.append([90_001 + i, day, target, *marks, "Nitrate", x, *after])
    return rows


@dress(SERIES, JUDGED, works=True)
def as_one_analyte_of_a_lims(rng, clean, shape):
    top = [
        "Sample ID",
        "Batch",
        "Analyte",
        pick(rng, WORDS)[3],
        "Unit",
        "LOQ",
        "Dilution",
        "Status",
    ]
    rows = [
        [f"W-{101 + i}", 4411, "Pb", x, "mg/kg", 0.001, 1, pick(rng, ["Approved", "Reviewed"])]
        for i, (x,) in enumerate(clean.rows)
    ]
    return [top, *rows]


@dress(SERIES, JUDGED, works=True)
def laid_across(rng, clean, shape):
    return [list(row) for row in zip(*table(clean, shape, pick(rng, WORDS)), strict=True)]


# Kinds that are read rightly, or refused


@dress(*RESULTS)
def with_a_row_that_is_marked_out(rng, clean, shape):
    title, usual, mark = pick(
        rng,
        [
            ("Status", "Approved", "Rejected (air bubble)"),
            ("Sample type", "Unknown", "Matrix spike"),
            ("Gültig", "ja", "nein"),
            ("Qualifier", None, "<LOQ"),
            ("Comment", None, "QC"),
        ],
    )
    top, *rows = ([*row, usual] for row in table(clean, shape))
    rows.insert(rng.integers(len(rows)), [f"T{len(rows) + 1}", *pick(rng, clean.rows), mark])
    return [[*top[:-1], title], *rows]


@dress(*RESULTS)
def with_a_control_among_the_results(rng, clean, shape):
    rows = table(clean, shape)
    label = pick(rng, ["QC", "QC 2", "CRM 141R", "CCV 50", "Blindprobe", "Valeur cible"])
    rows.insert(rng.integers(1, len(rows) + 1), [label, *pick(rng, clean.rows)])
    return rows


@dress(SERIES)
def with_a_second_analyte_in_its_rows(rng, clean, shape):
    rows = [
        [f"T{i}", *own] for i, (x,) in enumerate(clean.rows) for own in (("Pb", x), ("Cd", x / 50))
    ]
    return [["Sample", pick(rng, ["Analyte", "Parametr", "Ämne"]), "Result"], *rows]


@dress(GROUPS)
def with_a_nominal_value_beside_each(rng, clean, shape):
    top, *rows = table(clean, shape)
    nominal = float(f"{np.mean(clean.rows):.2g}")
    return [[top[0], "Nominal", *top[1:]], *([row[0], nominal, *row[1:]] for row in rows)]


@dress(*RESULTS)
def with_a_labelled_summary(rng, clean, shape):
    added = [pick(rng, STRAY_LABELS), *stray_row(rng, clean, int(rng.integers(1, 3)))]
    return at_an_end(rng, table(clean, shape), [[None]] * rng.integers(2) + [added])


@dress(*RESULTS)
def with_a_summary_in_known_words(rng, clean, shape):
    meaning = pick(rng, ["mean", "sd", "total", "limit", "blank"])
    label = spelt(meaning, rng.integers(10), rng)
    return at_an_end(rng, table(clean, shape), [[label, *pick(rng, clean.rows)]])


@dress(STUDY)
def with_an_unlabelled_summary(rng, clean, shape):
    return at_an_end(rng, clean.rows, [stray_row(rng, clean, int(rng.integers(1, 3)))], top=0)


@dress(*RESULTS)
def with_mean_and_sd_after_a_gap(rng, clean, shape):
    x, digits = np.array(clean.rows), decimals(clean) + 1
    added = [x.mean(axis=0), x.std(axis=0, ddof=1), np.full(x.shape[1], len(x))]
    return [*clean.rows, [None], *(row.round(digits).tolist() for row in added)]


@dress(*RESULTS)
def with_a_limit_in_unknown_words(rng, clean, shape):
    x = np.array(clean.rows)
    limit = float(f"{pick(rng, [x.min() / 20, x.max() * 20]):.1g}")
    label = pick(rng, ["Gränsvärde", "Határérték", "Kvantifieringsgräns", None])
    return at_an_end(rng, table(clean, shape), [[label, *[limit] * x.shape[1]]])


@dress(*RESULTS)
def with_a_remark_that_has_a_number(rng, clean, shape):
    return [*table(clean, shape), [None], [pick(rng, ["Temperature", "Rumstemp."]), 21.5]]


@dress(RECORDS)
def with_a_total(rng, clean, shape):
    columns = list(zip(*clean.rows, strict=True))[1:]
    totals = [None if isinstance(column[0], str) else sum(column) for column in columns]
    return [*table(clean, shape), [pick(rng, ["Total", "Summe", "Σ", "Összesen"]), *totals]]


@dress(*RESULTS)
def with_a_first_result_in_words(rng, clean, shape):
    rows = table(clean, shape) if rng.random() < 0.5 else [[None, *row] for row in clean.rows]
    first = clean.rows[0][0]
    text = pick(rng, ["TNTC", "nicht nachweisbar", f"about {first:g}", f"ca. {first:g}", "ίχνη"])
    top = int(rows[0][0] is not None)
    return [*rows[:top], [rows[top][0] and "T0", *[text] * len(clean.rows[0])], *rows[top:]]


@dress(SERIES, JUDGED)
def with_unheaded_ids(rng, clean, shape):
    first = pick(rng, [1, 101, 250_001])
    return [[first + i, *row] for i, row in enumerate(clean.rows)]


@dress(STUDY)
def ordered_by_analysis_under_codes(rng, clean, shape):
    code = pick(rng, ["M{}A{}", "P{}A{}", "E{}A{}", "A{}R{}", "X{}Y{}", "Prov {} körning {}"])
    top = ["Plats", *(code.format(s, a) for a in "12" for s in "12")]
    return [top, *([row[c] for c in (0, 1, 3, 2, 4)] for row in table(clean, shape)[1:])]


@dress(STUDY, GROUPS, long=True)
def transposed(rng, clean, shape):
    return [list(row) for row in zip(*table(clean, shape, pick(rng, WORDS)), strict=True)]


@dress(STUDY)
def long_under_a_wide_header(rng, clean, shape):
    return [["Target", "S1A1", "S1A2", "S2A1", "S2A2"], *stacked(rng, clean, shape)]


@dress(STUDY, GROUPS, long=True)
def long_with_a_second_analyte(rng, clean, shape):
    top = [
        "Target",
        *["Sample"] * (shape == STUDY),
        "Replicate",
        "Result",
        pick(rng, ["Analyte", "Ämne"]),
    ]
    rows = stacked(rng, clean, shape)
    return [top, *([*r, "Pb"] for r in rows), *([*r[:-1], r[-1] / 7, "Cd"] for r in rows)]


@dress(*RESULTS, BESIDE, PAIRS, RECORDS)
def with_one_percentage(rng, clean, shape):
    rows = table(clean, shape)[1:] if shape == RECORDS else [list(row) for row in clean.rows]
    row = rows[0] if shape == PAIRS else pick(rng, rows)
    column = max(c for c, cell in enumerate(row) if not isinstance(cell, str))
    row[column] = pick(rng, [f"{row[column]:.10f}%", Percentage(row[column] / 100)])
    return rows


@dress(JUDGED)
def in_percent_against_plain_limits(rng, clean, shape):
    typed = pick(rng, [lambda x: f"{x:.10f} %", lambda x: Percentage(x / 100)])
    return [[typed(x)] for (x,) in clean.rows]


@dress(*RESULTS)
def with_one_row_in_another_unit(rng, clean, shape):
    top, *rows = ([*row, "mg/kg"] for row in table(clean, shape))
    row = pick(rng, rows)
    row[1:] = [*(1000 * x for x in row[1:-1]), "µg/kg"]
    return [[*top[:-1], pick(rng, ["Unit", "Enhet", None])], *rows]


@dress(*RESULTS)
def with_a_less_than_sign_in_its_own_column(rng, clean, shape):
    top, *rows = table(clean, shape)
    added = [f"T{len(rows) + 1}", "<", *clean.rows[0]]
    return [[top[0], "Flag", *top[1:]], *([row[0], None, *row[1:]] for row in rows), added]
