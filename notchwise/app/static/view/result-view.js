// The result on the part: a field with its legend, the hot spots, and the probe.

import { button, h, select } from "../dom.js";
import { call, tell } from "../server.js";
import { changed, currentResult } from "../store.js";
import { Surface, unpack } from "./surface.js";
import { length, minus } from "./vectors.js";
import { viewport } from "./viewport.js";

const INK = "#1b2430";
const MOST_MARKERS = 7;

export const shown = {
  key: null,
  part: 0,
  model: null,
  field: "utilisation",
  step: 0,
  painting: null,
  spot: null,
  probe: null,
};

/** The answer, unless the user has asked for something else meanwhile. */
const asked = {};
async function latest(name, given) {
  const turn = (asked[name] = { key: shown.key, part: shown.part });
  const answer = await call(name, { part: shown.part, ...given }).catch(tell);
  return asked[name] === turn && turn.key === shown.key && turn.part === shown.part ? answer : null;
}

/** Begins to load a result that is new. */
export function followResult(result) {
  if (shown.key === result.key) return;
  shown.key = result.key;
  choosePart(result.governing);
}

export async function choosePart(part) {
  Object.assign(shown, { part, model: null, painting: null, spot: null, probe: null });
  changed();
  const model = currentResult()?.parts[part]?.meshed && (await latest("result_model"));
  if (!model) return;
  const field = model.fields.some(({ key }) => key === shown.field) ? shown.field : "utilisation";
  shown.model = { ...model, surface: new Surface(model.surface) };
  await paint({ field, step: model.step });
  const [first] = currentResult()?.parts[part]?.spots ?? [];
  // The stage takes the new surface when the store next tells of a change.
  requestAnimationFrame(
    () => first && viewport.scene.field && viewport.bringIntoView(first.xyz, first.normal),
  );
}

async function paint(choice) {
  const { field, step, probe } = Object.assign(shown, choice);
  changed();
  if (probe) look(probe.request);
  const painting = await latest("painting", { field, step });
  if (painting) shown.painting = { ...painting, levels: unpack(Float32Array, painting.levels) };
  changed();
}

async function look(request) {
  shown.spot = request.spot ?? null;
  changed();
  const { title, ...given } = request;
  const answer = await latest("probe", { ...given, step: shown.step });
  if (answer) changed(void (shown.probe = { ...answer, request }));
}

export function showSpot({ index, xyz, normal, label }) {
  if (!shown.painting) return;
  viewport.flyTo(xyz, normal);
  look({ xyz, spot: index, title: label });
}

function closeProbe() {
  Object.assign(shown, { spot: null, probe: null });
  changed();
}

export function resultScene(result) {
  if (!shown.painting) return null;
  const spots = result.parts[shown.part].spots.map((spot, k) => ({
    ...spot,
    number: String(k + 1),
  }));
  const isApart = (spot, k) =>
    spots
      .slice(0, k)
      .every(({ xyz }) => length(minus(xyz, spot.xyz)) > 0.03 * shown.model.surface.size);
  const marked = spots.filter(
    (spot, k) => (k < MOST_MARKERS && isApart(spot, k)) || spot.index === shown.spot,
  );
  const marks = marked.map(({ index, xyz, number, text, flag }, k) => {
    const chosen = shown.spot === null ? k === 0 : index === shown.spot;
    return {
      shape: "dot",
      at: xyz,
      number,
      chosen,
      colour: INK,
      text: chosen && `utilisation ${text}${flag && `, ${flag}`}`,
    };
  });
  marks.reverse().sort((one, other) => one.chosen - other.chosen);
  if (shown.probe && shown.spot === null)
    marks.push({ shape: "dot", at: shown.probe.xyz, colour: INK, text: "probe" });
  const click = ({ x, y }) => {
    const hit = viewport.hitAt(x, y);
    if (hit) look({ xyz: hit.xyz, body: hit.body, title: "Nearest node" });
    else closeProbe();
  };
  return { surface: shown.model.surface, field: shown.painting, tints: new Map(), marks, click };
}

export function resultTools() {
  const { model, field, step, probe, painting } = shown;
  const fields = model.fields.map(({ key, label }) => [key, label]);
  const steps = model.steps.map((name, index) => [index, name]);
  const needsStep = probe || model.fields.find(({ key }) => key === field).per_step;
  return [
    h(
      ".bar",
      { key: "field" },
      h(
        ".line",
        {},
        select(fields, field, (key) => paint({ field: key }), { "aria-label": "Field" }),
        needsStep &&
          steps.length > 1 &&
          h(
            "label",
            { key: "step" },
            "in step ",
            select(steps, step, (index) => paint({ step: Number(index) })),
          ),
        !probe && h("span.muted", { key: "hint" }, "Click the part to probe it"),
      ),
    ),
    legend(painting),
    probe &&
      h(
        ".probe",
        { key: "probe" },
        h(
          ".heading",
          {},
          h("b", {}, probe.request.title),
          button(".icon", "×", closeProbe, { "aria-label": "Close" }),
        ),
        h("p.muted", {}, probe.place),
        h(
          "dl",
          {},
          probe.values.map(([name, value]) => [h("dt", {}, name), h("dd", {}, value)]),
        ),
      ),
  ];
}

function legend({ title, colours, ticks }) {
  const count = colours.length / 3;
  const stops = Array.from({ length: count }, (_, k) => `rgb(${colours.slice(3 * k, 3 * k + 3)})`);
  return h(
    ".legend",
    { key: "legend" },
    h("b", {}, title),
    h(
      ".scale",
      { style: { background: `linear-gradient(to right, ${stops})` } },
      ticks.map(([share, text]) => h("span", { style: { left: `${100 * share}%` } }, text)),
    ),
  );
}
