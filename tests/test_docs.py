"""Every command that the README and the docs show is run, on simulated files under the names that it uses."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from slipscan.core.cli import run
from slipscan.core.cli.parser import parse
from slipscan.core.simulate import simulate
from slipscan.core.simulate.photos import write_flight

CHECKOUT = Path(__file__).resolve().parent.parent
PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").glob("*.md"))]
MARKS = 3


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def commands(page):
    lines = (line for block in blocks(page, "sh") for line in block.replace("\\\n", " ").splitlines())
    split = (shlex.split(line, comments=True) for line in lines)
    return [words for words in split if words[:1] in (["slipscan"], ["rnx2rtkp"], ["cd"])]


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("sample"), duration_s=100, systems="GEC", slips=3, marks=MARKS)


def stand_in(name, role, sample):
    """Makes the input `name`, unless an earlier command has. Files are known by content, so any name will do."""
    path = Path(re.sub(r"[*?]", "1", name))
    if path.exists():
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    if role == "photos":
        path.mkdir()
        for number in range(MARKS):
            (path / f"{number:04}.JPG").touch()
    elif role == "folders":
        write_flight(sample, path)
    elif role == "config":
        path.write_text("pos1-posmode=kinematic\nant2-postype=rinexhead\n")
    elif not path.suffix:
        path.mkdir()
        for file in (sample.nav,) if role == "nav" else (sample.rover, sample.base, sample.nav):
            shutil.copyfile(file, path / file.name)
    else:
        shutil.copyfile({"base": sample.base, "nav": sample.nav, "events": sample.marks}.get(role, sample.rover), path)


def run_slipscan(words, sample):
    arguments = parse(words)
    if getattr(arguments, "scheduler", None):  # the network tests start a cluster of their own
        return 0
    for role in ("sources", "source", "folders", "rover", "base", "nav", "events", "photos", "config"):
        given = getattr(arguments, role, None) or []
        for name in given if isinstance(given, list) else [given]:
            stand_in(name, role, sample)
    if arguments.command == "rtk" and not arguments.nav:  # a raw log brings its own, but its stand-in is RINEX
        words = [*words, "--nav", str(sample.nav)]
    return run(words)


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_the_commands_of_a_page_work(page, sample, rnx2rtkp, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for program, *words in commands(page):
        if program == "cd":
            os.chdir(*words)
        elif program == "rnx2rtkp":
            subprocess.run([rnx2rtkp, *words], check=True, capture_output=True)
            assert Path(words[words.index("-o") + 1]).stat().st_size
        else:
            assert run_slipscan(words, sample) == 0, f"slipscan {shlex.join(words)}\n{capsys.readouterr().err}"


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_the_python_of_a_page_works(page, sample, rnx2rtkp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, role in (("rover.obs", "rover"), ("base.obs", "base"), ("rover.nav", "nav"), ("stations", "sources")):
        stand_in(name, role, sample)
    shutil.copytree(sample.rover.parent, "slipscan-demo")
    script = tmp_path / "page.py"
    script.write_text("\n".join(blocks(page, "python")), "utf-8")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of_a_page_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings], file
