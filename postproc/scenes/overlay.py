"""Text, labels and scales drawn flat over a scene. Pixels count from the top left."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from geometry.mesh import Floats
from postproc import digits
from postproc.scenes.colours import INK, MUTED, Scale, round_step

Box = tuple[float, float, float, float]
"""Left, top, right, bottom."""

_PAPER = (255, 255, 255, 235)


@dataclass(frozen=True)
class Tag:
    """A label with a leader line to a place in the picture."""

    x: float
    y: float
    text: str
    colour: str = INK
    bold: bool = False
    hidden: bool = False
    """The place lies behind the part: the leader is dashed."""


@cache
def _font(size: int, bold: bool) -> ImageFont.FreeTypeFont:
    from matplotlib import get_data_path

    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    path = Path(get_data_path(), "fonts", "ttf", name)
    return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)


class Overlay:
    """A transparent sheet. All measures are multiples of `em`, the size of its text."""

    def __init__(self, size: tuple[int, int], em: int) -> None:
        self.image = Image.new("RGBA", size, (255, 255, 255, 0))
        self.pen = ImageDraw.Draw(self.image)
        self.width, self.height = size
        self.em = em
        self.line = max(round(em / 12), 1)

    def text(
        self, x: float, y: float, text: str, colour: str = INK, anchor: str = "lm", *,
        bold: bool = False, room: float = math.inf,
    ) -> None:  # fmt: skip
        text = self.shortened(text, room, bold)
        self.pen.text((x, y), text, colour, _font(self.em, bold), anchor)

    def length(self, text: str, bold: bool = False) -> float:
        return _font(self.em, bold).getlength(text)

    def shortened(self, text: str, room: float, bold: bool = False) -> str:
        """On one line, and cut in the middle to fit, since a label ends in its value."""
        text = whole = " ".join(text.split())
        keep = min(len(whole) // 2, 120)
        while keep > 1 and self.length(text, bold) > room:
            keep -= 1
            text = f"{whole[:keep]}…{whole[-keep:]}"
        return text

    def blank(self, box: Box, outline: str | None = None) -> None:
        self.pen.rectangle(box, _PAPER if outline else "white", outline, self.line)

    def colour_bar(self, scale: Scale, left: float, right: float, top: float) -> None:
        """Title, bar and ticks; 4 em high."""
        em = self.em
        self.text((left + right) / 2, top + 0.7 * em, scale.title, anchor="mm")
        size = (max(round(right - left), 1), round(0.9 * em))
        bar = Image.fromarray(scale.colours[None]).resize(size, Image.Resampling.NEAREST)
        self.image.paste(bar, (round(left), round(top + 1.5 * em)))
        for value, label in scale.ticks:
            x = left + (right - left) * float(scale.position(np.array(value)))
            self.pen.line((x, top + 2.4 * em, x, top + 2.7 * em), INK, self.line)
            self.text(x, top + 3.3 * em, label, anchor="mm")

    def triad(self, x: float, y: float, axes: Floats) -> None:
        """The part's x, y and z as seen by a camera with these `axes`."""
        for name, (right, up) in zip("xyz", axes[:2].T, strict=True):
            reach = np.array([right, -up]) * 1.5 * self.em
            self.pen.line((x, y, x + reach[0], y + reach[1]), MUTED, self.line)
            if (length := math.hypot(*reach)) > 0.2 * self.em:
                reach *= 1 + 0.5 * self.em / length
                self.text(x + reach[0], y + reach[1], name, MUTED, "mm")

    def ruler(self, right: float, y: float, pixels_per_mm: float) -> None:
        length = round_step(2 * self.em / pixels_per_mm)
        left = right - length * pixels_per_mm
        self.pen.line((left, y, right, y), MUTED, 2 * self.line)
        self.text(right, y - 0.8 * self.em, f"{digits.number(length)} mm", MUTED, "rm")

    def arrow(self, start: Floats, end: Floats, colour: str, heads: int = 1) -> None:
        """One head for a force, two for a moment; a ring if it points along the line of sight."""
        length = float(np.linalg.norm(end - start))
        if length < 0.8 * self.em:
            self.pen.circle(tuple(start), 0.5 * self.em, None, colour, 2 * self.line)
            return
        along = (end - start) / length * 0.8 * self.em
        across = np.array([-along[1], along[0]]) * 0.4
        self.pen.line((*start, *(end - along)), colour, 2 * self.line)
        for tip in (end - 0.8 * count * along for count in range(heads)):
            self.pen.polygon([*tip, *(tip - along + across), *(tip - along - across)], colour)

    def tags(self, tags: Sequence[Tag], area: Box) -> list[Box | None]:
        """Draw the tags clear of each other and of their places; None where there is no room."""
        em = self.em
        inside = [area[0] <= tag.x <= area[2] and area[1] <= tag.y <= area[3] for tag in tags]
        taken = [(t.x - em / 2, t.y - em / 2, t.x + em / 2, t.y + em / 2) for t in tags]
        texts = [
            self.shortened(tag.text, (0.75 if tag.bold else 0.5) * (area[2] - area[0]), tag.bold)
            for tag in tags
        ]
        boxes: list[Box | None] = []
        for tag, text, shown in zip(tags, texts, inside, strict=True):
            width = self.length(text, tag.bold) + 0.6 * em
            box = self._free_box(tag, width, area, np.array(taken)) if shown else None
            boxes.append(box)
            if box:
                taken.append(box)
                self._leader(tag, box)
        for tag, text, box in zip(tags, texts, boxes, strict=True):
            if box:
                self.blank(box, tag.colour)
                self.text(box[0] + 0.3 * em, (box[1] + box[3]) / 2, text, tag.colour, bold=tag.bold)
        return boxes

    def _free_box(self, tag: Tag, width: float, area: Box, taken: Floats) -> Box | None:
        height, gap = 1.45 * self.em, 0.2 * self.em
        outward = math.atan2(
            tag.y - (area[1] + area[3]) / 2 - 9, tag.x - (area[0] + area[2]) / 2 + 9
        )
        # The chief label keeps its distance, so as not to cover the hot spot.
        for reach in (4, 6, 2, 9, 12) if tag.bold else (2, 3.5, 5, 7, 9.5, 12):
            for turn in (0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6):
                angle = outward + turn * math.pi / 6
                x = tag.x + math.cos(angle) * (reach * self.em + width / 2) - width / 2
                y = tag.y + math.sin(angle) * (reach * self.em + height / 2) - height / 2
                x = min(max(x, area[0]), area[2] - width)
                y = min(max(y, area[1]), area[3] - height)
                beside = (taken[:, 0] > x + width + gap) | (taken[:, 2] < x - gap)
                if (beside | (taken[:, 1] > y + height + gap) | (taken[:, 3] < y - gap)).all():
                    return x, y, x + width, y + height
        return None

    def _leader(self, tag: Tag, box: Box) -> None:
        start = np.array([tag.x, tag.y])
        end = np.clip(start, box[:2], box[2:])
        pieces = 2 * int(np.linalg.norm(end - start) / (0.6 * self.em)) + 1 if tag.hidden else 1
        knots = np.linspace(start, end, pieces + 1)
        for colour, width in (("white", 2 * self.line + 1), (tag.colour, self.line)):
            for first, second in zip(knots[::2], knots[1::2], strict=True):
                self.pen.line((*first, *second), colour, width)
        fill, rim = ("white", tag.colour) if tag.hidden else (tag.colour, "white")
        self.pen.circle((tag.x, tag.y), 0.22 * self.em, fill, rim, max(self.line // 2, 1))
