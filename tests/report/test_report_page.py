"""The page shell keeps text as text."""

import sys

import numpy as np
import pytest
from parsed_page import Page

from slipscan import SlipScanError
from slipscan.core.report import page
from slipscan.core.verdicts import Verdict

MARKUP = '<script>alert("x")</script> & =1+1'


def test_every_part_escapes_its_text():
    parts = [
        page.heading(MARKUP, anchor=MARKUP),
        page.paragraph(MARKUP),
        page.bullets([MARKUP]),
        page.verdict_box(Verdict("good", MARKUP)),
        page.table([MARKUP], [[MARKUP]]),
        page.facts([(MARKUP, MARKUP)]),
        page.link(MARKUP, MARKUP),
        page.figure(page.new_figure(0.2), MARKUP, MARKUP),
        MARKUP,
    ]
    parsed = Page(page.render(MARKUP, parts))
    assert "script" not in parsed.tags
    assert parsed.text.count(MARKUP) == 13
    assert parsed.attributes("img", "alt") == parsed.attributes("h2", "id") == [MARKUP]


def test_numbers_in_tables():
    shown = page.table(["a", "b", "c", "d"], [[np.int64(12345), 0.126, None, np.nan]], decimals=2)
    assert Page(shown).rows[1] == ["12,345", "0.13", "–", "–"]


def test_any_name_can_be_written_and_read_in_any_encoding(tmp_path):
    page.write_page(tmp_path / "page.html", "武汉 \udcff", [])
    assert "武汉" in Page((tmp_path / "page.html").read_text("ascii")).text


def test_dollar_signs_in_a_plot_are_not_mathematics():
    drawing = page.new_figure(0.3)
    drawing.text(0, 0, page.label(r"$\nosuchcommand$"))
    assert len(Page(page.figure(drawing, "text")).pictures()) == 1


def test_without_matplotlib_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.backends.backend_agg", None)
    with pytest.raises(SlipScanError, match="pip install matplotlib"):
        page.new_figure(1)
