"""Names and orders that users' models and scripts depend on. They may be added to, and never changed."""

import pytest
from qgis.core import QgsProcessingParameterDefinition

DETECTOR = (
    "INPUT NAV SYSTEMS POS PLACEMENT CLEANED OUTPUT STATIONS SATELLITES ROUTE REPORT GROUND_TRACKS SIGNALS RTCM_DATE"
)
COMBINED = "REPAIR CLEAR_FLAGS SENSITIVITY PRUNE"
# The parameters, and the outputs that are no parameter.
NAMES = {
    "detect": (
        f"{DETECTOR} {COMBINED} BASE BASE_POSITION EXCLUDE CLEANED_BASE BASE_SLIPS",
        "SLIP_COUNT REPAIRED_COUNT",
    ),
    "ionosphereresidual": (f"{DETECTOR} FIXED THRESHOLD PAIRS", "SLIP_COUNT REPAIRED_COUNT"),
    "phasecode": (f"{DETECTOR} FIXED THRESHOLD SECOND_THRESHOLD PAIRS", "SLIP_COUNT REPAIRED_COUNT"),
    "comparemethods": ("INPUT NAV SYSTEMS PAIRS OUTPUT STATISTICS ALARMS REPORT RTCM_DATE", ""),
    "applyslips": ("INPUT SLIPS CLEANED RTCM_DATE", "FLAGGED_ROWS REPAIRED_ROWS REMOVED_ROWS"),
    "scannetwork": (
        f"INPUT NAV {COMBINED} METHOD SYSTEMS RESUME CLEANED_FOLDER OUTPUT STATIONS RANKING REPORT "
        "SIGNALS DAYS REPORT_FOLDER RTCM_DATE",
        "SLIP_COUNT FILE_COUNT FAILED_COUNT",
    ),
    "rtklibcompare": (
        f"ROVER BASE NAV BASE_POSITION {COMBINED} SYSTEMS CONFIG FOLDER BEFORE AFTER OUTPUT "
        "BASE_CRS BASE_POINT BASE_POINT_HEIGHT BASE_HEIGHT ROVER_HEIGHT MODE DIRECTION ELEVATION_MASK SNR_MASK EXCLUDE "
        "EVENTS PHOTOS EVENT_DELAY RTCM_DATE CAMERAS POINT",
        "REPORT CLEANED_ROVER CLEANED_BASE POS_BEFORE POS_AFTER CONFIG_USED FIX_RATE_BEFORE FIX_RATE_AFTER "
        "RESETS_BEFORE RESETS_AFTER SLIP_COUNT POS_BEST EVENTS_CSV "
        "CONFIRMED_RATE_BEFORE CONFIRMED_RATE_AFTER DOUBTFUL_RATE_BEFORE DOUBTFUL_RATE_AFTER",
    ),
    "sampledata": ("MOVING SLIPS DURATION INTERVAL SEED FOLDER OUTPUT TROUBLES", "ROVER BASE NAV SLIP_COUNT EVENTS"),
}
MODELS = {
    "cleanaboveelevation": {"INPUT", "NAV", "ELEVATION", "detect:Slips", "write:Cleaned RINEX"},
    "cleanthenrtklib": {
        *("ROVER", "BASE", "NAV", "BASE_POSITION", "detect:Slips", "detect:Cleaned RINEX"),
        *("rtklib:Positions after cleaning", "rtklib:Folder for RTKLIB's files"),
    },
}
CHOICES = {
    "SYSTEMS": ["GPS", "GLONASS", "Galileo", "BeiDou", "QZSS", "NavIC", "SBAS"],
    "PLACEMENT": ["Automatic", "At their ionospheric pierce points", "At the receiver"],
    "MODE": ["Kinematic", "Static"],
    "DIRECTION": ["Forward", "Backward", "Combined"],
    "METHOD": ["Recommended detector", "Ionosphere residual", "Phase minus code"],
}


def names(definitions):
    return {definition.name() for definition in definitions}


def test_algorithm_ids(provider):
    assert {algorithm.id() for algorithm in provider.algorithms()} == {f"slipscan:{name}" for name in NAMES | MODELS}


@pytest.mark.parametrize("name", NAMES)
def test_parameter_and_output_names(provider, name):
    algorithm = provider.algorithm(name)
    parameters, outputs = (set(listed.split()) for listed in NAMES[name])
    assert names(algorithm.parameterDefinitions()) == parameters
    assert names(algorithm.outputDefinitions()) == outputs | names(algorithm.destinationParameterDefinitions())


@pytest.mark.parametrize("name", MODELS)
def test_models_keep_their_names_and_are_valid(provider, name):
    model = provider.algorithm(name)
    assert names(model.parameterDefinitions()) == MODELS[name]
    assert model.validate() == (True, [])
    assert model.create().id() == f"slipscan:{name}"


def test_order_of_choices(provider):
    enums = [p for algorithm in provider.algorithms() for p in algorithm.parameterDefinitions() if p.type() == "enum"]
    assert names(enums) == set(CHOICES)
    for parameter in enums:
        assert parameter.options() == CHOICES[parameter.name()]


def test_everything_has_help(provider):
    for algorithm in provider.algorithms():
        assert algorithm.shortHelpString()
        assert not algorithm.icon().isNull()
        assert [parameter.name() for parameter in algorithm.parameterDefinitions() if not parameter.help()] == []


def test_detect_asks_little_and_repairs_only_when_told(provider):
    detect = provider.algorithm("detect")
    advanced = QgsProcessingParameterDefinition.Flag.FlagAdvanced
    shown = [p.name() for p in detect.parameterDefinitions() if not p.isDestination() and not p.flags() & advanced]
    assert shown == ["INPUT", "NAV", "BASE", "REPAIR", "PRUNE"]
    assert not detect.parameterDefinition("REPAIR").defaultValue()
