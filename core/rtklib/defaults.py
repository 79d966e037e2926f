"""The settings that each RTKLIB build gets when the user brings none."""

from __future__ import annotations

CLASSIC, EX = "2.4.3", "EX"

# Modes go by name, as the two builds number them differently; frequencies by number, as they name them differently.
SHARED = {
    "pos1-posmode": "kinematic",
    "pos1-frequency": "2",
    "pos1-soltype": "forward",
    "pos1-elmask": "15",
    "pos1-dynamics": "off",  # RTKLIB-EX has it on, which at 15 s loses most fixes
    "pos1-ionoopt": "brdc",
    "pos1-tropopt": "saas",
    "pos1-sateph": "brdc",
    "pos2-armode": "continuous",
    "pos2-gloarmode": "off",
    "pos2-bdsarmode": "on",
    "pos2-arthres": "3",
    "pos2-arelmask": "25",  # one low satellite's multipath would else block the fix of all
    "pos2-maxage": "30",
    "out-solformat": "llh",
    "out-timesys": "gpst",
    "out-timeform": "hms",
    "out-timendec": "3",
    "out-height": "ellipsoidal",
}


def default_settings(build: str, interval_s: float) -> dict[str, str]:
    return dict(SHARED)
