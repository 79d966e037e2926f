"""Fixtures that load the plugin into QGIS and run its algorithms as Processing does."""

import gc
import subprocess
import sys
from importlib.util import find_spec

import pytest


def simulate(folder, **settings):
    from slipscan.core.simulate import simulate  # not importable before tests/conftest.py has run

    return simulate(folder, **settings)


class _NeedsQgis(pytest.Module):
    def collect(self):
        if not find_spec("pytest_qgis"):
            pytest.skip("QGIS and pytest-qgis are not installed")
        return super().collect()


def pytest_pycollect_makemodule(module_path, parent):
    return _NeedsQgis.from_parent(parent, path=module_path)


@pytest.fixture(scope="session")
def provider(qgis_processing):
    import slipscan

    plugin = slipscan.classFactory(None)
    plugin.initGui()
    yield plugin.provider
    plugin.unload()


@pytest.fixture
def project(provider):
    from qgis.core import QgsProject

    yield QgsProject.instance()
    QgsProject.instance().clear()
    # Left to the next test, layers would be freed on the engine's thread. Without an event loop PyQt learns of that
    # late, and then takes a new layer at the same address for deleted.
    gc.collect()


@pytest.fixture
def run(project):
    """Runs an algorithm, by default one of SlipScan's. Paths may be given as they are."""
    import processing

    def plain(value):
        if isinstance(value, list):
            return [plain(item) for item in value]
        return str(value) if hasattr(value, "__fspath__") else value

    def run(name, feedback=None, context=None, **parameters):
        values = {key: plain(value) for key, value in parameters.items()}
        return processing.run(name if ":" in name else f"slipscan:{name}", values, feedback=feedback, context=context)

    return run


@pytest.fixture
def opened(project, monkeypatch):
    """Runs an algorithm as its dialog does, and gives the layers that it opens, by name."""
    import processing
    from processing.gui.Postprocessing import handleAlgorithmResults
    from qgis.core import QgsApplication, QgsProcessingOutputLayerDefinition, QgsProcessingParameterFeatureSink

    monkeypatch.setattr("processing.gui.Postprocessing.iface", None, raising=False)  # the stand-in has no layer tree

    def opened(name, **parameters):
        algorithm = QgsApplication.processingRegistry().algorithmById(f"slipscan:{name}")
        values = {key: str(value) if hasattr(value, "__fspath__") else value for key, value in parameters.items()}
        for sink in algorithm.destinationParameterDefinitions():
            if isinstance(sink, QgsProcessingParameterFeatureSink) and sink.createByDefault():
                target = values.get(sink.name(), "TEMPORARY_OUTPUT")
                values[sink.name()] = QgsProcessingOutputLayerDefinition(target, project)
        processing.run(algorithm.id(), values, onFinish=handleAlgorithmResults)
        return {layer.name(): layer for layer in project.mapLayers().values()}

    return opened


@pytest.fixture(scope="session")
def flight(tmp_path_factory):
    """A moving rover at 1 Hz, with its base."""
    return simulate(tmp_path_factory.mktemp("flight"), duration_s=240, systems="GE", slips=6)


@pytest.fixture(scope="session")
def station(tmp_path_factory):
    """A static receiver at 30 s."""
    folder = tmp_path_factory.mktemp("station")
    return simulate(folder, moving=False, duration_s=7200, interval_s=30, systems="GE", slips=8, seed=2)


@pytest.fixture(scope="session")
def fast(tmp_path_factory):
    """A static receiver at 10 Hz."""
    return simulate(tmp_path_factory.mktemp("fast"), moving=False, duration_s=30, interval_s=0.1, systems="G", slips=5)


@pytest.fixture(scope="session")
def plugin_zip(checkout, tmp_path_factory):
    path = tmp_path_factory.mktemp("dist") / "slipscan.zip"
    subprocess.run([sys.executable, checkout / "scripts" / "build_zip.py", path], check=True, env={"PATH": ""})
    return path
