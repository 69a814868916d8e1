"""Units in budgets. Every expected figure is worked out apart from the code."""

import math
import subprocess
import sys

import pytest
from pytest import approx

from xlfuncs import COMPARE_METHODS, GUM_BUDGET, KRAGTEN, MONTE_CARLO, InputError
from xlfuncs.cells.values import Percentage
from xlfuncs.units import sizes, symbols
from xlfuncs.units.notation import is_known


def table(**inputs):
    """Each input as "value unit". Its u is 0.01."""
    rows = [[name, *given.partition(" ")[::2]] for name, given in inputs.items()]
    return [["name", "value", "unit", "u"], *([n, float(x), unit, 0.01] for n, x, unit in rows)]


def converted(given, unit):
    return GUM_BUDGET("x", table(x=given), "value", unit=unit)


def u_in(own, stated):
    return GUM_BUDGET(
        "x", [["name", "value", "unit", "u", "u unit"], ["x", 50, own, 2, stated]], "u"
    )


def test_pint_knows_every_symbol():
    names = {*symbols._PINT_NAMES.values(), *symbols._WORDS.values()}
    assert all(sizes._of_symbol(name).scale > 0 for name in names)


@pytest.mark.parametrize(
    ("unit", "other", "factor"),
    [
        *(("µg", "mg", 1e-3), ("μg", "ug", 1), ("mcg", "grams", 1e-6), ("Kg", "t", 1e-3)),
        *(("cm³", "mL", 1), ("dm3", "Litres", 1), ("cc", "µl", 1000), ("m^3", "millilitres", 1e6)),
        *(("M", "mmol/l", 1000), ("mM", "mol dm-3", 1e-3), ("µM", "mol·L⁻¹", 1e-6)),
        *(("ppm", "mg/kg", 1), ("ppb", "%", 1e-7), ("% m/m", "g/kg", 10), ("wt%", "‰", 10)),
        *(("% (w/v)", "g/l", 10), ("mg/100 g", "mg/kg", 10), ("g/100ml", "g per litre", 10)),
        *(("mg/kg dw", "µg/kg dw", 1000), ("mg/kg d.m.", "µg/g", 1), ("mg/kg dm", "ppm", 1)),
        *(("mg N/l", "µg/l", 1000), ("mg/l P", "g/m3", 1), ("mg CaCO3/L", "g/l", 1e-3)),
        *(("mg/l as NO3", "g/l", 1e-3), ("g/m2 h", "g/(m²·d)", 24), ("cfu/ml", "cfu/l", 1000)),
        *(("J/mol·K", "kJ/(mol K)", 1e-3), ("J/kg K", "J g-1 K-1", 1e-3), ("kg m/s2", "N", 1)),
        *(("10⁻⁶/°C", "ppm/K", 1), ("µm/(m·K)", "1e-6 K^-1", 1), ("1/°F", "1/K", 1.8)),
        *(("mV/V", "ppm", 1000), ("kΩ", "Ohm", 1000), ("µS/cm", "mS/m", 0.1), ("Nm", "J", 1)),
        *(("mbar", "hPa", 1), ("mmHg", "Pa", 133.322387), ("mPa s", "cP", 1), ("min", "h", 1 / 60)),
        *(("°", "rad", math.pi / 180), ("in", "mm", 25.4), ("mAU", "AU", 1e-3), ("mins", "s", 60)),
        *(("counts/s", "Bq", 1), ("mC", "A s", 1e-3), ("Δ°F", "K", 5 / 9), ("mK", "Δ°C", 1e-3)),
        *(("MG/L", "UG/L", 1000), ("KG", "G", 1000), ("G/100ML", "MG/ML", 10), ("Kpa", "HPA", 10)),
        *(
            ("KG/M3", "g/l", 1),
            ("MS/CM", "µS/cm", 1000),
            ("MM/S", "m/s", 1e-3),
            ("MM2", "cm²", 0.01),
        ),
        *(
            ("MG/KG DW", "ppb", 1000),
            ("MG N/L", "g/l", 1e-3),
            ("% W/V", "g/l", 10),
            ("ΜG", "ng", 1e3),
        ),
        *(("Litre", "mls", 1000), ("hrs", "secs", 3600), ("Std.", "Min", 60), ("Tage", "h", 24)),
        *(("Nm", "Ncm", 100), ("kNm", "Nmm", 1e6), ("Promille", "%", 0.1), ("per mille", "‰", 1)),
    ],
)
def test_units_as_laboratories_write_them(unit, other, factor):
    assert converted(f"1 {unit}", other) == approx(factor)


@pytest.mark.parametrize(
    ("unit", "other"),
    [
        *(("a", "s"), ("pt", "ml"), ("mil", "rad"), ("ppt", "%"), ("gal", "l"), ("ML", "l")),
        *(("N", "mol/l"), ("ppm", "mg/l"), ("pH", "H"), ("cells", "m"), ("dB", "%"), ("g", "ml")),
        *(("9**9**9", "g"), ("m^99999", "m"), ("((((g", "g"), ("__import__('os')", "g")),
    ],
)
def test_what_has_several_meanings_is_not_converted(unit, other):
    with pytest.raises(InputError, match="but the model's result is"):
        converted(f"1 {unit}", other)


@pytest.mark.parametrize(
    ("own", "stated", "u"),
    [
        *(("g", "mg", 0.002), ("l", "cm³", 0.002), ("°C", "mK", 0.002), ("°F", "K", 3.6)),
        *(("°C", "C", 2), ("ml", "%", 1), ("Ω", "ppm", 1e-4), ("mV", "µV/V", 1e-4)),
        *(("g", "µg/g", 1e-4), ("mg/kg", "µg/kg", 0.002), ("mg/kg", "µg/g", 2), ("ppm", "ppm", 2)),
        *(("ppm", "ppb", 0.002), ("mg/kg", "%", 1), ("mV/V", "µV/V", 0.002), ("%", "% abs", 2)),
        *(("%", "% rel", 1), ("%RH", "%RH", 2), ("% m/m", "g/kg", 0.2), ("V", "% of reading", 1)),
        *(("counts", "counts", 2), ("counts", "%", 1), ("dBm", "dB", 2), ("°", "arcmin", 1 / 30)),
        *((None, "mg", 2), (None, "mg/kg", 2), (None, "ppm", 1e-4), (None, "µΩ/Ω", 1e-4)),
        *((None, "%", 1), (None, "µg/g rel", 1e-4), (None, "ppm abs", 2), ("mg/kg dw", "mg/kg", 2)),
        *(("mg/l", "ppm rel", 1e-4), ("mm", "1e-6", 1e-4), ("g/cm3", "kg/m³", 0.002)),
        *(("mg/kg", "ppm", 2), ("mg/l", "ppm", 2), ("µg/kg", "ppb", 2), ("ng/ml", "ppb", 2)),
        *(
            ("mg/kg dw", "ppm", 2),
            ("ppm", "mg/l", 2),
            ("µg/l", "ppm abs", 2000),
            ("mg/100 g", "%", 1),
        ),
        *(("g/100 g", "% abs", 2), ("g/100 g", "% rel", 1), ("% m/v", "% abs", 2), ("g/l", "%", 1)),
    ],
)
def test_an_uncertainty_is_brought_to_its_values_unit(own, stated, u):
    assert u_in(own, stated) == approx(u)


@pytest.mark.parametrize(
    ("own", "stated"),
    [
        *(("%", "%"), ("g/kg", "ppm"), ("µg/l", "ppm"), ("%", "ppm"), (None, "µg/g"), ("g", "ml")),
        *(("V", "% FS"), (None, "% of range"), ("Ω", "µV/V"), ("mg/l", "mg/kg"), ("g", "digits")),
        *(("mg/kg dw", "mg/kg ww"), ("%RH", "%"), ("mg/kg", "ml/l")),
        *(("g/100 g", "%"), ("g/100 ml", "%"), ("% m/v", "%"), ("µV/V", "ppm"), ("mg/m³", "ppb")),
    ],
)
def test_an_uncertainty_whose_unit_leaves_a_doubt(own, stated):
    with pytest.raises(InputError, match=r"could be relative or not|cannot be converted"):
        u_in(own, stated)


@pytest.mark.parametrize(
    "inputs",
    [
        [["name", "value", "unit", "u (mg)"], ["m", 50, "g", 0.4]],
        [["name", "Value / g", "u / mg"], ["m", 50, 0.4]],
        [["name", "Value", "u"], [None, "g", "mg"], ["m", 50, 0.4]],
        [["name", "Value", "Unit", "u", "Unit"], ["m", 50, "g", 0.4, "mg"]],
        [["name", "Value", None, "u", None], ["m", 50, "g", 0.4, "mg"]],
        [["name", "Value (g)", "u", "Unit"], ["m", 50, 0.4, "mg"]],
        [["name", "Value", "Enhet", "U", "Enhet U", "k"], ["m", 50, "g", 0.8, "mg", 2]],
        [["name", "value", "unit", "u", "Unit of uncertainty"], ["m", 50, "g", 0.4, "mg"]],
        [
            ["Name", "Wert", "Einheit", "u", "Einheit", "Beitrag", "Einheit"],
            ["m", 50, "g", 0.4, "mg", 400, "µg"],
        ],
        [["m", "50 g", "0,4 mg"]],
        [["name", "value", "U", "Range", "k"], ["m", "50g", "1 mg", "100 g", 2.5]],
    ],
    ids=str,
)
def test_wherever_the_units_stand(inputs):
    assert [KRAGTEN("m", inputs, key) for key in ("value", "u")] == approx([50, 0.0004])


@pytest.mark.parametrize("value", ["99.5%", Percentage(0.995)])
def test_a_value_that_is_a_percentage(value):
    def budget(u, stat="u", **options):
        return GUM_BUDGET(
            "P", [["name", "value", "unit", "u"], ["P", value, "%", u]], stat, **options
        )

    assert budget(Percentage(0.001)) == budget("0.1 %") == approx(0.001)
    row = ["w", value, "%", "0.1 %"]
    assert GUM_BUDGET("1 - w", [["name", "value", "unit", "u"], row], "value") == approx(0.005)
    assert budget("0.1 %", "value", unit="g/kg") == approx(995)
    with pytest.raises(InputError, match="scales may differ"):
        budget(0.1)


@pytest.mark.parametrize(
    ("model", "first", "second"),
    [
        *(("a + b", "l", "ml"), ("a - b", "g", "mg"), ("MAX(a, b)", "mm", "µm")),
        *(
            ("a + b", "°C", "°F"),
            ("a + b", "°C", "mK"),
            ("-a + b", "%", "ppm"),
            ("a + b", "V", "ppm"),
        ),
        *(("a + b", "mg/kg dw", "g/kg"), ("a + b", "M", "mM"), ("(a + b)*1000", "g", "kg")),
        *(
            ("a + a*a/b", "g", "mg"),
            ("SQRT(a^2 + b^2)", "g", "mg"),
            ("IF(a > b, 1, 2)", "s", "min"),
        ),
        *(("AVERAGE(a, b)", "l", "ml"), ("a + b", "mm", "°C"), ("a + b", "AU", "mAU")),
        *(("a + 2*b", "l", "ml"), ("a - b/2", "mm", "µm"), ("a + 1000*b", "l", "ml")),
        *(("a + b/1000", "kg", "mg"), ("a/2 + b/2", "h", "min"), ("2*a + b*(1 + a/a)", "l", "ml")),
        *(("a*(1 + b)", "g", "%"), ("a/(1 - b)", "g", "ppm"), ("a*(b + 1)", "g", "‰")),
        *(("a/b - 1", "mg", "g"), ("1 + b/100", "g", "ppm"), ("1 + a*b", "ppm/K", "K")),
        *(("a + b", "MG/L", "UG/L"), ("a + b", "KG", "G"), ("a + b", "Litre", "mls")),
        *(("a + b", "mins", "secs"), ("a + b", "Std.", "min"), ("a + b", "MPA", "KPA")),
    ],
)
def test_unlike_units_are_not_added(model, first, second):
    with pytest.raises(InputError, match="cannot be added or compared as they stand"):
        GUM_BUDGET(model, table(a=f"1 {first}", b=f"50 {second}"), "value")


@pytest.mark.parametrize(
    ("model", "first", "second"),
    [
        *(
            ("a + b", "°C", "K"),
            ("a + b", "ml", "cm³"),
            ("a + b", "C", "°C"),
            ("a + b", "M", "mol/l"),
        ),
        *(
            ("a + b", "counts", "cts"),
            ("a + b", "mg/l", "ppm"),
            ("a + b", "g", ""),
            ("a + b", "a", "d"),
        ),
        *(("a + b/1000", "l", "ml"), ("1000*a/b", "g", "ml"), ("a + b", "pH", "pH units")),
        *(("a + b", "dBm", "dB"), ("a + b", "mg N/l", "mg/l"), ("a + b", "mil", "pt")),
    ],
)
def test_without_the_results_unit_no_value_is_converted(model, first, second):
    with_units, without = table(a=f"1 {first}", b=f"50 {second}"), table(a="1", b="50")
    assert GUM_BUDGET(model, with_units, "value") == GUM_BUDGET(model, without, "value")


@pytest.mark.parametrize(
    "word",
    [
        *("per cent", "Prozent", "pour cent", "por ciento", "por cento", "percento", "procent"),
        *("τοις εκατό", "prosenttia", "PERCENT", "Gewichtsprozent", "porcentaje"),
    ],
)
def test_words_for_per_cent(word):
    assert GUM_BUDGET("a*b", table(a="10 g", b=f"5 {word}"), "value", unit="g") == approx(0.5)


def test_words_initials_and_codes_are_not_known_as_units():
    words = ["MG", "KG", "NG", "G", "CM", "Std", "Std.", "Tag", "ore", "Min", "SEC", "G1", "N/A"]
    words += ["S/N", "in spec", "second run", "prozentual", "MIN/MAX", "OK", "US", "UV", "gm"]
    assert not list(filter(is_known, words))
    assert all(map(is_known, ["MG/L", "UG/KG", "mls", "secs", "Ncm", "Prozent", "mg/kg dw"]))


GAS_LAW = {"p": "100 kPa", "V": "2 l", "R": "8.314 J/(mol K)"}


@pytest.mark.parametrize(
    ("model", "inputs", "message"),
    [
        ("a + b*f", {"a": "2 l", "b": "50 ml", "f": "1"}, "cannot be added"),
        ("a*(1 - g*d) + b", {"a": "2 l", "g": "2e-4", "d": "3", "b": "5 ml"}, "cannot be added"),
        ("a*(1 + b)", {"a": "2 g", "b": "5 %"}, "Multiply b by 0.01"),
        ("SIN(x)", {"x": "30 °"}, "SIN takes radians, but x is in °"),
        ("TAN(x/2)", {"x": "30 deg"}, "TAN takes radians"),
        ("V*T0/T", {"V": "1 l", "T0": "273.15 K", "T": "25 °C"}, "T is in °C"),
        ("V*273.15/(T + dT)", {"V": "1 l", "T": "25 °C", "dT": "0 K"}, "T is in °C"),
        ("p*V/(R*T)", {**GAS_LAW, "T": "25 °C"}, "needs it in kelvins"),
        ("E + 8.314*T/96485", {"E": "0.2 V", "T": "25 °C"}, "needs it in kelvins"),
        ("a - b", {"a": "25 °C", "b": "293.15 K"}, "a is in °C"),
        ("T - t0", {"T": "298.15 K", "t0": "20 °C"}, "t0 is in °C"),
    ],
)
def test_what_cannot_be_right_unconverted(model, inputs, message):
    with pytest.raises(InputError, match=message):
        GUM_BUDGET(model, table(**inputs), "value")


@pytest.mark.parametrize(
    ("model", "inputs", "value"),
    [
        ("a + 0.002*b", {"a": "2 l", "b": "50 ml"}, 2.1),
        ("a + b/500", {"a": "2 l", "b": "50 ml"}, 2.1),
        ("a + 50*b/10^3", {"a": "2 l", "b": "10 ml"}, 2.5),
        ("a + b*f", {"a": "2 l", "b": "50 ml", "f": "0.001"}, 2.05),
        ("a/1000 + b/1000 + c", {"a": "100 ml", "b": "50 ml", "c": "1 l"}, 1.15),
        ("SQRT(a^2 + (b/1000)^2)", {"a": "3 mm", "b": "4000 µm"}, 5),
        ("t + (f - 32)*5/9", {"t": "1 °C", "f": "50 °F"}, 11),
        ("a*(1 + b/100) + c", {"a": "200 g", "b": "2 %", "c": "1 g"}, 205),
        ("a*(1 + b%)", {"a": "200 g", "b": "2 %"}, 204),
        ("a*(1 + b*1e-6)", {"a": "10 V", "b": "50 ppm"}, 10.0005),
        ("a*100/(100 - b) - c", {"a": "20 mg/kg", "b": "20 %", "c": "1 mg/kg"}, 24),
        ("c*(21 - 11)/(21 - o) + d", {"c": "8 mg/m³", "o": "13 %", "d": "1 mg/m³"}, 11),
        ("c*6/(21 - o) + d", {"c": "8 mg/m³", "o": "13 %", "d": "1 mg/m³"}, 7),
        ("1 + ((a^9)^9)^9", {"a": "1 ppm"}, 2),
        ("c - 1", {"c": "5 ppm"}, 4),
        ("w + f", {"w": "5 %", "f": "1"}, 6),
        ("100*(a - b)/a + d", {"a": "5 g", "b": "4 g", "d": "0.1 %"}, 20.1),
        ("a/(10*b) + d", {"a": "50 mg", "b": "2 g", "d": "0.1 %"}, 2.6),
        (
            "V*c*M/(10*m) + d",
            {"V": "20 ml", "c": "0.1 M", "M": "60 g/mol", "m": "2 g", "d": "1 %"},
            7,
        ),
        ("m + V*rho", {"m": "1 g", "V": "10 ml", "rho": "0.998"}, 10.98),
        ("m*(1 - 1.2/8000)/(1 - 1.2/rho)", {"m": "1 g", "rho": "1200 kg/m³"}, 0.99985 / 0.999),
        ("V*(1 - 0.0002*(t - 20)) + d", {"V": "100 ml", "t": "25 °C", "d": "0.1 ml"}, 100),
        (
            "L*(1 + a*1e-6*dT) + d/1000",
            {"L": "1 mm", "a": "10 ppm/K", "dT": "2 K", "d": "1 µm"},
            1.00102,
        ),
        ("d + L*a*dT", {"d": "30 nm", "L": "100 mm", "a": "11.5 10⁻⁶/K", "dT": "0.2 °C"}, 260),
        ("d + 11.5*L*dT", {"d": "30 nm", "L": "100 mm", "dT": "0.2 K"}, 260),
        ("SIN(RADIANS(x + y/60))", {"x": "29.5 °", "y": "30 arcmin"}, 0.5),
        ("SIN(x*PI()/360)", {"x": "60 °"}, 0.5),
        ("SIN(x)", {"x": "0.5 rad"}, math.sin(0.5)),
        ("V*T0/(T0 + t)", {"V": "1 l", "T0": "273.15 K", "t": "5 °C"}, 273.15 / 278.15),
        ("V/(1 + t/T0)", {"V": "1 l", "T0": "273.15 K", "t": "25 °C"}, 273.15 / 298.15),
        ("V*(t - t0)/T", {"V": "3 l", "t": "24 °C", "t0": "4 °C", "T": "300 K"}, 0.2),
        ("dT/T", {"dT": "3 °C", "T": "300 K"}, 0.01),
        ("p*V/(R*(T + 273.15))", {**GAS_LAW, "T": "25 °C"}, 200 / 8.314 / 298.15),
        ("p*V/(R*(T + z))", {**GAS_LAW, "T": "25 °C", "z": "273.15 K"}, 200 / 8.314 / 298.15),
        ("t - T + 273.15", {"t": "25 °C", "T": "293.15 K"}, 5),
        ("t + T0 - T", {"t": "25 °C", "T0": "273.15 K", "T": "293.15 K"}, 5),
        ("T - corr", {"T": "293.15 K", "corr": "12 °C"}, 281.15),
        ("t - d", {"t": "25 °C", "d": "2 K"}, 23),
    ],
)
def test_a_model_that_converts_for_itself_keeps_its_result(model, inputs, value):
    assert GUM_BUDGET(model, table(**inputs), "value") == approx(value)


def test_with_no_model_a_sensitivity_has_a_unit_of_its_own():
    inputs = [["name", "u", "unit", "sensitivity"], ["a", 1, "mg", 3], ["b", 2, "g", 2]]
    assert GUM_BUDGET(None, inputs, "u") == approx(5)


def test_the_values_are_checked_anew_for_one_model():
    assert GUM_BUDGET("a + b*f", table(a="2 l", b="50 ml", f="0.001"), "value") == approx(2.05)
    with pytest.raises(InputError, match="cannot be added"):
        GUM_BUDGET("a + b*f", table(a="2 l", b="50 ml", f="1"), "value")


def test_all_methods_convert_and_keep_each_input_in_its_own_unit():
    inputs = [
        ["name", "value", "unit", "u"],
        ["m", 2, "g", 0.006],
        ["V", 1, "l", 0],
        ["dV", 250, "ml", 5],
    ]
    given = "c = m/(V + dV)", inputs
    keys = ("value", "u", "value:dV", "u:dV", "sensitivity:dV")
    assert [GUM_BUDGET(*given, key, unit="mg/l") for key in keys] == approx(
        [1600, 8, 250, 5, -1.28]
    )
    assert GUM_BUDGET(*given, "u_second_order", unit="mg/l") == approx(8, rel=1e-3)
    assert KRAGTEN(*given, "u", unit="mg/l") == approx(8, rel=0.005)
    assert MONTE_CARLO(*given, "u", trials=100_000, unit="mg/l") == approx(8, rel=0.01)
    assert COMPARE_METHODS(*given, "u:gum", trials=1000, unit="mg/l") == approx(8)


@pytest.mark.parametrize(
    ("model", "inputs", "unit", "message"),
    [
        ("m + V", {"m": "1 g", "V": "1 ml"}, "g", "cannot be added to"),
        ("m + 1", {"m": "1 g"}, "g", "Make the number an input"),
        ("LN(m)", {"m": "1 g"}, "%", "LN needs a pure number"),
        ("m^n", {"m": "1 g", "n": "2"}, "g^2", "needs a pure number"),
        ("m/V", {"m": "1 g", "V": "1"}, "g/l", "V counted as a pure number"),
        ("1000*m/V", {"m": "1 mg", "V": "1 ml"}, "mg/l", "factor 1000 seems to convert"),
        ("m/(V/1000)/2", {"m": "1 mg", "V": "1 ml"}, "mg/l", "factor 1000"),
        ("a + b/1000", {"a": "1 l", "b": "1 ml"}, "l", "factor 1000"),
        ("100*a/b", {"a": "1 g", "b": "1 g"}, "%", "factor 100 "),
        ("m*(1 - w/100)", {"m": "1 g", "w": "1 %"}, "g", "factor 100 "),
        ("SIN(RADIANS(x))", {"x": "30 °"}, "1", r"factor RADIANS\(\) seems"),
        ("SIN(x*PI()/180)", {"x": "30 °"}, "1", r"factors PI\(\) and 180 seem"),
        ("COS(90 - x)", {"x": "30 °"}, "1", "number 90 seems to be in °"),
        ("a/b*0.1", {"a": "1 mg", "b": "1 g"}, "%", "factor 0.1 seems"),
        ("a/b*10^6", {"a": "1 g", "b": "1 g"}, "mg/kg", r"factor 10\^6 seems"),
        ("m*P/100/V", {"m": "1 mg", "P": "99 %", "V": "1 ml"}, "mg/l", "factor 100 "),
        ("25*m*P*1e-6/V", {"m": "1 mg", "P": "9 ppm", "V": "1 ml"}, "mg/l", "factor 1e-6 "),
        ("m*P%", {"m": "1 g", "P": "99 %"}, "mg", "factor % "),
        ("V/(t*60)", {"V": "1 ml", "t": "1 min"}, "l/s", "factor 60"),
        ("a + b/500", {"a": "1 l", "b": "1 ml"}, "l", "factor 500"),
        ("100 - 100*a/b", {"a": "1 g", "b": "2 g"}, "%", "factor 100 "),
        ("a*(100 - b)/100", {"a": "1 g", "b": "5 %"}, "g", "number 100 .* write 1 in its place"),
        ("a*1000/(1000 - b)", {"a": "1 g", "b": "5 ‰"}, "g", "number 1000 seems to be in ‰"),
        ("100 - a*w/b", {"a": "1 g", "w": "5 %", "b": "2 g"}, "%", "number 100 "),
        ("c/(20.9 - o)", {"c": "1 mg/m³", "o": "5 %"}, "mg/m³", "number 20.9 "),
        ("V/(t*60)", {"V": "1 l", "t": "1 min"}, "l/s", "factor 60"),
        ("m*c*t", {"m": "1 g", "c": "4 J/(g K)", "t": "5 °C"}, "J", "temperature or a difference"),
        ("a + b", {"a": "20 °C", "b": "5 °C"}, "K", "temperature or a difference"),
        ("p/x", {"p": "1 Pa", "x": "5 °C"}, "Pa/K", "temperature or a difference"),
    ],
)
def test_the_models_dimensions_are_checked(model, inputs, unit, message):
    with pytest.raises(InputError, match=message):
        GUM_BUDGET(model, table(**inputs), "value", unit=unit)


GAS = {"p": "100 kPa", "V": "1 l", "R": "8.314 J/(mol·K)"}
ROD = {"L": "1 m", "alpha": "10 ppm/K"}


@pytest.mark.parametrize(
    ("model", "inputs", "unit", "value"),
    [
        ("SQRT(A)*SIN(x)", {"A": "4 cm²", "x": "30 °"}, "mm", 10),
        ("PI()*d^2/4", {"d": "2 cm"}, "mm2", 100 * math.pi),
        ("m*(1 - w)", {"m": "1 g", "w": "5 %"}, "mg", 950),
        ("10*MAX(m, 0)/V", {"m": "1 mg", "V": "1 ml"}, "mg/l", 10_000),
        ("100*m*P/V", {"m": "2 mg", "P": "50 %", "V": "4 ml"}, "mg/l", 25_000),
        ("c*10/100*5/50", {"c": "1000 mg/l"}, "µg/l", 10_000),
        ("100*w", {"w": "0.2 %"}, "%", 20),
        ("a*H/(H - b)", {"a": "20 g", "b": "20 %", "H": "100 %"}, "g", 25),
        ("a + 2*b", {"a": "2 l", "b": "50 ml"}, "l", 2.1),
        ("COS(PI()/2 - x)", {"x": "30 °"}, "%", 50),
        ("Q/t", {"Q": "3 C", "t": "1 min"}, "mA", 50),
        ("t", {"t": "20 °C"}, "K", 293.15),
        ("t", {"t": "20 C"}, "°F", 68),
        ("t", {"t": "0 ºC"}, "K", 273.15),
        ("T", {"T": "77 K"}, "°C", -196.15),
        ("dT", {"dT": "5 °C"}, "°F", 9),
        ("t2 - t1", {"t1": "0 °C", "t2": "25 °C"}, "K", 25),
        ("t2 - t1", {"t1": "68 °F", "t2": "298.15 K"}, "°C", 5),
        ("t2 - t1", {"t1": "20 °C", "t2": "25 °C"}, "mK", 5000),
        ("t + d", {"t": "20 °C", "d": "500 mK"}, "°C", 20.5),
        ("t + d", {"t": "20 °C", "d": "2 K"}, "K", 295.15),
        ("t + drift + cal", {"t": "20 °C", "drift": "0 °C", "cal": "0.2 °C"}, "K", 293.35),
        ("t + a + b", {"t": "20 °C", "a": "2 °C", "b": "3 °C"}, "°C", 25),
        ("t + d", {"t": "68 °F", "d": "9 Δ°F"}, "°C", 25),
        ("(t1 + t2)/2", {"t1": "10 °C", "t2": "20 °C"}, "K", 288.15),
        ("MAX(t1, t2)", {"t1": "10 °C", "t2": "280 K"}, "°C", 10),
        ("L*alpha*(t - t0)", {**ROD, "t": "25 °C", "t0": "20 °C"}, "µm", 50),
        ("L*alpha*dT", {**ROD, "dT": "5 °C"}, "µm", 50),
        ("L*alpha*ΔT", {**ROD, "ΔT": "9 °F"}, "µm", 50),
        ("L*alpha*theta", {**ROD, "theta": "5 °C"}, "µm", 50),
        (
            "R*(1 + A*t + B*t^2)",
            {"R": "100 Ω", "A": "0.004 1/°C", "B": "-1e-6 °C^-2", "t": "100 °C"},
            "Ω",
            139,
        ),
        ("(R/R0 - 1)/A", {"R": "180 Ω", "R0": "100 Ω", "A": "0.004 1/°C"}, "°C", 200),
        ("m*c*dT", {"m": "1 kg", "c": "4 J/(g K)", "dT": "5 °C"}, "kJ", 20),
        ("p*V/(R*T)", {**GAS, "T": "20 °C"}, "mol", 100 / 8.314 / 293.15),
        ("p*V/(2*T*R)", {**GAS, "T": "0 °C"}, "mol", 50 / 8.314 / 273.15),
        ("p*V/(R*(t + dt))", {**GAS, "t": "20 °C", "dt": "2 °C"}, "mol", 100 / 8.314 / 295.15),
        ("p*V/(R*n)", {**GAS, "n": "0.04 mol"}, "°C", 2500 / 8.314 - 273.15),
        ("V*T0/T", {"V": "1 l", "T0": "0 °C", "T": "27 °C"}, "l", 273.15 / 300.15),
        ("T*p2/p1", {"T": "27 °C", "p1": "1 bar", "p2": "200 kPa"}, "°C", 327.15),
        ("L*(1 + alpha*t)*T0/t", {**ROD, "t": "20 °C", "T0": "293.15 K"}, "m", 1.0002),
    ],
)
def test_conversions_and_temperatures(model, inputs, unit, value):
    assert GUM_BUDGET(model, table(**inputs), "value", unit=unit) == approx(value, rel=1e-12)


def test_a_temperatures_u_is_a_difference():
    assert GUM_BUDGET("t", table(t="68 °F"), "u", unit="°C") == approx(0.01 / 1.8)


def test_pint_is_loaded_only_where_units_differ():
    script = """
import sys, xlfuncs
header = ["name", "value", "unit", "u", "u_unit"]
xlfuncs.KRAGTEN("a+b", [["a", 1, 1], ["b", 1, 1]])
xlfuncs.KRAGTEN(None, [["name", "u (%)"], ["a", 1], ["b", 1]])
xlfuncs.KRAGTEN("(a+b)/V", [header, ["a", 1, "µg", 1, "ug"], ["b", 1, "μg", 1], ["V", 1, "ml", 1]])
xlfuncs.KRAGTEN("a+a*b*t", [header, ["a", 1, "nm", 1], ["b", 1, "1/°C", 1], ["t", 1, "K", 1]])
xlfuncs.KRAGTEN("a+b", [header, ["a", 1, "counts", 1], ["b", 1, "g", 1, "%"]])
xlfuncs.KRAGTEN("m/V", [header, ["m", 1, "mg", 1], ["V", 1, "L", 0.1]], unit="mg/l")
xlfuncs.KRAGTEN(None, [["name", "u", "unit", "c"], ["a", 1, "mg/l", 2]], unit="mg/l")
xlfuncs.KRAGTEN("V*(1-2e-4*(t-20))", [header, ["V", 1, "ml", 1], ["t", 25, "°C", 1]])
assert "pint" not in sys.modules
xlfuncs.KRAGTEN("a", [header, ["a", 1, "g", 1, "mg"]])
assert "pint" in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=100)


@pytest.mark.parametrize("others", [[], [["n", 1, "counts", 0, "counts"]]])
def test_units_of_u_under_an_unknown_heading(others):
    inputs = [["name", "value", "unit", "u", "Enhet"], ["x", 500, "mV", 0.002, "V"], *others]
    assert KRAGTEN("x", inputs, "u") == approx(2)
