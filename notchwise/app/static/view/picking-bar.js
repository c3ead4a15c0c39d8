// The bar above the part, which says what clicks are for and acts on what is picked.

import { button, h, select } from "../dom.js";
import { addEntry } from "../entries.js";
import { add, describe, disarm, extensions, isEmpty, picking } from "../picking.js";
import { call, tell } from "../server.js";
import { changed, nameAt, store } from "../store.js";

const AT_HAND = ["support", "load", "bolt"];
const MODES = { faces: "Faces", edges: "Edges", bodies: "Bodies" };

/** For a contact: the faces that meet, which are hard to get at with the mouse. */
function betweenBodies() {
  const own = store.part;
  if (!own.joints) {
    own.joints = [];
    call("joints").then((joints) => changed(void (own.joints = joints)), tell);
  }
  const options = [
    ["", "Faces that meet…"],
    ...own.joints.map(({ label }, index) => [index, label]),
  ];
  const choose = (index) => index && add(own.joints[index].faces, "faces");
  return (
    own.joints.length > 0 &&
    select(options, "", choose, { key: "joints", "aria-label": "Faces that meet" })
  );
}

export function pickingBar() {
  const { path, picked, mode } = picking;
  const isContact = path?.[0] === "contact";
  const modes =
    !isContact &&
    h(
      ".segments",
      {},
      Object.entries(MODES).map(([each, label]) =>
        button("", label, () => changed(void (picking.mode = each)), {
          "aria-pressed": String(mode === each),
        }),
      ),
    );
  const more = extensions().map(({ label, faces }) =>
    button(".small", `+ ${label}`, () => add(faces)),
  );
  if (path) {
    const what = mode === "position" ? "a point" : `the ${path.at(-1) === "base" ? "base" : mode}`;
    return h(
      ".bar.armed",
      { key: "armed" },
      h(
        ".line",
        {},
        h(
          "span",
          {},
          `Click ${what} for `,
          h("b", {}, typeof path[1] === "number" ? nameAt(path.slice(0, 2)) : path[0]),
        ),
        mode !== "position" && [modes, isContact && betweenBodies(), more],
        button(".small.primary", "Done", disarm, { key: "done" }),
      ),
    );
  }
  if (isEmpty(picked))
    return h(
      ".bar.idle",
      { key: "idle" },
      h(".line", {}, h("span", {}, "Click the part to place a support or a load"), modes),
    );
  const tables = store.form.fields.filter(({ item }) =>
    item?.fields?.some(({ key }) => key === "on"),
  );
  const others = tables
    .filter(({ key }) => !AT_HAND.includes(key))
    .map(({ key, noun }) => [key, noun]);
  return h(
    ".bar",
    { key: "picked" },
    h(
      ".line",
      {},
      h("b", {}, describe(picked)),
      more,
      button(".icon", "×", disarm, { "aria-label": "Clear the selection" }),
    ),
    h(
      ".line",
      {},
      h("span", {}, "Add here:"),
      AT_HAND.map((key) =>
        button(`.small.adds.${key}`, key[0].toUpperCase() + key.slice(1), () =>
          addEntry([key], picked),
        ),
      ),
      select([["", "Other…"], ...others], "", (key) => addEntry([key], picked), {
        "aria-label": "Add another table",
      }),
    ),
  );
}
