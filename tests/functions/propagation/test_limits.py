"""Past a limit the refusal is quick, and says what the limit is."""

import time

import pytest
from pytest import approx

from core.propagation import stepping
from xlfuncs import GUM_BUDGET, KRAGTEN, KRAGTEN_SHEET, MONTE_CARLO, InputError

X = [["x", 1, 0.1]]


def many(count, *more):
    inputs = [[f"x{i}", 1, 0.1, *more] for i in range(count)]
    return "+".join(row[0] for row in inputs[:1000]), inputs


def chain(count):
    return [[f"x{i}", f"x{i + 1}", 0.1] for i in range(count - 1)]


PAST = {
    "nested more than 100 deep": lambda: KRAGTEN("(" * 10_000 + "x" + ")" * 10_000, X),
    "one line, and the limit is 32,767": lambda: KRAGTEN("x+" * 20_000 + "x", X),
    "more than 20,000 lines": lambda: KRAGTEN([["y = x"]] * 20_001, X),
    "characters, and the limit is 500,000": lambda: KRAGTEN([["x+" * 15_000 + "x"]] * 17, X),
    "more than 100,000 operations": lambda: KRAGTEN(
        [
            [f"y{i} = x" + "%" * 30_000 if not i else f"y{i} = y{i - 1}" + "%" * 30_000]
            for i in range(4)
        ],
        X,
    ),
    "1,001 rows, and the limit is 1,000": lambda: KRAGTEN(*many(1001)),
    "30,000 rows, and the limit is 1,000": lambda: KRAGTEN(*many(30_000)),
    "limit for a grid is 200": lambda: KRAGTEN_SHEET(*many(201)),
    "link 201 inputs, and the limit is 200": lambda: KRAGTEN(*many(201), "u", chain(201)),
    "to 20,000,000": lambda: MONTE_CARLO("x", X, trials=1e12),
    "too long with this model": lambda: MONTE_CARLO(*many(1000), trials=20_000_000),
    "Set trials to": lambda: MONTE_CARLO(
        [["a0 = 1"], *([f"a{i + 1} = ROUND(a{i}, 3)"] for i in range(1000)), ["y = a1000*x"]],
        X,
        trials=20_000_000,
    ),
    '"auto" would take too long': lambda: MONTE_CARLO("x", X, coverage=0.999999, trials="auto"),
}


@pytest.mark.parametrize("message", PAST)
def test_past_a_limit(message):
    start = time.process_time()
    with pytest.raises(InputError, match=message):
        PAST[message]()
    assert time.process_time() - start < 5


def test_at_the_limits():
    assert KRAGTEN("ABS(" * 100 + "x" + ")" * 100, X, "u") == approx(0.1)
    assert KRAGTEN("x<1+2*3^-ABS(" * 100 + "x" + ")*1" * 100, X, "value") == 1
    assert KRAGTEN("-" * 30_000 + "x", X, "contribution:x") == approx(0.1)
    assert KRAGTEN(*many(1000), "u") == approx(0.1 * 1000**0.5)
    assert GUM_BUDGET(*many(200), "u", chain(200)) == approx(0.1 * (200 + 39.8) ** 0.5)


@pytest.mark.parametrize("count", [9, 60])
def test_a_model_too_wide_to_step_at_once(monkeypatch, count):
    monkeypatch.setattr(stepping, "_MOST_HELD", 30)
    inputs = [[f"x{i}", 1, i] for i in range(count)]
    table = KRAGTEN("+".join(f"x{i}^2" for i in range(count)), inputs, "table")
    assert [row[6] for row in table[-count:]] == [(1 + i) ** 2 - 1 for i in range(count)]


def test_second_order_at_the_most_inputs_and_past_its_own_limit():
    model, inputs = many(1000)
    # Each input adds u², and each pair u⁴.
    second_order = GUM_BUDGET(model.replace("+", "*"), inputs, "u_second_order")
    assert second_order**2 == approx(1000 * 0.1**2 + 499_500 * 0.1**4)
    dense = [[f"a0 = {model}"], *([f"a{i + 1} = ABS(a{i})^1"] for i in range(200))]
    assert [row[1] for row in GUM_BUDGET(dense, inputs)[2:4]] == [approx(0.1 * 1000**0.5), "n/a"]
