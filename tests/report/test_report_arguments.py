"""Whatever a script passes in place of one argument, it gets a result or a SlipScanError."""

from collections.abc import Iterator

import numpy as np
import pytest
from plain_tracks import observations, track

import slipscan
from slipscan.core import compare, features, network, quality, report
from slipscan.core.simulate import simulate

WRONG = (None, 7, -1.5, "no/such", "a\0b", b"bytes", [3], [None], {"a": 1}, object(), np.zeros(3))


def calls(folder):
    """Each function with sound arguments."""
    recorded = observations(track(epochs=12))
    found, study = slipscan.detect(recorded, method="ionosphere"), slipscan.compare(recorded)
    rover = simulate(folder / "in", duration_s=20, systems="G", slips=0).rover
    files, ranking, silent = network.find_files(rover), network.Ranking(), lambda share: None
    output, line = {"path": folder / "output"}, np.arange(3.0)
    placed = {"detection": found, "route": None}
    slip = {
        "source": recorded,
        "satellite": "G01",
        "signal": "L1C",
        "time": recorded.times[5],
        "nav": None,
        "end": None,
    }
    folders = dict.fromkeys(("cleaned_folder", "report_folder", "resume", "executor", "on_file"))
    return {
        compare.compare: {"sources": recorded, "nav": None, "systems": "", "pairs": (), "progress": silent},
        compare.judge: {"comparison": study},
        compare.summary_lines: {"comparison": study},
        compare.write_alarms_csv: {"comparison": study, **output},
        compare.write_comparison_report: {"comparison": study, **output, "progress": silent},
        features.find_route: {"detection": found, "pos": None},
        features.ground_track: {"detection": found, "satellite": "G01"},
        features.ground_tracks: {"detection": found},
        features.passes: placed,
        features.pierce_positions: placed,
        features.receiver_positions: placed,
        features.slip_positions: placed,
        features.station_position: placed,
        features.split_line: {"lon_deg": line, "lat_deg": line, "seconds": line, "longest_step_s": 5},
        features.write_geojson: {"parts": [(found.slips, [], [])], **output, "inputs": ()},
        network.cleaned_paths: {"files": files, "folder": folder},
        network.find_files: {"sources": rover, "nav": (), "skip": (), "progress": silent},
        network.judge: {"ranking": ranking},
        network.scan: {
            "sources": folder / "none.obs",
            **folders,
            "in_flight": 1,
            "progress": silent,
            "method": "combined",
        },
        network.write_days_csv: {"ranking": ranking, **output, "inputs": ()},
        network.write_network_report: {"ranking": ranking, **output, "inputs": (), "final_path": None, "reword": str},
        ranking.add: {"result": network.FileResult(rover, "failed")},
        quality.assess: {"detection": found, "progress": silent},
        quality.judge: {"detection": found, "quality": None},
        quality.main_rows: {"detection": found, "mask_deg": 10},
        quality.main_tracks: {"detection": found},
        report.slip_png: {**slip, "width_in": 3, "height_in": 2, "pixel_ratio": 1, "symbol": None, "removed": ()},
        report.write_report: {
            "detection": found,
            **output,
            "inputs": (),
            "quality": None,
            "reword": str,
            "progress": silent,
        },
    }


def outcome(function, arguments):
    try:
        result = function(**arguments)
        return isinstance(result, Iterator) and list(result) and None
    except slipscan.SlipScanError as error:
        return error


@pytest.mark.filterwarnings("ignore:Creating an ndarray from ragged")
def test_only_slipscan_errors_come_out(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    crashes = []
    for function, sound in calls(tmp_path).items():
        assert not outcome(function, sound), function
        assert isinstance(outcome(function, dict.fromkeys(sound, object())), slipscan.SlipScanError), function
        for name, wrong in ((name, wrong) for name in sound for wrong in WRONG if wrong is not sound[name]):
            try:
                outcome(function, {**sound, name: wrong})
            except Exception as error:
                crashes.append(f"{function.__name__}({name}={wrong!r}): {error!r}")
    assert not crashes, "\n".join(crashes)
