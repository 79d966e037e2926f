import importlib.util
import os
import shlex
import sys
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def rnx2rtkp_ex(tmp_path_factory):
    """The path of a program that runs RTKLIB-EX."""
    if importlib.util.find_spec("pyrtklib5") is None:
        pytest.skip("RTKLIB-EX (pyrtklib5) is not installed")
    runner, folder = Path(__file__).with_name("rnx2rtkp_ex.py"), tmp_path_factory.mktemp("ex")
    if os.name == "nt":
        program = folder / "rnx2rtkp.cmd"
        program.write_text(f'@"{sys.executable}" "{runner}" %*\n')
    else:
        program = folder / "rnx2rtkp"
        program.write_text(f'#!/bin/sh\nexec {shlex.join([sys.executable, str(runner)])} "$@"\n')
        program.chmod(0o755)
    return program


@pytest.fixture(params=["rnx2rtkp_ex"] if os.name == "nt" else ["rnx2rtkp", "rnx2rtkp_ex"])
def either_build(request):
    return request.getfixturevalue(request.param)
