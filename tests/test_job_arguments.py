"""Whatever a script passes, a job raises nothing but `SlipScanError`."""

import inspect
from contextlib import suppress

import pytest

import slipscan
from slipscan.core.rtklib import compare_rtk
from slipscan.core.simulate import simulate


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("sample"), duration_s=5, slips=0, systems="G", moving=False)


def stop_after_reading(share):
    if share > 0.12:
        raise slipscan.Cancelled


@pytest.mark.parametrize("job", [slipscan.detect, slipscan.clean, compare_rtk, slipscan.static_points])
def test_a_wrong_type_is_refused(job, sample, rnx2rtkp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = list(inspect.signature(job).parameters)
    sound = {names[0]: sample.rover, "nav": sample.nav, "progress": stop_after_reading}
    sound |= {"output": "out.obs"} if "output" in names else {"base": sample.base}
    sound |= {"folder": "out"} if "folder" in names else {}
    escaped = []
    for name in names:
        for value in None, [3]:
            try:
                with suppress(slipscan.SlipScanError):
                    job(**{**sound, name: value})
            except Exception as error:
                escaped.append((name, value, error))
    assert escaped == []
