"""A wheel and a git URL each install the whole library and a command that works outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
from importlib.metadata import version

import pytest

from slipscan.core.simulate import simulate


def call(*words, **settings):
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, **settings)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def pip(command, *words):
    offline = ["--no-build-isolation"] if int(version("setuptools").split(".")[0]) >= 77 else []
    call(sys.executable, "-m", "pip", command, "--no-deps", "--no-cache-dir", *offline, *words)


def library_files(package):
    found = [*package.glob("*.py"), *(package / "core").rglob("*")]
    return {path.relative_to(package) for path in found if path.is_file() and path.suffix != ".pyc"}


@pytest.fixture
def source(checkout, tmp_path):
    """A copy, because a build litters its folder. Its name is no Python identifier."""
    litter = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__", "slipscan-*")
    return shutil.copytree(checkout, tmp_path / "my-repo", ignore=litter)


def from_wheel(source):
    pip("wheel", "--wheel-dir", source / "dist", source)
    return next((source / "dist").glob("slipscan-*-py3-none-any.whl"))


def from_git(source):
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "test"]):
        call(*git, *words)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("requirement", [from_wheel, from_git])
def test_an_install_is_whole_and_runs_elsewhere(source, tmp_path, requirement):
    site = tmp_path / "site"
    pip("install", "--target", site, requirement(source))
    assert library_files(site / "slipscan") == library_files(source), "list every package in pyproject.toml"
    assert (site / "slipscan" / "py.typed").exists()
    assert not (site / "slipscan" / "tests").exists()
    shutil.rmtree(source)
    elsewhere = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site)}}
    assert call(sys.executable, "-c", "import slipscan; print(slipscan.__file__)", **elsewhere).startswith(str(site))
    rover = simulate(tmp_path, duration_s=200, systems="G", moving=False, slips=3).rover
    out = call(site / "bin" / "slipscan", "clean", rover, "-o", "clean.obs", "--json", **elsewhere)
    assert json.loads(out)["slip_count"] == 3
