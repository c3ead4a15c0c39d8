// Adds tables to the case, changes their kind, and leads the user to a field.

import { edit } from "./editing.js";
import { arm, disarm } from "./picking.js";
import { changed, fieldAt, idOf, isTable, listed, store, valueAt } from "./store.js";

const BOLT_SIZES = [3, 4, 5, 6, 8, 10, 12, 14, 16, 20, 24, 27, 30, 36, 42, 48];

export const namesOf = (table) =>
  listed(valueAt([table]))
    .map((entry) => entry.name)
    .filter((name) => typeof name === "string");

/** Opens all that hides the field, and gives it the focus. */
export function reveal(path) {
  const group = store.form?.groups?.find((each) => each.keys.includes(path[0]));
  const open = new Set(path.map((_, index) => idOf(path.slice(0, index + 1))));
  changed({ tab: group ? "case" : "file", group: group?.label, open, focus: path });
}

/** Appends an entry to a repeated table, on what is `picked` if anything is. */
export async function addEntry(listPath, picked = null) {
  const { item, noun } = fieldAt(listPath);
  const entries = listed(valueAt(listPath));
  const path = [...listPath, entries.length];
  const has = (key) => item.fields.some((field) => field.key === key);
  const faces = (picked?.faces ?? []).map((number) => store.part.faces[number]);
  const value = {
    // Bolts are numbered after their name, so a number in it would only confuse.
    ...(has("name") && listPath[0] !== "bolt" && { name: freeName(noun, entries) }),
    ...startOf(listPath[0], item, faces, entries),
  };
  const on = [...path, "on"];
  if (!(await edit({ path, value }, ...(picked ? [{ path: on, picked }] : [])))) return;
  disarm();
  const wanted = (field) => (field.required && !(field.key in value)) || field.key in value;
  const next = item.fields.filter((field) => !["name", "on"].includes(field.key)).find(wanted);
  if (has("on") && !picked && store.part) {
    reveal(path);
    arm(on);
  } else reveal(next && listPath[0] !== "support" ? [...path, next.key] : path);
}

function freeName(noun, entries) {
  let number = entries.length + 1;
  while (entries.some((entry) => entry.name === `${noun} ${number}`)) number += 1;
  return `${noun} ${number}`;
}

function startOf(table, item, faces, entries) {
  const holes = faces.length > 0 && faces.every((face) => face.kind === "hole");
  if (item.variants) {
    const isEye = holes && new Set(faces.map((face) => face.whole)).size === 1;
    const pin = isEye && item.variants.find((variant) => "bearing_force" in variant.start);
    return (pin || item.variants[0]).start;
  }
  if (table === "step" && !entries.length && namesOf("load").length)
    return { factors: allLoads(1) };
  const size = holes && BOLT_SIZES.findLast((each) => each <= Number(faces[0].diameter));
  return table === "bolt" && size ? { size: `M${size}` } : {};
}

const allLoads = (factor) => Object.fromEntries(namesOf("load").map((name) => [name, factor]));

/** Two steps, between all loads at 1 and at the `lower` factor. The cycles are the user's to give. */
export async function addCycle([upperName, lowerName], lower) {
  const steps = [
    { name: upperName, factors: allLoads(1) },
    { name: lowerName, ...(lower && { factors: allLoads(lower) }) },
  ];
  const fatigue = valueAt(["fatigue"]) ? [] : [{ path: ["fatigue"], value: {} }];
  if (await edit({ path: ["step"], value: steps }, ...fatigue)) reveal(["fatigue", "cycles"]);
}

export const markOf = (variant) => Object.keys(variant.start)[0];

/** Of two whose marks stand in the table, such as a bearing with a stiffness, the one that has both. */
export function variantOf(form, table) {
  const marked = (form.variants ?? []).filter(
    (each) => isTable(table) && table[markOf(each)] !== undefined,
  );
  return (
    marked.find((each) => marked.every((other) => each.keys.includes(markOf(other)))) ?? marked[0]
  );
}

export function changeVariant(form, path, variant) {
  const table = valueAt(path),
    before = variantOf(form, table);
  const force = table.force ?? table.bearing_force;
  const start = { ...variant.start };
  if (force && markOf(variant).endsWith("force")) start[markOf(variant)] = force;
  const dropped = [...(before?.keys ?? []), ...(variant.everywhere ? ["on"] : [])];
  if (variant.everywhere) disarm();
  return edit(
    ...Object.entries(start).map(([key, value]) => ({ path: [...path, key], value })),
    ...dropped
      .filter((key) => key in table && !(key in start))
      .map((key) => ({ path: [...path, key] })),
  );
}
