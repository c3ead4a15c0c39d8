"""The interactive window: a scene with keys, a menu, a step slider and a probe."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkActor2D, vtkCellPicker, vtkImageMapper

from postproc.scenes import actors, quantities, stage
from postproc.scenes.colours import INK, MUTED, SUPPORT
from postproc.scenes.overlay import Box, Overlay
from postproc.scenes.readout import Readout
from postproc.scenes.scene import Scene
from postproc.scenes.subject import Subject, View

WINDOW = (1280, 860)
_EM = 14
_MENU_WIDTH = 20
_SNAP = 12
"""A click within this many pixels of a listed point probes that point."""
_POINTS_LISTED = 9
_FIELD_KEYS = dict(zip(quantities.QUANTITIES, "1234567890kgj", strict=True))
_SWITCHES = {
    "deformed": ("d", "Deformed shape"),
    "directions": ("p", "Principal directions"),
    "edges": ("m", "Mesh edges"),
    "conditions": ("l", "Symbols of supports, loads"),
}
_CUTS = (None, "x", "y", "z")


@dataclass(frozen=True)
class Entry:
    """A line of the menu. Without an action it is a heading, or help if it has a key."""

    label: str
    key: str = ""
    action: Callable[[], None] | None = None
    active: bool = False
    colour: str = INK


class Viewer:
    def __init__(self, subject: Subject, view: View, *, off_screen: bool = False) -> None:
        self.subject = subject
        title = f"Notchwise: {subject.name}"
        self.plotter = actors.new_plotter(WINDOW, off_screen=off_screen, title=title)
        bottom = 8 if len(subject.steps) > 1 else 4.8
        self.scene = Scene(self.plotter, subject, _EM, (_MENU_WIDTH, 3, 0, bottom))
        self.scene.show(view)
        self.probe: Readout | None = None
        self.buttons: list[tuple[Box, Callable[[], None]]] = []
        self._pressed: tuple[int, int] | None = None
        self._sheet = vtkImageMapper()
        self._sheet.SetColorWindow(255)
        self._sheet.SetColorLevel(127.5)
        sheet = vtkActor2D()
        sheet.SetMapper(self._sheet)
        self.plotter.renderer.AddViewProp(sheet)
        self._draw_overlay()
        self.plotter.renderer.AddObserver("StartEvent", self._draw_overlay)
        self._slider = self._add_slider() if len(subject.steps) > 1 else None
        self._listen()

    def change(self, *, move_camera: bool = False, **changes: Any) -> None:
        self.scene.show(replace(self.scene.view, **changes), move_camera=move_camera)
        if self._slider is not None:
            self._slider.GetRepresentation().SetValue(self.scene.view.step)
        self.plotter.render()

    def jump(self, spot: int) -> None:
        spot %= len(self.subject.spots)
        self.probe = self._probe_spot(spot)
        self.change(spot=spot, close_up=True, cut_shift=0.0, move_camera=True)

    def click(self, x: float, y: float) -> None:
        """Act on a click at these pixels from the top left."""
        for box, action in self.buttons:
            if _within(box, x, y):
                return action()
        if _within(self.scene.area, x, y):
            self.probe = self._probe_at(x, y)
            if self.probe:
                print("; ".join(self.probe.lines(self.subject, self.scene.view.step)), flush=True)
            self.plotter.render()

    def _probe_spot(self, spot: int) -> Readout:
        return Readout(self.scene.spot_nodes[spot], spot)

    def _probe_at(self, x: float, y: float) -> Readout | None:
        scene = self.scene
        for spot, box in scene.spot_boxes.items():
            if _within(box, x, y):
                return self._probe_spot(spot)
        apart = np.linalg.norm(stage.to_pixels(self.plotter, scene.spot_points) - (x, y), axis=1)
        if near := [spot for spot in scene.visible_spots() if apart[spot] <= _SNAP]:
            return self._probe_spot(min(near, key=lambda spot: apart[spot]))
        picker = vtkCellPicker()
        picker.SetTolerance(1e-6)
        if not picker.Pick(x, self.plotter.window_size[1] - y, 0, self.plotter.renderer):
            return None
        place = np.array(picker.GetPickPosition())
        if picker.GetActor() is self.plotter.actors.get("cut"):
            return Readout(int(np.argmin(np.linalg.norm(scene.surface.points - place, axis=1))))
        return Readout(scene.surface.nearest(place))

    def _menu(self) -> list[Entry]:
        view, spots = self.scene.view, self.subject.spots
        entries = [Entry("Field")]
        for key in quantities.available(self.subject.fields):
            label, choose = quantities.QUANTITIES[key].label, partial(self.change, field=key)
            entries.append(Entry(label, _FIELD_KEYS[key], choose, view.field == key))
        entries.append(Entry("Show"))
        for name, (key, label) in _SWITCHES.items():
            on = getattr(view, name)
            entries.append(Entry(label, key, partial(self.change, **{name: not on}), on))
        following = _CUTS[(_CUTS.index(view.cut) + 1) % len(_CUTS)]
        cut = partial(self.change, cut=following, cut_shift=0.0, move_camera=True)
        entries += [
            Entry(f"Section cut: {view.cut or 'off'}", "c", cut, view.cut is not None),
            Entry("Whole part", "o", partial(self.change, close_up=False, move_camera=True)),
            Entry("Points"),
        ]
        first = max(min(view.spot - _POINTS_LISTED // 2, len(spots) - _POINTS_LISTED), 0)
        for index in range(first, min(first + _POINTS_LISTED, len(spots))):
            text, colour = self.scene.spot_text(index), self.scene.spot_colour(index)
            if flags := spots[index].flags:
                text = f"{spots[index].name} ({', '.join(flags)})"
            entries.append(Entry(text, "", partial(self.jump, index), index == view.spot, colour))
        return [
            *entries,
            Entry("Keys and mouse"),
            Entry("next, previous point", "n b"),
            Entry("previous, next step", "← →"),
            Entry("move the cut", "↑ ↓"),
            Entry("probe", "click"),
            Entry("turn; with Shift, pan", "drag"),
            Entry("quit", "q"),
        ]

    def _press_key(self, *_: object) -> None:
        key, view = self.plotter.iren.interactor.GetKeySym(), self.scene.view
        last = len(self.subject.steps) - 1
        actions = {entry.key: entry.action for entry in self._menu() if entry.key} | {
            "n": partial(self.jump, view.spot + view.close_up),
            "q": self.plotter.iren.terminate_app,
            "b": partial(self.jump, view.spot - 1),
            "Right": partial(self.change, step=min(view.step + 1, last)),
            "Left": partial(self.change, step=max(view.step - 1, 0)),
            "Up": partial(self.change, cut_shift=view.cut_shift + 0.02),
            "Down": partial(self.change, cut_shift=view.cut_shift - 0.02),
        }
        if action := actions.get(key):
            action()

    def _listen(self) -> None:
        events = self.plotter.iren
        # VTK and pyvista bind digits and letters to stereo, wireframe and picking.
        events.interactor.RemoveObservers("CharEvent")
        for key in ("b", "v", "C", "Up", "Down", "plus", "minus"):
            events.clear_events_for_key(key)
        events.add_observer("KeyPressEvent", self._press_key)
        events.add_observer("LeftButtonPressEvent", self._press_button)
        events.add_observer("LeftButtonReleaseEvent", self._release_button)
        events.style.AddObserver("EndInteractionEvent", self._after_moving)

    def _press_button(self, *_: object) -> None:
        self._pressed = self.plotter.iren.get_event_position()

    def _release_button(self, *_: object) -> None:
        pressed, self._pressed = self._pressed, None
        x, y = self.plotter.iren.get_event_position()
        if pressed is not None and math.dist(pressed, (x, y)) < 4:
            self.click(x, self.plotter.window_size[1] - y)

    def _after_moving(self, *_: object) -> None:
        if self.scene.view.directions:
            self.scene.draw_directions()

    def _add_slider(self) -> Any:
        def slide(value: float) -> None:
            if round(value) != self.scene.view.step:
                self.change(step=round(value))

        slider = self.plotter.add_slider_widget(
            slide, (0, len(self.subject.steps) - 1), value=self.scene.view.step,
            pointa=(0.44, 0.03), pointb=(0.96, 0.03), color=SUPPORT,
            interaction_event="always", slider_width=0.022, tube_width=0.005,
        )  # fmt: skip
        looks = slider.GetRepresentation()
        looks.ShowSliderLabelOff()
        looks.SetSliderLength(0.012)
        looks.SetEndCapLength(0)
        return slider

    def _draw_overlay(self, *_: object) -> None:
        overlay = self.scene.annotate(self.subject.name)
        self._draw_probe(overlay)
        self._draw_menu(overlay)
        if (count := len(self.subject.steps)) > 1:
            text = f"Step {self.scene.view.step + 1} of {count}"
            overlay.text(0.42 * overlay.width, 0.97 * overlay.height, text, anchor="rm")
        image = pv.ImageData(dimensions=(overlay.width, overlay.height, 1))
        image.point_data["colours"] = np.asarray(overlay.image)[::-1].reshape(-1, 4)
        self._sheet.SetInputData(image)

    def _draw_menu(self, overlay: Overlay) -> None:
        em, width = overlay.em, _MENU_WIDTH * overlay.em
        overlay.pen.rectangle((0, 0, width, overlay.height), "#f1f3f5")
        entries = self._menu()
        pitch = min(1.55 * em, overlay.height / (len(entries) + 3))
        self.buttons, y = [], 0.0
        for entry in entries:
            heading = entry.action is None and not entry.key
            y += pitch * (1.4 if heading else 1)
            box = (0, y - pitch, width, y)
            if entry.active:
                overlay.pen.rectangle(box, "#cfe0f5")
            if entry.action:
                self.buttons.append((box, entry.action))
            indent = em * (0.6 if not entry.key else 2.2 if entry.action else 3.8)
            middle, room = y - pitch / 2, width - indent - em / 2
            overlay.text(0.6 * em, middle, entry.key, MUTED)
            overlay.text(indent, middle, entry.label, entry.colour, bold=heading, room=room)

    def _draw_probe(self, overlay: Overlay) -> None:
        if self.probe is None:
            return
        scene, em = self.scene, overlay.em
        spot, node = self.probe.spot, self.probe.node
        place = scene.surface.points[node] if spot is None else scene.spot_points[spot]
        x, y = stage.to_pixels(self.plotter, place[None])[0]
        normal, eye = scene.surface.node_normals[[node]], stage.camera_axes(self.plotter)[2]
        in_view = not normal.any() or scene.surface.visible(place[None], normal, eye, scene.cut)[0]
        if in_view and _within(scene.area, x, y):
            overlay.pen.circle((x, y), 0.6 * em, None, "white", 4)
            overlay.pen.circle((x, y), 0.55 * em, None, INK, 2)
        lines = self.probe.lines(self.subject, scene.view.step)
        left, top = overlay.width - 19.5 * em, scene.area[1] + em / 2
        overlay.blank((left, top, left + 19 * em, top + (1.4 * len(lines) + 0.6) * em), INK)
        for row, line in enumerate(lines):
            overlay.text(
                left + em / 2, top + (1.4 * row + 1) * em, line, bold=not row, room=18 * em
            )


def _within(box: Box, x: float, y: float) -> bool:
    return box[0] <= x <= box[2] and box[1] <= y <= box[3]
