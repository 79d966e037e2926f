"""The keys of RTKLIB's configuration files and the values that they take, in 2.4.2, 2.4.3 and RTKLIB-EX."""

from __future__ import annotations

import re


def _keys(**groups: str) -> list[str]:
    return [f"{group}-{name}" for group, names in groups.items() for name in names.split()]


def _antennas(names: str) -> list[str]:
    return _keys(ant1=names, ant2=names)


SWITCH = ("off", "on")
_SWITCHES = _keys(
    pos1="snrmask_r snrmask_b dynamics posopt1 posopt2 posopt4 posopt5 posopt6",
    pos2="bdsarmode gpsarmode arfilter syncsol",
    out="outhead outopt outvel outsingle",
    ant2="initrst",
    misc="timeinterp",
)
# The names of a choice. A number counts them from 0, but see SHARED_NUMBERS.
CHOICES: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(_SWITCHES, SWITCH),
    **dict.fromkeys(_antennas("postype"), ("llh", "xyz", "single", "posfile", "rinexhead", "rtcm", "raw")),
    "pos1-posmode": (
        *("single", "dgps", "kinematic", "static", "static-start", "movingbase", "fixed"),
        *("ppp-kine", "ppp-static", "ppp-fixed"),
    ),
    "pos1-soltype": ("forward", "backward", "combined", "combined-nophasereset"),
    "pos1-tidecorr": (*SWITCH, "otl"),
    "pos1-ionoopt": ("off", "brdc", "sbas", "dual-freq", "est-stec", "ionex-tec", "qzs-brdc"),
    "pos1-tropopt": ("off", "saas", "sbas", "est-ztd", "est-ztdgrad"),
    "pos1-sateph": ("brdc", "precise", "brdc+sbas", "brdc+ssrapc", "brdc+ssrcom"),
    "pos1-posopt3": (*SWITCH, "precise"),
    "pos2-armode": ("off", "continuous", "instantaneous", "fix-and-hold"),
    "pos2-gloarmode": (*SWITCH, "autocal", "fix-and-hold"),
    "out-solformat": ("llh", "xyz", "enu", "nmea"),
    "out-timesys": ("gpst", "utc", "jst"),
    "out-timeform": ("tow", "hms"),
    "out-degform": ("deg", "dms"),
    "out-height": ("ellipsoidal", "geodetic"),
    "out-geoid": ("internal", "egm96", "egm08_2.5", "egm08_1", "gsi2000"),
    "out-solstatic": ("all", "single"),
    "out-outstat": ("off", "state", "residual"),
    "stats-weightmode": ("elevation", "snr"),
}
# The builds agree on the numbers below this one: RTKLIB-EX put static-start among the modes.
SHARED_NUMBERS = {"pos1-posmode": 4}
# How RTKPOST's dialog, or anyone, would spell a name.
SYNONYMS = {
    **dict.fromkeys(("true", "yes"), "on"),
    **dict.fromkeys(("false", "no"), "off"),
    "pppkinematic": "ppp-kine",
    "broadcast": "brdc",
    "saastamoinen": "saas",
    "ionofreelc": "dual-freq",
    "ecef": "xyz",
    "rinexheader": "rinexhead",
}
# What 2.4.3 gets for a value that only RTKLIB-EX has.
CLASSIC_STAND_INS = {
    ("pos1-posmode", "static-start"): "kinematic",
    ("pos1-soltype", "combined-nophasereset"): "combined",
    ("pos2-gloarmode", "autocal"): "off",
    ("pos2-gloarmode", "fix-and-hold"): "off",
}
# RTKLIB-EX has a sum of bits for the tides, and would read any name as 0.
TIDE_BITS = {"off": "0", "on": "1", "otl": "7"}

# The units that may follow a number, in RTKLIB's own.
METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "km": 1000.0, "ft": 0.3048, "feet": 0.3048}
METRES.update(dict.fromkeys(("meter", "meters", "metre", "metres"), 1.0))
DEGREES = dict.fromkeys(("deg", "degree", "degrees", "°"), 1.0)
SECONDS = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "min": 60.0}
_LENGTHS = _keys(
    pos2="slipthres dopthres rejionno rejphase rejcode baselen basesig",
    out="maxsolstd",
    stats="errphase errphaseel errsnr stdbias stdiono stdtrop prnbias prniono prntrop prnpos",
)
_PLAIN = _keys(
    pos1="snrmask",
    pos2="arthres arthresmin arthresmax arthres1 arthres2 arthres3 arthres4 varholdamb gainholdamb rejgdop",
    stats="eratio1 eratio2 eratio3 eratio4 eratio5 eratio6 errratio errphasebl errdoppler snrmax errrcv "
    "prnaccelh prnaccelv clkstab",
)
COUNTS = _keys(
    pos2="arlockcnt minfixsats minholdsats mindropsats arminfix armaxiter aroutcnt niter",
    out="timendec",
    ant2="maxaveep",
    misc="sbasatsel",
)
MASKS = _keys(pos1="elmask", pos2="arelmask elmaskhold")
OFFSETS = _antennas("antdele antdeln antdelu")
UNITS: dict[str, dict[str, float]] = {
    **{key: {} for key in (*_PLAIN, *COUNTS)},
    **dict.fromkeys((*_LENGTHS, *OFFSETS, *_antennas("pos3")), METRES),
    **dict.fromkeys(MASKS, DEGREES),
    **dict.fromkeys(_keys(pos2="maxage", out="nmeaintv1 nmeaintv2"), SECONDS),
    **{key: {**METRES, **DEGREES, "n": 1.0, "s": -1.0} for key in _antennas("pos1")},
    **{key: {**METRES, **DEGREES, "e": 1.0, "w": -1.0} for key in _antennas("pos2")},
}
SYSTEM_WORDS = {"gps": 1, "sbas": 2, "glo": 4, "gal": 8, "qzs": 16, "bds": 32, "comp": 32, "bei": 32, "navic": 64}
STRENGTH_MASKS = _keys(pos1="snrmask_L1 snrmask_L2 snrmask_L5 snrmask_L6 snrmask5 snrmask6")
INPUT_FILES = tuple(f"file-{kind}file" for kind in ("satant", "rcvant", "stapos", "geoid", "iono", "dcb", "eop", "blq"))
_TEXTS = _keys(
    out="fieldsep",
    misc="rnxopt1 rnxopt2 pppopt",
    file="satmetafile elmaskfile tempdir geexefile solstatfile tracefile",
)
KEYS = (
    *(*CHOICES, *UNITS, *STRENGTH_MASKS, *INPUT_FILES, *_TEXTS),
    *(*_antennas("anttype"), *_keys(pos1="frequency navsys exclsats")),
)
# Some versions of RTKLIB-EX number the bands of these keys.
RENAMED = dict(zip(_keys(pos1="snrmask1 snrmask2 snrmask3 snrmask4"), STRENGTH_MASKS))
# RTKNAVI and rtkrcv also save their streams, which mean nothing to rnx2rtkp.
REAL_TIME = re.compile(
    r"(inp|out|log)str\d+-\w+|console-\w+|file-cmdfile\d"
    r"|misc-(svrcycle|timeout|reconnect|nmeacycle|buffsize|navmsgsel|proxyaddr|fswapmargin|startcmd|stopcmd)"
)
