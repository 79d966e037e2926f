"""Every report in another language: no text bypasses the translation, no label overprints, and no glyph is a box."""

import io
import json
import re
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import combinations
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pytest
from matplotlib.text import Text
from parsed_page import Page
from PIL import Image
from plain_tracks import BEIDOU, observations, track

import slipscan
from slipscan.core import compare, network, quality
from slipscan.core.messages import Message, Voice, speaking, worded
from slipscan.core.report import lettering, page, raster, slip_png, write_report, write_slip_plot
from slipscan.core.report.symbols import BY_KEY
from slipscan.core.simulate import simulate

# Names, units and the values of the table's column `test`, which stay as they are in every language.
NEUTRAL = re.compile(r"GLONASS|Galileo|BeiDou|RINEX|GPS|MEO|IGSO|GEO|dB-Hz|SIMULATED \w+|TEST|ALFA|BRAV|\S*[/\\]\S*")


def shouted(template):
    """Stands for a language: the words become Cyrillic, which is as much wider as French is longer."""
    cyrillic = str.maketrans("abcdefghijklmnopqrstuvwxyz", "абцдефгхижклмнопщрстувшыйз")
    parts = re.split(r"(\{[^|}]*\}|\{\w+:|\})", template)
    return "".join(part if part[:1] in "{}" else part.lower().translate(cyrillic) for part in parts)


MARKING = Voice(lambda option: "?", shouted, "ru")


def english(text, *stored):
    text = NEUTRAL.sub(" ", text)
    for value in sorted(filter(None, stored), key=len, reverse=True):
        text = text.replace(value, " ")
    return set(re.findall("[A-Za-z]{3,}", text))


@pytest.fixture
def plotted(monkeypatch):
    """The texts of every plot, each checked for its place as it is drawn."""
    from matplotlib.figure import Figure

    texts, boxes, draw_figure, draw_text, paint = [], [], Figure.draw, Text.draw, raster.Raster.text

    def text(artist, renderer):
        draw_text(artist, renderer)
        if artist.get_visible() and artist.get_text():
            boxes.append((artist.get_text(), Text.get_window_extent(artist, renderer).padded(-1)))

    def figure(drawing, renderer):
        boxes.clear()
        draw_figure(drawing, renderer)
        texts.extend(words for words, _ in boxes)
        assert [(a[0], b[0]) for a, b in combinations(boxes, 2) if a[1].overlaps(b[1])] == []
        assert [words for words, box in boxes if drawing.bbox.padded(1).count_contains(box.corners()) < 4] == []

    monkeypatch.setattr(Text, "draw", text)
    monkeypatch.setattr(Figure, "draw", figure)
    monkeypatch.setattr(raster.Raster, "text", lambda *given: (texts.append(given[3]), paint(*given)))
    return texts


def untranslated(path, plotted, *stored):
    markup = Path(path).read_text()
    shown = Page(re.sub("(?s)<style>.*</style>", "", markup).replace("<", " <"))
    assert shown.attributes("html", "lang") == ["ru"]
    assert plotted
    return english(" ".join([shown.text, *shown.attributes("img", "alt"), *plotted]), *stored)


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    troubles = {"slips": 4, "base_slips": 2, "lost_epochs": 12, "outages": 4, "half_cycles": 3, "diffractions": 3}
    return simulate(tmp_path_factory.mktemp("sample"), duration_s=150, systems="GE", **troubles)


def test_the_search_finds_english_and_nothing_else():
    assert english(worded(Message("{count:slip|slips} at {at}", count=1, at="GPS L1C"), MARKING)) == set()
    assert english(worded(Message("{what} at noon", what="two slips"), MARKING)) == {"two", "slips"}


@pytest.mark.parametrize("is_pair", [True, False])
def test_a_files_report(sample, is_pair, plotted, tmp_path):
    if is_pair:
        found = slipscan.detect(sample.rover, sample.nav, base=sample.base, prune=True)
    else:
        found = slipscan.detect(observations(track(ionosphere_m=0.05)), method="ionosphere", fixed=True, threshold=0.1)
    with speaking(MARKING):
        write_report(found, tmp_path / "report.html")
        lines = " ".join(map(worded, quality.judge(found).lines()))
    stored = {*found.slips.test, *(found.base.slips.test if is_pair else ()), found.observations.receiver}
    assert untranslated(tmp_path / "report.html", plotted, *stored) == english(lines, *stored) == set()


def test_the_plot_of_a_slip_at_every_size_of_the_panel(sample, plotted, tmp_path):
    found = slipscan.detect(sample.rover, sample.nav)
    row = next(row for row in found.slips if row.kind == "slip")
    place = found.observations, row.satellite, row.signal, row.time
    with speaking(MARKING):
        write_slip_plot(*place, tmp_path / "slip.html", found.orbits)
        for width, height, ratio in ((340, 260, 1), (540, 440, 2)):
            look = {"symbol": BY_KEY["slip"], "removed": [(row.time, row.time)], "pixel_ratio": ratio}
            png = slip_png(*place, found.orbits, width_in=width / 100, height_in=height / 100, **look)
            assert Image.open(io.BytesIO(png)).size == (width * ratio, height * ratio)
    assert untranslated(tmp_path / "slip.html", plotted) == set()


def test_a_study(plotted, tmp_path):
    recorded = observations(track("C06", BEIDOU, slips=[(50, "L2I", 9)]), track("G02", ionosphere_m=0.05))
    study = slipscan.compare([recorded, observations(track("E01", {"L1C": 1575.42e6}))], paper=True)
    with speaking(MARKING):
        compare.write_comparison_report(study, tmp_path / "study.html")
        lines = " ".join(map(worded, compare.judge(study).lines()))
    assert untranslated(tmp_path / "study.html", plotted) == english(lines) == set()


def test_a_networks_report(sample, plotted, tmp_path):
    (tmp_path / "empty.obs").touch()
    sound, failed = network.scan([sample.rover, tmp_path / "empty.obs"])
    ranking = network.Ranking()
    for station, day in [("ALFA", 1), ("ALFA", 1), ("ALFA", 2), ("ALFA", 3), ("ALFA", 5), ("BRAV", 2)]:
        span = {"start": f"2024-03-0{day}T00:00:00", "end": f"2024-03-0{day}T23:59:59", "tally": None}
        worse = replace(sound.quality, epochs=sound.quality.epochs // (1 + (day == 5)))
        ranking.add(replace(sound, station=station, quality=worse, report=tmp_path / "one.html", **span))
    ranking.add(failed)
    with speaking(MARKING):
        network.write_network_report(ranking, tmp_path / "network.html")
    assert untranslated(tmp_path / "network.html", plotted, sound.receiver) == set()


@pytest.fixture
def short(tmp_path):
    """A file, and the orbits of another day, which bring a warning."""
    rover = simulate(tmp_path / "in", duration_s=20, systems="G", slips=0)
    rover.nav.unlink()
    return rover.rover, simulate(
        tmp_path / "other", start="2024-05-01T06:00:00", duration_s=20, systems="G", slips=0
    ).nav


def test_workers_and_the_store_keep_the_language(short, tmp_path):
    def scanned(voice, executor=None):
        with speaking(voice):
            (result,) = network.scan(
                *short, report_folder=tmp_path / "each", resume=tmp_path / "done", executor=executor
            )
        assert english(worded(result.warnings[-1], MARKING)) == set()
        return result.resumed, Page(result.report.read_text()).attributes("html", "lang")

    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert scanned(Voice(language="ru"), pool) == (False, ["ru"])
    assert scanned(Voice(language="ru")) == (True, ["ru"])
    assert scanned(Voice()) == (False, ["en"])


def test_a_store_of_release_1_1_is_renewed_and_then_serves(short, tmp_path):
    (first,) = network.scan(*short, resume=tmp_path / "done")
    for entry in (tmp_path / "done").iterdir():
        with np.load(entry) as archive:
            arrays = {name: archive[name] for name in archive.files if not name.startswith("tally")}
        notes = json.loads(arrays["notes"].item())
        notes.pop("voice", None), notes.get("result", {}).pop("messages", None)
        notes["conditions"] = json.dumps(["1.1.0", 2, json.loads(notes["conditions"])[2]], sort_keys=True)
        np.savez(entry, **{**arrays, "notes": np.array(json.dumps(notes))})
    for resumed in (False, True):
        (again,) = network.scan(*short, resume=tmp_path / "done")
        assert (again.resumed, again.warnings, again.counts) == (resumed, first.warnings, first.counts)


CHINESE = Voice(translate={"Slips": "周跳"}.get, language="zh")


@pytest.mark.filterwarnings("error")
def test_chinese_is_drawn_in_a_font_that_has_it():
    if lettering.font_file("周跳") is None:
        pytest.skip("no Chinese font is installed")
    drawing = page.new_figure(1)
    with speaking(CHINESE):
        axes = drawing.add_subplot(title=page.label(Message("Slips")), xticks=[0], xticklabels=["武汉"])
        axes.legend(axes.plot([]), [page.label(Message("Slips"))])
    page.figure(drawing, "")  # matplotlib warns of each glyph that it lacks
    assert axes.get_title() == "周跳"


def test_without_such_a_font_a_plot_stays_english(monkeypatch):
    monkeypatch.setattr(lettering, "font_file", lettering.font_file.__wrapped__)
    monkeypatch.setattr(lettering, "_installed", tuple)
    with speaking(CHINESE):
        assert (page.label(Message("Slips")), page.label("武汉 Zürich")) == ("Slips", "?? Zürich")
