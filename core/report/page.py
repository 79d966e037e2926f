"""The parts of a self-contained HTML page. Every `str` is escaped; only `Html` passes as markup.

The pages hold no script, and need only PNG images and CSS 2, so that the Qt widgets of old QGIS show them too.
"""

from __future__ import annotations

import base64
import html
import io
import math
import os
import zlib
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from ..errors import PathLike, SlipScanError
from ..files.output import whole_file
from ..messages import Message, current_voice, formatted, worded
from ..verdicts import BAD, CAUTION, GOOD, Verdict
from ..version import __version__
from .lettering import DOTS_PER_INCH, set_fonts
from .lettering import label as label

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE = "#0072b2"
RED = "#d55e00"
GREEN = "#009e73"
ORANGE = "#e69f00"
SKY = "#56b4e9"
PURPLE = "#cc79a7"
BLACK = "#000000"
GREY = "#999999"
PALE = "#dddddd"

WIDTH_IN = 9.6  # of a figure that fills the page
# A palette makes a plot's PNG a third of the size, and this many colours still draw smooth text.
PALETTE_COLOURS = 128
# Times and names in a table stay on one line. Cells with more characters are sentences, and may wrap.
LONGEST_UNWRAPPED = 45
# A longer table scrolls in its own box, so that the plots under it stay within reach.
MOST_UNBOXED_ROWS = 30

STYLE = f"""
body {{ font-family: sans-serif; font-size: 15px; line-height: 1.45; color: #1a1a1a; background: #ffffff;
       max-width: 980px; margin: 0 auto; padding: 8px 16px 32px; word-wrap: break-word }}
h1 {{ font-size: 26px; margin: 16px 0 8px }}
h2 {{ font-size: 20px; margin: 32px 0 8px; border-bottom: 1px solid {PALE} }}
h3 {{ font-size: 16px; margin: 20px 0 4px }}
a {{ color: {BLUE} }}
img {{ max-width: 100%; height: auto }}
code {{ background: #f2f2f2; padding: 1px 4px }}
table {{ border-collapse: collapse; margin: 0; font-size: 13px }}
th, td {{ padding: 3px 7px; border-bottom: 1px solid {PALE}; vertical-align: top }}
th {{ background: #f2f2f2; vertical-align: bottom }}
.scroll {{ overflow: auto; margin: 8px 0 }}
.tall {{ max-height: 550px; border: 1px solid {GREY} }}
.scroll td {{ white-space: nowrap }}
.scroll td.long {{ white-space: normal }}
.scroll th {{ position: sticky; top: 0 }}
.note {{ color: #555555; font-size: 13px; margin: 2px 0 12px }}
.figure {{ margin: 8px 0 0; page-break-inside: avoid }}
.verdict {{ padding: 2px 16px; margin: 12px 0; border-left: 6px solid }}
.verdict p {{ margin: 8px 0 }}
.headline {{ font-size: 19px; font-weight: bold }}
.{GOOD} {{ background: #e6f5f1; border-color: {GREEN} }}
.{CAUTION} {{ background: #fcf5e6; border-color: {ORANGE} }}
.{BAD} {{ background: #fbefe6; border-color: {RED} }}
@media print {{
  body, table, .note {{ font-size: 10px; line-height: 1.3 }}
  h1, h2, h3, .headline {{ font-size: 13px; margin: 10px 0 4px; page-break-after: avoid }}
  th, td {{ padding: 1px 5px }}
  .scroll {{ overflow: visible; max-height: none }}
}}
"""
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


class Html(str):
    """Markup that is already safe."""


LINE_BREAK = Html("<br>")


def join(*parts: object) -> Html:
    """Text and markup, one after the other."""
    return Html("".join(part if isinstance(part, Html) else html.escape(worded(part)) for part in parts))


def tag(name: str, *parts: object, **attributes: object) -> Html:
    """An element. Write `class_` for `class`."""
    listed = "".join(f' {key.rstrip("_")}="{html.escape(worded(value))}"' for key, value in attributes.items() if value)
    return Html(f"<{name}{listed}>{join(*parts)}</{name}>")


def heading(text: object, level: int = 2, anchor: str = "") -> Html:
    return tag(f"h{level}", text, id=anchor)


def paragraph(*parts: object) -> Html:
    return tag("p", *parts)


def note(*parts: object) -> Html:
    return tag("p", *parts, class_="note")


def code(text: object) -> Html:
    return tag("code", text)


def link(text: object, anchor: str) -> Html:
    """A link within the page."""
    return tag("a", text, href=f"#{anchor}")


def file_link(text: object, target: PathLike, page_path: PathLike) -> Html:
    """A link to another file. It is relative, so that the two can be moved or published together."""
    try:
        relative = os.path.relpath(target, os.path.dirname(os.path.abspath(page_path)))
        address = quote(os.fsencode(relative.replace(os.sep, "/")))
    except ValueError:  # on another drive
        address = Path(os.path.abspath(target)).as_uri()
    return tag("a", text, href=address)


def contents(links: Iterable[Html]) -> Html:
    return paragraph(Html(" &middot; ".join(links)))


def bullets(items: Iterable[object]) -> Html:
    return tag("ul", *(tag("li", item) for item in items))


def folded(title: str, *parts: Html) -> Html:
    """A part that opens on a click. A viewer that cannot fold shows it open."""
    return tag("details", tag("summary", title), *parts)


def verdict_box(judged: Verdict, *more: Html) -> Html:
    """The box that opens a page."""
    parts = [tag("p", judged.headline, class_="headline"), *map(paragraph, judged.findings), *more]
    if judged.advice:
        parts += [tag("b", Message("What to do next")), bullets(judged.advice)]
    return tag("div", *parts, class_=f"verdict {judged.tone}")


def number(value: float | None, decimals: int = 1) -> str:
    """A dash stands for unknown."""
    return (
        "\N{EN DASH}"
        if value is None or math.isnan(value)
        else formatted(round(value, decimals) + 0.0, f",.{decimals}f")
    )


def table(header: Sequence[str], rows: Iterable[Sequence[object]], decimals: int | Sequence[int] = 1) -> Html:
    """Numbers are set right, with `decimals` for all columns or for each. None and NaN show as a dash."""
    body = list(rows)
    places = [decimals] * len(header) if isinstance(decimals, int) else decimals
    numeric = [any(row[at] is None or isinstance(row[at], Real) for row in body) for at in range(len(header))]
    sides = ["right" if holds_numbers else "left" for holds_numbers in numeric]
    lines = [tag("tr", *(tag("th", name, align=side) for name, side in zip(header, sides)))]
    for row in body:
        texts = (_cell(value, digits) for value, digits in zip(row, places))
        cells = (tag("td", text, align=side, class_="long" * _is_long(text)) for text, side in zip(texts, sides))
        lines.append(tag("tr", *cells))
    box = "scroll tall" if len(body) > MOST_UNBOXED_ROWS else "scroll"
    return tag("div", tag("table", Html("\n".join(lines))), class_=box)


def facts(pairs: Iterable[tuple[str, object]]) -> Html:
    """A table of names and values."""
    return tag(
        "table", *(tag("tr", tag("th", name, align="left"), tag("td", _cell(value, 1))) for name, value in pairs)
    )


def _is_long(text: object) -> bool:
    return not isinstance(text, Html) and len(worded(text)) > LONGEST_UNWRAPPED


def _cell(value: Any, decimals: int) -> object:
    if isinstance(value, Integral):
        return formatted(int(value), ",")
    return number(value, decimals) if value is None or isinstance(value, Real) else value  # type: ignore[arg-type]


def require_plots() -> None:
    """Refuse a report before any work is done, if it cannot be drawn."""
    try:
        import matplotlib.backends.backend_agg  # noqa: F401
    except ImportError as error:
        raise SlipScanError(
            Message(
                "a report needs the Python package matplotlib, which does not load ({error}). Install it with "
                "'python -m pip install matplotlib' (for QGIS on Windows, in the OSGeo4W Shell; on Debian or "
                "Ubuntu, 'apt install python3-matplotlib'), or leave the report out",
                error=str(error),
            )
        ) from error


def new_figure(height_in: float, width_in: float = WIDTH_IN) -> Figure:
    """A figure without pyplot, so that it is safe on QGIS's worker thread."""
    require_plots()
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    drawing = Figure(figsize=(width_in, height_in), dpi=DOTS_PER_INCH, facecolor="white")
    FigureCanvasAgg(drawing)
    return drawing


def figure(drawing: Figure, description: str, caption: object = "") -> Html:
    """A figure from `new_figure`, embedded. `description` is for readers who cannot see it."""
    from PIL import Image  # matplotlib's own dependency

    pixels = drawn(drawing)
    picture = Image.frombuffer("RGBA", pixels.shape[1::-1], pixels, "raw", "RGBA", 0, 1).convert("RGB")
    picture = picture.quantize(PALETTE_COLOURS, method=getattr(Image, "Quantize", Image).FASTOCTREE)
    # Quantising averages white with its neighbours, which would show as a grey box on the page.
    picture.putpalette([255 if level > 250 else level for level in picture.getpalette() or ()])
    return join(embedded(picture, description), note(caption) if caption else "")


def drawn(drawing: Any) -> Any:
    """The RGBA pixels of a figure whose texts came through `label`."""
    set_fonts(drawing)
    drawing.canvas.draw()
    return drawing.canvas.buffer_rgba()


def embedded(picture: Any, description: str) -> Html:
    """An image of Pillow's."""
    packed = io.BytesIO()
    # Packing runs of one colour alone is three times as quick, and a plot holds little else.
    picture.save(packed, "PNG", compress_type=zlib.Z_RLE)
    source = "data:image/png;base64," + base64.b64encode(packed.getvalue()).decode("ascii")
    return tag("div", Html(f'<img alt="{html.escape(worded(description))}" src="{source}">'), class_="figure")


def render(title: str, parts: Iterable[Html]) -> str:
    signature = note(Message("Written by SlipScan {version}.", version=__version__))
    body = "\n".join(map(join, [heading(title, 1), *parts, signature]))
    language = html.escape(current_voice().language.replace("_", "-"))
    return (
        f'<!DOCTYPE html>\n<html lang="{language}">\n<head>\n'
        '<meta http-equiv="Content-Type" content="text/html; charset=utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"{tag('title', title)}\n<style>{STYLE}</style>\n</head>\n<body>\n{body}\n</body>\n</html>\n"
    )


def write_page(path: PathLike, title: str, parts: Iterable[Html], *, inputs: Iterable[PathLike | None] = ()) -> None:
    # Pure ASCII reads the same whatever encoding a viewer assumes.
    content = render(title, parts).encode("ascii", "xmlcharrefreplace")
    with whole_file(path, inputs) as stream:
        stream.write(content)
