"""The settings that each RTKLIB build gets when the user brings none. They were chosen on the field sets."""

from __future__ import annotations

from .sky import CommonView

CLASSIC, EX = "2.4.3", "EX"
ESTIMATED = "est-stec"  # the ionosphere, for each satellite

# Modes go by name, as the two builds number them differently; frequencies by number, as they name them differently.
SHARED = {
    "pos1-posmode": "kinematic",
    "pos1-soltype": "combined",  # each pass fixes the stretches in which the other is still converging
    "pos1-elmask": "15",
    "pos1-dynamics": "off",  # RTKLIB-EX has it on, which gains nothing at 1 s and loses most fixes at 15 s
    "pos1-ionoopt": "brdc",
    "pos1-tropopt": "saas",
    "pos1-sateph": "brdc",
    "pos2-armode": "fix-and-hold",
    "pos2-gloarmode": "off",
    "pos2-bdsarmode": "on",
    "pos2-arthres": "3",
    "pos2-maxage": "30",
    "stats-errphase": "0.006",  # RTKLIB's 3 mm is for a geodetic antenna under an open sky
    "stats-errphaseel": "0.006",
    "out-solformat": "llh",
    "out-timesys": "gpst",
    "out-timeform": "hms",
    "out-timendec": "3",
    "out-height": "ellipsoidal",
}
BY_BUILD = {
    CLASSIC: {"stats-clkstab": "2e-11"},  # a base epoch that is seconds old is off by more than RTKLIB allows for
    EX: {
        "pos2-gloarmode": "fix-and-hold",  # it learns the biases between the receivers once the others are fixed
        "pos2-arfilter": "on",
        "pos2-arthres1": "1",  # its own limit on the float position's variance, scaled to the larger errors above
        "pos2-rejionno": "30",  # without dynamics each epoch starts from a code position, metres off under trees
        "misc-timeinterp": "on",  # for a slow base; 2.4.3 would interpolate across its slips
    },
}
# One low satellite's multipath blocks the fix of all, but among few phases a wrong fix passes the ratio test.
FIXING_MASKS_DEG = {CLASSIC: (15, 20, 25, 30), EX: (15, 20, 25)}
FEWEST_PHASES_TO_FIX = 14
# From here on, the ionosphere that is left between the receivers moves a fix by centimetres, unless it is estimated.
LONG_BASELINE_M = 15e3
# With so many phases of the other systems, GLONASS adds only time. It is still tried if fixes are lacking.
PLENTY_OF_PHASES = 30
# RTKLIB counts these in epochs: (seconds, fewest epochs).
COUNTED = {
    "pos2-aroutcnt": (100.0, 20),  # it keeps an ambiguity this long, so that a bridged gap costs none
    "pos2-arminfix": (10.0, 10),  # a fix must last this long before it is held
}


def needs_glonass(view: CommonView) -> bool:
    return view.phases_above(float(SHARED["pos1-elmask"])) < PLENTY_OF_PHASES


def default_settings(build: str, view: CommonView) -> dict[str, str]:
    lowest, *higher = FIXING_MASKS_DEG[build]
    mask_deg = max((mask for mask in higher if view.phases_above(mask) >= FEWEST_PHASES_TO_FIX), default=lowest)
    settings = {**SHARED, **BY_BUILD[build], "pos1-frequency": str(view.bands), "pos2-arelmask": str(mask_deg)}
    for name, (seconds, fewest) in COUNTED.items():
        settings[name] = str(max(round(seconds / (view.interval_s or 1.0)), fewest))
    if view.has_two_bands and view.length_m >= LONG_BASELINE_M:
        settings["pos1-ionoopt"] = ESTIMATED
    return settings
