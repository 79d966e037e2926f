"""RTKLIB is found where people on Windows unzip it."""

import pytest

from slipscan import SlipScanError
from slipscan.core.files.programs import WINDOWS_PLACES, find_program


@pytest.fixture
def unzip(tmp_path, monkeypatch):
    for variable, *_ in WINDOWS_PLACES:
        monkeypatch.setenv(variable, str(tmp_path / variable))
    monkeypatch.setenv("PATH", "")

    def unzip(folder):
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / "rnx2rtkp.exe").touch()
        return tmp_path / folder / "rnx2rtkp.exe"

    return unzip


@pytest.mark.parametrize(
    "folder",
    ["SYSTEMDRIVE/RTKLIB", "PROGRAMFILES/rtklib_2.4.3/bin", "USERPROFILE/Downloads/RTKLIB_EX_2.5.0/RTKLIB_EX_2.5.0"],
)
def test_the_usual_places_are_searched(unzip, folder):
    assert unzip(folder) == find_program("rnx2rtkp")


def test_the_newer_build_goes_first(unzip):
    ex, _ = unzip("USERPROFILE/Desktop/demo5_b34k"), unzip("SYSTEMDRIVE/RTKLIB/bin")
    assert find_program("rnx2rtkp") == ex


def test_a_location_that_the_user_gave_is_never_replaced(unzip, tmp_path):
    unzip("SYSTEMDRIVE/RTKLIB")
    with pytest.raises(SlipScanError, match="was not found"):
        find_program("rnx2rtkp", tmp_path / "moved")


def test_other_folders_are_left_alone_and_the_error_says_where_to_get_it(unzip):
    unzip("USERPROFILE/Downloads/other")
    with pytest.raises(SlipScanError, match=r"rtklibexplorer/RTKLIB/releases into C:\\RTKLIB.*`program`"):
        find_program("rnx2rtkp")
