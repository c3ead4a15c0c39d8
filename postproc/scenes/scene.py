"""One part on a plotter: coloured surface, cut, edges and symbols, with their labels."""

from __future__ import annotations

import numpy as np
import pyvista as pv

from geometry.measures import unit
from geometry.mesh import Floats, Indices
from postproc import digits
from postproc.scenes import actors, bolt_symbols, camera, colours, quantities, stage, symbols
from postproc.scenes.overlay import Box, Overlay, Tag
from postproc.scenes.skin import CutPlane, Skin
from postproc.scenes.subject import Subject, View

_TENSION, _COMPRESSION = "#e4002b", "#00e5ff"
_HIDDEN = "#98a1ac"


class Scene:
    def __init__(self, plotter: pv.Plotter, subject: Subject, em: int, margins: Box) -> None:
        """`margins`, in em, keep the part clear of the text around it."""
        self.plotter, self.subject, self.em, self.margins = plotter, subject, em, margins
        fields = subject.fields
        self.rest = self.surface = Skin(fields.points, fields.facets, fields.facet_face)
        self.view = View()
        self.sights: dict[int, camera.Sight] = {}
        self.cut: CutPlane | None = None
        self.scale: colours.Scale | None = None
        self.symbols: symbols.Symbols | None = None
        self.magnification = 0.0
        self.spot_boxes: dict[int, Box] = {}
        self.spot_nodes = [self.rest.nearest(np.array(at.xyz), at.normal) for at in subject.spots]
        self.hidden: np.ndarray | None = None
        self._side = 1.0

    @property
    def area(self) -> Box:
        width, height = self.plotter.window_size
        left, top, right, bottom = (self.em * margin for margin in self.margins)
        return left, top, width - right, height - bottom

    @property
    def spot_points(self) -> Floats:
        """Where the listed points are drawn."""
        moved = self.surface.points[self.spot_nodes] - self.rest.points[self.spot_nodes]
        return np.array([spot.xyz for spot in self.subject.spots]) + moved

    def sight(self, index: int) -> camera.Sight:
        if index not in self.sights:
            spot = self.subject.spots[index]
            self.sights[index] = camera.face_spot(self.subject, self.rest, spot)
        return self.sights[index]

    def show(self, view: View, *, move_camera: bool = True) -> None:
        self.view = view
        self._deform()
        self.cut = self._cutting_plane(move_camera)
        if move_camera:
            self._aim()
        self._colour()
        self._draw_lines()
        self.draw_directions()
        self.symbols = None
        if view.conditions or view.field == "model":
            self.symbols = symbols.Symbols(self.rest, self.surface, self.subject.boundaries)
        for name, colour in (("supports", colours.SUPPORT), ("loads", colours.LOAD)):
            glyphs = self.symbols and self.symbols.glyphs(supports=name == "supports", cut=self.cut)
            actors.put(self.plotter, name, glyphs, color=colour)
        bolts = self.subject.bolts if self.symbols else ()
        glyphs = bolt_symbols.glyphs(bolts, self.rest, self.surface, self.cut)
        actors.put(self.plotter, "bolts", glyphs, color=colours.MUTED)
        self.plotter.renderer.ResetCameraClippingRange()

    def _deform(self) -> None:
        self.surface, self.magnification = self.rest, 0.0
        fields = self.subject.fields
        points, shown = fields.points, np.ones(len(fields.facets), dtype=bool)
        self.hidden = None
        if self.view.field not in ("model", *quantities.CONTACT) and self.view.cut is None:
            self.hidden = self.sight(self.view.spot).hidden
        if self.hidden is not None:
            shown = ~self.hidden[fields.facets[:, 0]]
        if self.view.field in quantities.CONTACT:
            # The bodies would hide the faces between them.
            shown = np.isfinite(fields.contact["contact_pressure"][0, fields.facets]).all(axis=1)
        if self.view.deformed and (peak := quantities.peak(self.subject, "displacement")) > 0:
            self.magnification = colours.round_step(0.04 * self.rest.size / peak)
            points = points + self.magnification * fields.displacement_at(self._factors)
        if self.magnification or not shown.all():
            self.surface = Skin(points, fields.facets[shown], fields.facet_face[shown])

    @property
    def _factors(self) -> Floats:
        return self.subject.factors[self.view.step]

    def _cutting_plane(self, move_camera: bool) -> CutPlane | None:
        view = self.view
        if view.cut is None:
            is_whole = view.field in ("model", *quantities.CONTACT)
            cut = None if is_whole else self.sight(view.spot).cut
            if cut is None:
                return None
            moved = self.spot_points[view.spot] - self.subject.spots[view.spot].xyz
            origin, normal = cut.origin + moved, cut.normal
        else:
            axis = np.eye(3)["xyz".index(view.cut)]
            eye = self.sight(view.spot).axes[2]
            if move_camera:
                self._side = 1.0 if axis @ eye >= 0 else -1.0
            shift = view.cut_shift * np.ptp(self.rest.points, axis=0) * axis
            origin, normal = self.spot_points[view.spot] + shift, self._side * axis
        # A plane exactly through a layer of nodes would cut ragged faces.
        return CutPlane(origin - 3e-5 * self.rest.size * normal, normal)

    def _aim(self) -> None:
        view = self.view
        if view.field == "model" and not view.close_up:
            sight = camera.face_boundaries(self.subject, self.rest)
        else:
            sight = self.sight(view.spot)
        axes = sight.axes
        if view.cut and self.cut:
            axes = camera.upright(self.rest, unit(self.cut.normal + 0.6 * axes[2]))
        around = (self.spot_points[view.spot], sight.radius) if view.close_up else None
        left, top, right, bottom = self.area
        room = 2 * self.em if view.conditions or view.field == "model" else 0
        area = (left + room, top + room, right - room, bottom - room)
        stage.aim(self.plotter, self.surface, axes, area, around)

    def _values(self, nodes: Indices) -> Floats:
        return quantities.at_nodes(self.subject.fields, self.view.field, self._factors, nodes)

    def _colour(self) -> None:
        surface, fields = self.surface, self.subject.fields
        skin = actors.skin_mesh(surface)
        if self.view.field == "model":
            self.scale, palette = None, symbols.FACE_COLOURS
            skin["shade"] = symbols.face_shades(surface, self.subject.boundaries)
        else:
            values = self._values(surface.nodes)
            self.scale = quantities.scale(self.subject, self.view.field, values)
            shades = np.zeros(len(surface.points))
            shades[surface.nodes] = self.scale.position(values)
            palette, skin["shade"] = self.scale.colours, np.clip(surface.spread(shades), -1, 2)
        actors.put_shaded(self.plotter, "surface", actors.kept(skin, self.cut), palette)
        face = None
        if self.cut is not None and self.view.field not in quantities.CONTACT:
            cells = fields.cells
            if self.hidden is not None:
                cells = cells[~self.hidden[cells[:, 0]]]
            nodes, cells = actors.crossed_cells(surface.points, cells, self.cut)
            shades = np.full(len(nodes), np.nan)
            if self.scale and quantities.QUANTITIES[self.view.field].per_step:
                shades = self.scale.position(self._values(nodes))
            face = actors.cut_face(surface.points[nodes], cells, self.cut, shades)
        actors.put_shaded(self.plotter, "cut", face, palette)

    def _draw_lines(self) -> None:
        for name, all_edges, width, colour in (
            ("outline", False, self.em / 13, colours.INK),
            ("edges", True, 1, "#26323f"),
        ):
            lines = None
            if self.view.edges or not all_edges:
                curves = self.surface.curves(self.surface.segments(all_edges=all_edges))
                lines = actors.kept(actors.polylines(curves), self.cut)
            actors.put_lines(self.plotter, name, lines, width, colour)
        lines = None
        if self.hidden is not None and not self.view.close_up:
            others = camera.in_view(self.rest, ~self.hidden)
            lines = actors.polylines(others.curves(others.segments(all_edges=False)))
        actors.put_lines(self.plotter, "hidden", lines, self.em / 13, _HIDDEN)

    def draw_directions(self) -> None:
        """One cross of principal directions in each small square of the picture."""
        strokes = [np.empty((0, 2, 3))] * 2
        if self.view.directions:
            surface, spacing = self.surface, 2.2 * self.em
            eye = stage.camera_axes(self.plotter)[2]
            nodes = surface.nodes[surface.node_normals[surface.nodes] @ eye > 0.1]
            if self.cut is not None:
                nodes = nodes[self.cut.height(surface.points[nodes]) <= 0]
            nodes = nodes[np.argsort(-surface.points[nodes] @ eye)]
            pixels = stage.to_pixels(self.plotter, surface.points[nodes])
            inside = ((pixels > 0) & (pixels < self.plotter.window_size)).all(axis=1)
            _, first = np.unique(pixels[inside] // spacing, axis=0, return_index=True)
            nodes = nodes[inside][first]
            normals = surface.node_normals[nodes]
            nodes = nodes[surface.visible(surface.points[nodes], normals, eye, self.cut)]
            stress = self.subject.fields.stress_at(self._factors, nodes)
            length = 1.4 * spacing / stage.pixels_per_mm(self.plotter)
            points, normals = surface.points[nodes], surface.node_normals[nodes]
            strokes = symbols.direction_lines(points, normals, stress, length)
        for name, colour, lines in zip(
            ("tension", "compression"), (_TENSION, _COMPRESSION), strokes, strict=True
        ):
            actors.put_lines(self.plotter, name, actors.polylines(lines), self.em / 8, colour)

    def visible_spots(self) -> list[int]:
        normals = np.array([spot.normal or (0, 0, 0) for spot in self.subject.spots])
        eye = stage.camera_axes(self.plotter)[2]
        seen = self.surface.visible(self.spot_points, normals, eye, self.cut)
        if self.hidden is not None:
            seen &= ~self.hidden[self.spot_nodes]
        return np.flatnonzero(seen).tolist()

    def spot_text(self, index: int) -> str:
        spot = self.subject.spots[index]
        value = quantities.at_spot(spot, self.view.field, self.subject.steps[self.view.step])
        text = spot.name
        if value is not None:
            text += f": {quantities.text(self.view.field, value)}"
        return f"{text} ({', '.join(spot.flags)})" if spot.flags else text

    def caption(self) -> str:
        view = self.view
        per_step = quantities.QUANTITIES[view.field].per_step or view.deformed or view.directions
        notes = [f"step {self.subject.steps[view.step]}" if per_step else "all steps"]
        if view.field == "model":
            notes = ["supports blue, loads orange", *notes[:per_step]]
        if self.magnification:
            notes.append(f"deformed × {digits.number(self.magnification)}")
        if self.cut is not None:
            notes.append("cut open")
        if self.hidden is not None:
            notes.append("without the body in front")
        if view.directions:
            notes.append("tension red, compression cyan")
        return " · ".join(notes)

    def annotate(self, title: str, most_tags: int = 8) -> Overlay:
        """Everything flat: title, labels, colour bar, axes and ruler."""
        overlay = Overlay(tuple(self.plotter.window_size), self.em)
        em, (left, top, right, bottom) = self.em, self.area
        shown = [] if self.view.field == "model" else self.visible_spots()
        shown.sort(key=lambda index: index != self.view.spot)
        pixels = stage.to_pixels(self.plotter, self.spot_points)
        # Of points that the picture cannot tell apart, the first is labelled.
        apart = np.linalg.norm(pixels[shown, None] - pixels[shown], axis=2) > em / 2
        shown = [index for rank, index in enumerate(shown) if apart[rank, :rank].all()][:most_tags]
        tags = [
            Tag(x, y, self.spot_text(index), self.spot_colour(index), bold=index == self.view.spot)
            for index, (x, y) in zip(shown, pixels[shown], strict=True)
        ]
        if self.symbols:
            tags += self.symbols.draw(overlay, self.plotter, self.cut)
            tags += bolt_symbols.tags(self.subject.bolts, self.rest, self.surface, self.plotter)
        boxes = overlay.tags(tags, (left + 2, top + 2, right - 2, bottom - 2))
        self.spot_boxes = {index: box for index, box in zip(shown, boxes, strict=False) if box}
        overlay.blank((0, 0, overlay.width, top))
        overlay.blank((0, bottom, overlay.width, overlay.height))
        overlay.text(left + em / 2, 0.9 * em, title, bold=True, room=right - left - em)
        overlay.text(left + em / 2, 2.2 * em, self.caption(), colours.MUTED, room=right - left - em)
        if self.scale:
            overlay.colour_bar(self.scale, left + 6.5 * em, right - 7.5 * em, bottom + 0.3 * em)
        overlay.triad(left + 2.6 * em, bottom + 2.4 * em, stage.camera_axes(self.plotter))
        overlay.ruler(right - 0.6 * em, bottom + 2.8 * em, stage.pixels_per_mm(self.plotter))
        return overlay

    def spot_colour(self, index: int) -> str:
        return colours.CAUTION if self.subject.spots[index].flags else colours.INK
