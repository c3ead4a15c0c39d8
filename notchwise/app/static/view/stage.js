// Chooses what the 3D view shows, and draws the tools that serve both the case and its result.

import { button, h, patch, prose } from "../dom.js";
import { changed, currentResult, store, toggle } from "../store.js";
import { ISOMETRIC } from "./camera.js";
import { pickingBar } from "./picking-bar.js";
import { followResult, resultScene, resultTools, shown } from "./result-view.js";
import { setupScene } from "./setup-view.js";
import { AXES, dot } from "./vectors.js";
import { viewport } from "./viewport.js";

let session = null,
  listsBodies = false,
  hasModels = false;

export function drawStage() {
  if (session !== store.state.session) {
    [session, listsBodies, hasModels] = [store.state.session, false, false];
    viewport.reset();
  }
  const result = currentResult();
  if (result) followResult(result);
  const painted = result && (store.tab === "results" || !store.part) && resultScene(result);
  const scene = painted || (store.part && store.form && setupScene());
  viewport.show(viewport.painter ? scene : null);
  hasModels ||= store.state.kind === "part" || result?.parts.some(({ meshed }) => meshed);
  document.querySelector("main").classList.toggle("without-part", !hasModels);
  if (!scene?.hover) document.getElementById("tip").hidden = true;
  const tools =
    scene && viewport.painter
      ? [painted ? resultTools() : pickingBar(), viewTools(scene.surface), !painted && mouseHint()]
      : emptyStage(result);
  patch(document.getElementById("tools"), tools);
}

function emptyStage(result) {
  const message = (...content) => h(".message", { key: "message" }, content);
  if (!viewport.painter)
    return message(
      "This browser has no WebGL 2, so it cannot show the part. The forms still work.",
    );
  if (store.loadingPart || result?.parts[shown.part]?.meshed)
    return message(h("span.spinner"), "Reading the part…");
  if (store.partError) return message(h("p.fault.lines", {}, prose(store.partError)));
  if (store.state.kind === "part" || !store.state.kind)
    return message("The part appears here once its own fields are right.");
  if (result) return message("This result has no FE model to show.");
  return message(
    "This case has no part to click. Change its inputs and run it; any FE models that it builds appear here.",
  );
}

function mouseHint() {
  const text = store.loadingPart
    ? [h("span.spinner"), "Building the part…"]
    : "Drag to turn · right-drag to move · scroll to zoom";
  return h("p.hint", { key: "hint" }, text);
}

function viewTools(surface) {
  const along = (axis) => () =>
    viewport.fit(dot(viewport.camera.axes[2], axis) > 0.999 ? axis.map((each) => -each) : axis);
  const flipCut = () => cutAcross(viewport.section ? null : mostFacing());
  const isAssembly = surface.bodies.length > 1;
  return h(
    ".views",
    { key: "views" },
    h(
      ".segments",
      {},
      button("", "Fit", () => viewport.fit(), { title: "Show the whole part" }),
      button("", "3D", () => viewport.fit(ISOMETRIC), { title: "Isometric view" }),
      AXES.map((axis, k) =>
        button("", "XYZ"[k], along(axis), {
          title: "Look along this axis; again for the other side",
        }),
      ),
      button("", "Cut", flipCut, {
        "aria-pressed": String(Boolean(viewport.section)),
        title: "Look inside",
      }),
      isAssembly &&
        button("", "Bodies", () => changed(void (listsBodies = !listsBodies)), {
          "aria-pressed": String(listsBodies),
        }),
    ),
    viewport.section && cutTools(),
    isAssembly && listsBodies && bodyList(surface),
  );
}

function mostFacing() {
  const towards = viewport.camera.axes[2].map(Math.abs);
  return towards.lastIndexOf(Math.max(...towards));
}

function cutAcross(axis) {
  viewport.section =
    axis === null ? null : { axis, share: 0.5, side: viewport.camera.axes[2][axis] < 0 ? -1 : 1 };
  changed();
}

function cutTools() {
  const { section } = viewport,
    set = (changes) => changed(void Object.assign(section, changes));
  const decimals = Math.max(4 - Math.ceil(Math.log10(viewport.scene.surface.size)), 0);
  return h(
    ".popup",
    { key: "cut" },
    h(
      ".line",
      {},
      h(
        ".segments",
        {},
        [0, 1, 2].map((axis) =>
          button("", "xyz"[axis], () => cutAcross(axis), {
            "aria-pressed": String(section.axis === axis),
          }),
        ),
      ),
      h("span.grows", {}, `${Number(viewport.sight.cut.at.toFixed(decimals))} mm`),
      button(".small", "Flip", () => set({ side: -section.side })),
    ),
    h("input", {
      type: "range",
      min: 0,
      max: 1,
      step: 0.005,
      value: section.share,
      "aria-label": "Place of the cut",
      oninput: ({ target }) => set({ share: Number(target.value) }),
    }),
  );
}

function bodyList({ bodies }) {
  const showOnly = (kept) => () => {
    viewport.hidden = new Set(
      bodies.map(({ number }) => number).filter((number) => kept && number !== kept),
    );
    changed();
  };
  return h(
    ".popup.bodies",
    { key: "bodies" },
    bodies.map(({ number }) =>
      h(
        ".line",
        {},
        h(
          "label.grows",
          {},
          h("input", {
            type: "checkbox",
            checked: !viewport.hidden.has(number),
            onchange: () => toggle(viewport.hidden, number),
          }),
          store.part?.bodies[number]?.name ?? `body ${number}`,
        ),
        button(".link", "only", showOnly(number)),
      ),
    ),
    button(".link", "Show all", showOnly(null), { disabled: !viewport.hidden.size }),
  );
}
