"""Formulas with a percentage typed in them, and what every host must make of each."""

from math import sqrt

import pytest
from scipy.stats import norm

PLAIN = 50 - norm.ppf(0.95) * 0.05
MIXED = "u is a percentage and upper is not"

# On two sheets, with the number format of each. A1 is blank.
CELLS = {"B1": (0.05, "0%"), "B2": (0.05, "0.00"), "B3": (0.004, "0.0%"), "B4": (0.006, "0.0%")}
NAMES = {"shown": "=Other!$B$1", "constant": "=5%"}


def band(u, upper="50"):
    return f'GUARD_BAND("",{upper},{u},"upper")'


REFUSED = {
    **{band(u): MIXED for u in ("5%", "(5%)", "+5%", "(5)%", "0.5 %", "5E-1%")},
    **{band(u): MIXED for u in ("B1", "Other!B1", "shown", "INDEX(B1:B2,1)", "IF(TRUE,B1,B2)")},
    band("0.05", "100%"): "upper is a percentage and u is not",
    band("1", "200%"): "upper is a percentage and u is not",
    'GUARD_BAND(-0.5%,50,1,"upper")': "lower is a percentage and upper is not",
    'GUARD_BAND(,50,5%,"upper")': MIXED,
    "CONFORMITY(B2,,50,5%)": "guard_band is a percentage",
    "GY_FE(200,2%,50)": "size_mm is a percentage",
    f"ROUND({band('5%')},2)": MIXED,
    f"{band('0.1', '60')}+{band('5%')}": MIXED,
    f"CONFORMITY(B2,,{band('5%')},0.1)": MIXED,
    band("5%", band("0.1")): MIXED,
}

ANSWERED = {
    **{band(u): PLAIN for u in ("0.05", "B2", "1*5%", "B2*100%", "2.5%+2.5%", "B1*1", "constant")},
    band("1%", "50%"): 0.5 - norm.ppf(0.95) * 0.01,
    'GUARD_BAND("",50,0.05,"upper",,99%)': 50 - norm.ppf(0.99) * 0.05,
    'GUARD_BAND("",50,5%,"width_upper",,,,,,2,"relative")': 2 * 0.05 * 50,
    "GY_MASS(200,2,5%)": 200 * 0.2**3 / 0.05**2,
    "MEASUREMENT_U(3%,4%)": sqrt(0.03**2 + 0.04**2),
    "CONFORMITY(B3,,0.5%,0.05%)&CONFORMITY(B4,,0.5%,0.05%)": "PassFail",
    'CONFORMITY(B3,,0.5%,0)&"5%"': "Pass5%",
    # The same number, in the same position, in calls that differ elsewhere.
    f"{band('0.05')}+{band('5%', '60%')}": PLAIN + 0.6 - norm.ppf(0.95) * 0.05,
    # Calls that cannot be told apart, where it makes no difference.
    "GY_MASS(200,2,5%)+GY_MASS(200,2,0.05)": 2 * 200 * 0.2**3 / 0.05**2,
}
ANSWERED = {f: x if isinstance(x, str) else pytest.approx(x) for f, x in ANSWERED.items()}

TWINS = f"{band('0.05')}+{band('5%')}"
