// The part while its case is set up: what lies where, and what is picked.

import { h } from "../dom.js";
import { variantOf } from "../entries.js";
import { add, click, disarm, extensions, isArmed, isEmpty, itemsAt, picking } from "../picking.js";
import { changed, fieldAt, idOf, nameAt, store, valueAt } from "../store.js";
import { Surface } from "./surface.js";
import { viewport } from "./viewport.js";

const COLOURS = {
  support: "#1f63b5",
  load: "#d35400",
  bolt: "#6b46b8",
  contact: "#0b8578",
  weld: "#b8327d",
  other: "#5d6875",
  picked: "#f5b800",
  hovered: "#ffe27a",
};

let known = { part: null },
  hovered = null;

function tint(colour, opacity) {
  return [...[1, 3, 5].map((k) => parseInt(colour.slice(k, k + 2), 16)), 255 * opacity];
}

function facesOf({ faces = [], bodies = [] }) {
  const all = bodies.length ? Object.entries(store.part.faces) : [];
  return [
    ...faces,
    ...all.filter(([, face]) => bodies.includes(face.body)).map(([number]) => Number(number)),
  ];
}

/** Each selection is measured once, and not for every frame. */
function measured(picked, count) {
  const key = JSON.stringify([picked, count]),
    { surface, cache } = known,
    faces = facesOf(picked);
  if (!cache.has(key)) {
    const anchors = faces.length
      ? surface.anchorsOn(faces, count)
      : surface.anchorsAlong(picked.edges, count);
    cache.set(key, { anchors, segments: surface.segmentsOf(picked.edges) });
  }
  return cache.get(key);
}

export function setupScene() {
  if (known.part !== store.part)
    known = { part: store.part, surface: new Surface(store.part.surface), cache: new Map() };
  const tints = new Map(),
    marks = [];
  const paint = (picked, colour, opacity) => {
    for (const face of facesOf(picked)) tints.set(face, tint(colour, opacity));
    if (picked.edges?.length)
      marks.push({ shape: "edges", colour, segments: known.surface.segmentsOf(picked.edges) });
  };
  const placed = store.setup.placements.filter(
    ({ path, picked }) => !isEmpty(picked) && valueAt(path),
  );
  for (const { path, picked } of placed) {
    if (!isArmed(path))
      paint(picked, colourOf(path), store.open.has(idOf(path.slice(0, 2))) ? 0.7 : 0.5);
    marks.push(...marksOn(path, picked));
  }
  for (const symbol of store.setup.symbols.filter(({ path }) => !valueAt([...path, "on"]))) {
    const anchors = { centre: symbol.at ?? known.surface.centre, normal: [0, 0, 0], points: [] };
    const isPlaced =
      symbol.shape === "dot" ||
      variantOf(fieldAt(symbol.path) ?? {}, valueAt(symbol.path))?.everywhere;
    if (isPlaced) marks.push(labelled(symbol, anchors));
  }
  paint(picking.picked, COLOURS.picked, 0.9);
  const fresh = hovered?.items.filter((item) => !picking.picked[hovered.mode]?.includes(item));
  if (fresh?.length)
    paint(
      { [hovered.mode]: fresh },
      hovered.mode === "edges" ? COLOURS.picked : COLOURS.hovered,
      0.7,
    );
  return { surface: known.surface, tints, marks, hover, click: clickAt };
}

/** Selects them, and turns the part so that they can be seen. */
export function showFaces(picked) {
  disarm();
  picking.picked = picked;
  changed({ tab: "case" });
  viewport.show(setupScene());
  const [middle] = measured({ ...picked, faces: picked.faces.slice(0, 1) }, 1).anchors.points;
  if (middle) viewport.bringIntoView(middle.xyz, middle.normal);
}

const colourOf = (path) => COLOURS[path[0]] ?? COLOURS.other;

function labelled(symbol, anchors) {
  const text = [nameAt(symbol.path.slice(0, 2)), symbol.text].filter(Boolean).join(": ");
  return { ...symbol, anchors, text, colour: colourOf(symbol.path) };
}

function marksOn(path, picked) {
  const table = path.slice(0, -1),
    isBase = path.at(-1) === "base";
  const symbols = store.setup.symbols.filter((each) => idOf(each.path) === idOf(table));
  if (path[0] === "bolt" && !isBase)
    return [labelled({ path, shape: "bolts" }, { points: holesOf(picked) })];
  if (!symbols.length)
    symbols.push({
      path,
      shape: path[0] === "support" || isBase ? "support" : "tag",
      text: isBase && "base",
    });
  return symbols.map((symbol) =>
    labelled(
      symbol,
      measured(picked, symbol.shape === "tag" ? 8 : Math.min(10 + 3 * picked.faces.length, 40))
        .anchors,
    ),
  );
}

function holesOf({ faces }) {
  const wholeOf = (face) => store.part.faces[face]?.whole;
  const centre = (whole) =>
    measured({ faces: faces.filter((face) => wholeOf(face) === whole), edges: [] }, 1).anchors
      .centre;
  return [...new Set(faces.map(wholeOf))].map(centre);
}

const hitAt = ({ x, y }) => viewport.hitAt(x, y, { edges: picking.mode === "edges" });

function hover(pointer) {
  const hit = pointer && hitAt(pointer),
    { mode } = picking;
  const now = hit && { mode, items: itemsAt(hit) };
  const tip = document.getElementById("tip"),
    words = hit && nameOf(hit);
  tip.hidden = !words;
  if (words) {
    tip.replaceChildren(h("b", {}, words[0]), words[1] ?? "");
    tip.style.left = `${Math.min(pointer.x + 16, viewport.camera.width - tip.offsetWidth - 8)}px`;
    tip.style.top = `${Math.min(pointer.y + 20, viewport.camera.height - tip.offsetHeight - 8)}px`;
  }
  if (JSON.stringify(now) === JSON.stringify(hovered)) return;
  hovered = now;
  viewport.show(setupScene());
}

function nameOf(hit) {
  const { faces, edges, bodies } = store.part,
    face = faces[hit.face];
  if (picking.mode === "edges") return edges[hit.edge] && [edges[hit.edge].name];
  if (picking.mode === "bodies") return [bodies[hit.body].name];
  if (picking.mode === "position")
    return [hit.xyz.map((each) => Number(each.toPrecision(4))).join(", ")];
  const users = store.setup.placements.filter(({ picked }) => picked.faces.includes(hit.face));
  const details = [
    `face ${hit.face}`,
    `${face.area} mm²`,
    Object.keys(bodies).length > 1 && bodies[hit.body].name,
    ...users.map(({ path }) => nameAt(path.slice(0, 2))),
  ];
  return [face.name, details.filter(Boolean).join(" · ")];
}

function clickAt(pointer) {
  const hit = hitAt(pointer);
  if (!pointer.double || !hit || picking.mode !== "faces") return click(hit);
  if (!picking.picked.faces.includes(hit.face)) click(hit);
  const [first] = extensions();
  if (first) add(first.faces);
}
