// What clicks on the part select: for a field that is armed, or for a table still to be added.

import { edit } from "./editing.js";
import { changed, fieldAt, idOf, store, valueAt } from "./store.js";

export const nothing = () => ({ faces: [], edges: [], bodies: [] });
export const isEmpty = (picked) => Object.values(picked).every((numbers) => !numbers.length);

export const picking = {
  /** The field that takes the clicks, if any. */
  path: null,
  /** "faces", "edges", "bodies", or "position" for a point. */
  mode: "faces",
  picked: nothing(),
  /** The face that "all like it" starts from. */
  last: null,
};

export function placementAt(path) {
  return store.setup.placements.find((each) => idOf(each.path) === idOf(path));
}

export function arm(path, mode = null) {
  const picked = placementAt(path)?.picked ?? nothing();
  const used = Object.keys(picked).find((key) => picked[key].length);
  mode ??= used ?? fieldAt(path).picks ?? "faces";
  Object.assign(picking, { path, mode, picked, last: picked.faces.at(-1) });
  changed();
}

export function disarm() {
  Object.assign(picking, { path: null, mode: "faces", picked: nothing(), last: null });
  changed();
}

export const isArmed = (path) => idOf(path) === idOf(picking.path);

/** Once all is saved, the armed field shows what the case says: an undo may have changed that. */
export function followCase() {
  if (!picking.path || store.unsaved || store.setup.revision !== store.state.revision) return;
  if (typeof picking.path[1] === "number" && !valueAt(picking.path.slice(0, 2))) return disarm();
  picking.picked = placementAt(picking.path)?.picked ?? nothing();
}

export function facesWith(property, face) {
  const { faces } = store.part;
  const numbers = Object.keys(faces)
    .map(Number)
    .filter((each) => faces[each][property] === faces[face][property]);
  // Faces that a bond hides come along only with one of their own sort.
  return numbers.filter((each) => faces[face].twin || !faces[each].twin);
}

/** What a click at this hit would take or give back. */
export function itemsAt(hit) {
  if (picking.mode === "edges") return hit.edge ? [hit.edge] : [];
  if (picking.mode === "bodies") return [hit.body];
  return picking.mode === "faces" && store.part.faces[hit.face] ? facesWith("whole", hit.face) : [];
}

export function click(hit) {
  if (!hit) return picking.path || take(nothing());
  if (picking.mode === "position") {
    const decimals = Math.max(4 - Math.ceil(Math.log10(store.part.surface.size)), 0) + 1;
    edit({ path: picking.path, value: hit.xyz.map((each) => Number(each.toFixed(decimals))) });
    return disarm();
  }
  const items = itemsAt(hit),
    { mode, picked } = picking;
  if (!items.length) return;
  if (!items.every((item) => picked[mode].includes(item))) {
    picking.last = mode === "faces" ? hit.face : null;
    return add(items);
  }
  const twins = mode === "faces" ? items.map((face) => store.part.faces[face].twin) : [];
  const rest = picked[mode].filter((item) => !items.includes(item) && !twins.includes(item));
  picking.last = mode === "faces" ? rest.at(-1) : null;
  take({ ...picked, [mode]: rest });
}

export function add(items, mode = picking.mode) {
  take({ ...picking.picked, [mode]: [...new Set([...picking.picked[mode], ...items])] });
}

function take(picked) {
  picking.picked = picked;
  if (picking.path) edit({ path: picking.path, picked });
  changed();
}

/** The ways to take more faces with one click, each with its label. */
export function extensions() {
  const face = picking.mode === "faces" && store.part.faces[picking.last];
  if (!face || !picking.picked.faces.includes(picking.last)) return [];
  const like = facesWith("like", picking.last),
    chain = facesWith("chain", picking.last);
  const alike = face.kind === "flat face" ? "in this plane" : `like ${face.kind}s`;
  return [
    { label: `All ${wholes(like)} ${alike}`, faces: like },
    { label: `Tangent chain of ${wholes(chain)}`, faces: chain },
  ].filter(({ faces }) => faces.some((each) => !picking.picked.faces.includes(each)));
}

const wholes = (faces) => new Set(faces.map((face) => store.part.faces[face].whole)).size;

/** Such as "2 × hole Ø13". */
export function describe(picked) {
  const { faces, edges, bodies } = store.part;
  const counts = new Map();
  const named = [
    ...[...new Set(picked.faces.map((number) => faces[number]?.whole))].map(
      (number) => faces[number],
    ),
    ...picked.edges.map((number) => edges[number]),
    ...picked.bodies.map((number) => bodies[number]),
  ];
  for (const { name } of named.filter(Boolean)) counts.set(name, (counts.get(name) ?? 0) + 1);
  const texts = [...counts].map(([name, count]) => (count > 1 ? `${count} × ${name}` : name));
  return texts.length > 3
    ? `${texts.slice(0, 2).join(", ")} and ${texts.length - 2} more`
    : texts.join(", ");
}
