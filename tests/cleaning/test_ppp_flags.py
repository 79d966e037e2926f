import numpy as np
import pytest

from slipscan import clean, read_obs
from slipscan.core.simulate import simulate


def flags(path):
    """Per signal, one truth value for each phase that the file has."""
    tracks = read_obs(path).tracks.values()
    return {(t.satellite, s): t.lli[s][np.isfinite(t.values[s])] & 1 > 0 for t in tracks for s in t.signals}


@pytest.mark.parametrize("prune", [False, True])
def test_the_phase_before_each_flag_of_the_cleaned_file_gets_one_too(tmp_path, prune):
    sample = simulate(tmp_path, duration_s=120, slips=8, outages=8, half_cycles=4, diffractions=4)
    clean(sample.rover, tmp_path / "plain.obs", prune=prune)
    table = clean(sample.rover, tmp_path / "ppp.obs", prune=prune, for_ppp=True).slips
    plain, ppp = flags(tmp_path / "plain.obs"), flags(tmp_path / "ppp.obs")
    assert sum(own[1:].sum() for own in plain.values()) > 3
    assert all(np.array_equal(ppp[key], own | np.append(own[1:], False)) for key, own in plain.items())

    clean(sample.rover, tmp_path / "again.obs", slips=table, for_ppp=True)
    assert all(np.array_equal(own, ppp[key]) for key, own in flags(tmp_path / "again.obs").items())
