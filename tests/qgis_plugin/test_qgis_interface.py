"""Names, types, defaults and orders that users' models and scripts depend on. They may be added to, never changed."""

import json
from pathlib import Path

import pytest
from qgis.core import NULL, QgsProcessingParameterDefinition
from qgis_helpers import released_model

RELEASED = json.loads(Path(__file__).with_name("released-algorithms-1.1.0.json").read_text("utf-8"))
Flag = QgsProcessingParameterDefinition.Flag


@pytest.mark.parametrize("name", RELEASED)
def test_released_parameters_keep_their_types_defaults_and_choices(provider, name):
    for key, released in RELEASED[name]["parameters"].items():
        parameter = provider.algorithm(name).parameterDefinition(key)
        default = parameter.defaultValue()
        assert (parameter.type(), None if default == NULL else default) == (released["type"], released["default"]), key
        assert parameter.flags() & Flag.FlagOptional or not released["optional"], key
        if "options" in released:
            assert parameter.options()[: len(released["options"])] == released["options"]


@pytest.mark.parametrize("name", RELEASED)
def test_released_outputs_keep_their_types(provider, name):
    outputs = {output.name(): output.type() for output in provider.algorithm(name).outputDefinitions()}
    assert RELEASED[name]["outputs"].items() <= outputs.items()


@pytest.mark.parametrize("name", RELEASED)
def test_added_parameters_are_optional(provider, name):
    """QGIS calls a stored model invalid if a step lacks a parameter that is not."""
    added = [p for p in provider.algorithm(name).parameterDefinitions() if p.name() not in RELEASED[name]["parameters"]]
    assert [parameter.name() for parameter in added if not parameter.flags() & Flag.FlagOptional] == []


@pytest.mark.parametrize("name", ["cleanaboveelevation", "cleanthenrtklib"])
def test_the_models_of_every_release_are_valid(provider, name):
    assert provider.algorithm(name).create().id() == f"slipscan:{name}"
    for model in (provider.algorithm(name), released_model(name, "1.0.0"), released_model(name, "1.1.0")):
        assert model.validate() == (True, [])


def test_everything_has_help(provider):
    for algorithm in provider.algorithms():
        assert algorithm.shortHelpString()
        assert not algorithm.icon().isNull()
        assert [parameter.name() for parameter in algorithm.parameterDefinitions() if not parameter.help()] == []
