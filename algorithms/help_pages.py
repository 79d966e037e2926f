"""The manual that the plugin holds, as pages that a browser shows offline."""

from __future__ import annotations

import html
import re
from functools import lru_cache
from pathlib import Path

from qgis.core import QgsProcessingUtils
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QTextDocument

ROOT = Path(__file__).resolve().parent.parent
STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #22303a; max-width: 56em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; margin: 1em 0 }
td { border: 1px solid #ccd3d8; padding: .3em .6em } td p { margin: 0 }
pre { background: #f2f4f6; margin: 0; padding: .1em 1em; white-space: pre-wrap } img { max-width: 100% }
"""


def manual_url(page: str = "qgis.md") -> str:
    """The address of a page of docs/, which may end in the #anchor of a heading."""
    name, _, anchor = page.partition("#")
    try:
        url = QUrl.fromLocalFile(str(_converted() / "docs" / Path(name).with_suffix(".html")))
    except (OSError, AttributeError):  # no room for the pages, or a Qt before 5.14: Markdown reads well as text
        return str(QUrl.fromLocalFile(str(ROOT / "docs" / name)).toString())
    if anchor:
        url.setFragment(anchor)
    return str(url.toString(QUrl.ComponentFormattingOption.FullyEncoded))


@lru_cache(maxsize=1)
def _converted() -> Path:
    """All pages at once, as they link to each other. QGIS removes the folder when it closes."""
    folder = Path(QgsProcessingUtils.tempFolder()) / "slipscan-manual"
    for source in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        target = folder / source.relative_to(ROOT).with_suffix(".html")
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(_page(source), "utf-8")
    return folder


def _page(source: Path) -> str:
    document = QTextDocument()
    document.setMarkdown(source.read_text("utf-8"))
    body = re.split("<body[^>]*>", document.toHtml())[1]
    body = re.sub(r'<span style="([^"]*)">(.*?)</span>', _plain_span, body)
    body = re.sub(r"(<(?:p|pre|h\d|ul|ol|li|td|table))\b[^>]*>", r"\1>", body)
    body = re.sub(r"<(h\d)>(.*?)</\1>", lambda found: f'<{found[1]} id="{_anchor(found[2])}">{found[0][4:]}', body)
    body = re.sub(r'(<a href="[^":#]*)\.md(["#])', r"\1.html\2", body)
    body = re.sub(r'(?<=<img src=")[^":]*(?=")', lambda found: (source.parent / found[0]).as_uri(), body)
    return f'<!DOCTYPE html><html><meta charset="utf-8"><title>SlipScan</title><style>{STYLE}</style><body>{body}'


def _plain_span(span: re.Match[str]) -> str:
    """Qt spells out fonts and sizes. Only code, bold and italics are kept."""
    text = span[2]
    for sign, tag in (("font-family", "code"), ("font-weight", "b"), ("italic", "i")):
        if sign in span[1]:
            text = f"<{tag}>{text}</{tag}>"
    return text


def _anchor(heading: str) -> str:
    """As the pages' links spell it."""
    words = html.unescape(re.sub("<[^>]*>", "", heading)).lower()
    return re.sub(r"[^\w -]", "", words).strip().replace(" ", "-")
