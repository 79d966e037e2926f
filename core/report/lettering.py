"""Text in plots: a font that has its glyphs, and a size and lines that fit. matplotlib's own font has no Chinese."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from ..messages import worded

DOTS_PER_INCH = 100
SMALLEST_PT = 7.0
# Tried first, as they read well on a screen: those of Windows, of macOS and of Linux.
PREFERRED_FAMILIES = (
    *("Microsoft YaHei", "DengXian", "SimHei"),
    *("PingFang", "Hiragino Sans GB", "Heiti", "STHeiti", "Arial Unicode MS"),
    *("Noto Sans CJK", "Noto Sans SC", "Source Han Sans", "WenQuanYi"),
)
# These have a glyph for every character, but it is a box.
PLACEHOLDER_FILES = re.compile(r"last.?resort|blank|unifont.sample", re.IGNORECASE)
BLOCK_BITS = 8
# A line may break at a space, and between any two Chinese characters but not before their punctuation.
WORD = re.compile(r"\s*(?:[\u3400-\u9fff][\u3001\u3002\uff01-\uff1f]*|[^\s\u3400-\u9fff]+)")


def label(text: str) -> str:
    """Any text for a plot. A message stays English, and a name gets question marks, if no font can draw it."""
    drawn = worded(text)
    if font_file(drawn) is None:
        drawn = str(text)
    if font_file(drawn) is None:
        drawn = "".join(character if font_file(character) == "" else "?" for character in drawn)
    return drawn.replace("$", r"\$")  # matplotlib would read dollar signs as mathematics


def set_fonts(drawing: Any) -> None:
    """Give each text of a figure a font that can draw it. matplotlib's settings are shared, so they stay as set."""
    from matplotlib.text import Text

    texts = [*drawing.texts, *(text for legend in drawing.legends for text in legend.get_texts())]
    for axes in drawing.axes:
        texts += [child for child in axes.get_children() if isinstance(child, Text)]
        texts += axes.get_legend().get_texts() if axes.get_legend() else []
        for axis in (axes.xaxis, axes.yaxis):
            texts += [axis.label, *(side for tick in axis.majorTicks for side in (tick.label1, tick.label2))]
    for text in texts:
        if font_file(text.get_text()):
            text.set_fontproperties(font(text.get_text(), text.get_fontsize()))


def font(text: str, size_pt: float, bold: bool = False) -> Any:
    from matplotlib.font_manager import FontProperties

    return FontProperties(fname=font_file(text) or None, size=size_pt, weight="bold" if bold else "normal")


def width_px(text: str, size_pt: float, bold: bool = False) -> float:
    """Of a `label`."""
    from matplotlib.backends.backend_agg import RendererAgg

    measure, chosen = RendererAgg(1, 1, DOTS_PER_INCH).get_text_width_height_descent, font(text, size_pt, bold)
    return float(max(measure(line, chosen, False)[0] for line in text.split("\n")))


def fitting_pt(text: str, room_px: float, size_pt: float, bold: bool = False) -> float:
    """The size at which a `label` fits, if it can still be read at it."""
    return max(min(size_pt, 0.96 * size_pt * room_px / max(width_px(text, size_pt, bold), 1)), SMALLEST_PT)


def wrapped(text: str, room_px: float, size_pt: float, bold: bool = False) -> str:
    """A `label` in as many lines as it needs."""
    if width_px(text, size_pt, bold) <= room_px:
        return text
    lines = [""]
    for word in WORD.findall(text):
        if lines[-1] and width_px(lines[-1] + word, size_pt, bold) > room_px:
            lines.append(word.lstrip())
        else:
            lines[-1] += word
    return "\n".join(lines)


def add_row_names(axes: Any, names: Sequence[str], size_pt: float) -> None:
    """Plain names left of the axes, at the heights 0, 1, 2 and so on. A hundred ticks would take five times as long."""
    from matplotlib.artist import Artist

    class RowNames(Artist):
        def draw(self, renderer: Any) -> None:
            pen, chosen = renderer.new_gc(), font("", size_pt)
            rows_px = axes.transData.transform([(0, row) for row in range(len(names))])[:, 1]
            width, height, _ = renderer.get_text_width_height_descent("G00", chosen, False)
            for name, row_px in zip(names, renderer.height - rows_px + height / 2):
                renderer.draw_text(pen, axes.bbox.x0 - width - 5, row_px, name, chosen, 0)

    axes.add_artist(RowNames())


@lru_cache(maxsize=1024)
def font_file(text: str) -> str | None:
    """The font that has every glyph: empty for matplotlib's usual one, and None if there is no such font."""
    if text.isascii():
        return ""
    if re.search("[\ud800-\udfff]", text):  # a file's name in another encoding
        return None
    from matplotlib.font_manager import FontProperties, findfont

    codes = {ord(character) for character in text if character != "\n"}
    if _has_glyphs(findfont(FontProperties()), codes):
        return ""
    blocks = {code >> BLOCK_BITS for code in codes}
    return next((path for path in _installed() if blocks <= _blocks(path) and _has_glyphs(path, codes)), None)


def _installed() -> Iterator[str]:
    """The preferred families first, each in its regular weight."""
    from matplotlib.font_manager import fontManager

    def order(entry: Any) -> tuple[Any, ...]:
        places = (place for place, family in enumerate(PREFERRED_FAMILIES) if entry.name.startswith(family))
        is_bold = isinstance(entry.weight, int) and abs(entry.weight - 400)
        return next(places, len(PREFERRED_FAMILIES)), entry.style != "normal", is_bold, entry.fname

    yield from (entry.fname for entry in sorted(fontManager.ttflist, key=order))
    yield from _system_files()


@lru_cache(maxsize=1)
def _system_files() -> list[str]:
    """matplotlib makes its list once, and so misses a font that was installed later."""
    from matplotlib.font_manager import findSystemFonts

    return sorted(findSystemFonts())


@lru_cache(maxsize=None)  # noqa: UP033
def _blocks(path: str) -> frozenset[int]:
    """The blocks of Unicode in which a font has glyphs. They spare opening every font for every label."""
    from matplotlib.ft2font import FT2Font

    try:
        face = FT2Font(path)
        usable = face.scalable and not PLACEHOLDER_FILES.search(path)
        return frozenset(code >> BLOCK_BITS for code in face.get_charmap()) if usable else frozenset()
    except (OSError, RuntimeError):  # removed since, or of a kind that FreeType cannot read
        return frozenset()


def _has_glyphs(path: str, codes: set[int]) -> bool:
    from matplotlib.font_manager import get_font

    return all(map(get_font(path).get_char_index, codes))
