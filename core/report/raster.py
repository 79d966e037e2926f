"""Thin lines, dots and names painted straight into pixels. A day has 5,000 lines, which take matplotlib seconds."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from . import lettering

SHADES = 16  # of each colour, from white to full, which is enough for smooth text
PLUS = np.array([(0, step) for step in range(-3, 4)] + [(step, 0) for step in range(-3, 4)])
SMALL_PLUS = PLUS[abs(PLUS).sum(axis=1) <= 1]
PEG = np.array([(across, down) for down in range(-4, 4) for across in (-1, 0, 1)])


class Raster:
    """A frame in greys, and what is painted over it. Places are (column, row) from the top left."""

    def __init__(self, rgba: np.ndarray, colours: Sequence[str]) -> None:
        self._colours = ["#000000", *colours]
        self._frame = np.rint((255 - rgba[:, :, 1]) * ((SHADES - 1) / 255)).astype(np.uint8)
        self._pixels = self._frame.copy()
        full = np.array([list(bytes.fromhex(colour[1:])) for colour in self._colours])
        self._palette = (255 - (255 - full[:, None]) * np.linspace(0, 1, SHADES)[:, None]).round().astype(np.uint8)

    def clear(self) -> None:
        self._pixels[:] = self._frame

    def line(self, strokes: Strokes, rows: np.ndarray, colour: str, strength: float = 1.0) -> None:
        self._pixels.ravel()[strokes.pixels(rows, self._pixels.shape[1])] = self._ink(colour, strength)

    def marks(self, columns: np.ndarray, rows: np.ndarray, shape: np.ndarray, colour: str) -> None:
        across, down = (place.astype(np.intp)[:, None] + shape[:, at] for at, place in enumerate((columns, rows)))
        self._pixels[down, across] = self._ink(colour)

    def text(self, column: int, bottom_row: int, text: str, size_pt: float, colour: str) -> None:
        """In bold, cut off at the right edge."""
        shades = _shades(text, size_pt)
        place = self._pixels[bottom_row - len(shades) : bottom_row, column : column + shades.shape[1]]
        shades = shades[:, : place.shape[1]]
        place[shades > 0] = self._ink(colour, 0.0) + shades[shades > 0]

    def image(self) -> Any:
        from PIL import Image

        picture = Image.frombytes("P", self._pixels.shape[::-1], self._pixels.tobytes())
        picture.putpalette(self._palette.tobytes())
        return picture

    def _ink(self, colour: str, strength: float = 1.0) -> int:
        return SHADES * self._colours.index(colour) + round(strength * (SHADES - 1))


class Strokes:
    """A line through points in order of their columns, as one upright stroke in each column that it crosses.

    `joined` is per step from one point to the next. All that follows from the columns alone is worked out once.
    """

    def __init__(self, columns: np.ndarray, joined: np.ndarray) -> None:
        whole = columns.astype(np.intp)
        crossings = np.where(joined, np.diff(whole), 0)
        # The line's height at each edge between two columns counts for both.
        self._steps = np.repeat(np.arange(len(crossings)), crossings)
        edges = _ranges(whole[:-1] + 1, crossings)
        self._shares = (edges - columns[self._steps]) / np.diff(columns)[self._steps]
        every = np.concatenate([whole, edges - 1, edges])
        self._order = np.argsort(every, kind="stable")
        self._starts = np.flatnonzero(np.diff(every[self._order], prepend=-1))
        self._columns = every[self._order[self._starts]]

    def pixels(self, rows: np.ndarray, width: int) -> np.ndarray:
        """Their places in the flattened picture."""
        at_edges = rows[self._steps] + self._shares * (rows[self._steps + 1] - rows[self._steps])
        every = np.concatenate([rows, at_edges, at_edges]).astype(np.intp)[self._order]
        top, bottom = np.minimum.reduceat(every, self._starts), np.maximum.reduceat(every, self._starts)
        lengths = bottom - top + 1
        return np.asarray(_ranges(top, lengths) * width + np.repeat(self._columns, lengths))


def text_width(text: str, size_pt: float) -> int:
    return int(_shades(text, size_pt).shape[1])


def _ranges(starts: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """One range after the other."""
    ends = np.cumsum(lengths)
    return np.asarray(np.arange(ends[-1] if len(ends) else 0) + np.repeat(starts - ends + lengths, lengths))


@lru_cache(maxsize=256)
def _shades(text: str, size_pt: float) -> np.ndarray:
    from matplotlib.backends.backend_agg import RendererAgg

    # matplotlib's versions put the baseline differently, so the text gets room on both sides and is then cut out.
    height = round(1.3 * size_pt * lettering.DOTS_PER_INCH / 72)
    renderer = RendererAgg(int(lettering.width_px(text, size_pt, True)) + 2, 4 * height, lettering.DOTS_PER_INCH)
    renderer.draw_text(renderer.new_gc(), 0, 2 * height, text, lettering.font(text, size_pt, True), 0)
    shades = np.rint(np.asarray(renderer.buffer_rgba())[:, :, 3] * ((SHADES - 1) / 255)).astype(np.uint8)
    top = int(shades.any(axis=1).argmax())
    return np.asarray(shades[top : top + height])
