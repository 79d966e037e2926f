"""Messages are strings to a script, and values to a front."""

import pickle

from slipscan import SlipScanError
from slipscan.core.cli.flags import COMMAND_LINE
from slipscan.core.messages import Message, Voice, joined, option, speaking, worded

ADVICE = Message("{count:,} {count:epoch lacks|epochs lack} a height: give {@base_height_m}", count=1200)


def test_each_front_names_the_option_in_its_own_way():
    assert ADVICE == "1,200 epochs lack a height: give `base_height_m`"
    assert worded(ADVICE, COMMAND_LINE) == "1,200 epochs lack a height: give --base-height"
    with speaking(COMMAND_LINE):
        assert worded(joined([option("program"), option("prune")])) == "--rnx2rtkp, --prune"


def test_one_takes_the_singular():
    assert Message(ADVICE.template, count=1).startswith("1 epoch lacks")


def test_an_error_keeps_its_cause_translatable_and_a_name_as_it_is():
    error = pickle.loads(pickle.dumps(SlipScanError(ADVICE, "{--a}.obs", 3)))
    french = {
        ADVICE.template: "{count} sans {@base_height_m}",
        error.message.template: "{path}, ligne {line} : {cause}",
    }
    assert worded(error.message, Voice(str.upper, french.__getitem__)) == "{--a}.obs, ligne 3 : 1200 sans BASE_HEIGHT_M"
    assert error.message.options == {"base_height_m"}


def test_french_parts_thousands_with_a_space():
    assert worded(ADVICE, Voice(language="fr")).startswith("1\N{NO-BREAK SPACE}200 ")
