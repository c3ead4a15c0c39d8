// Chooses what to work on.

import { button, h } from "./dom.js";
import { adopt } from "./loading.js";
import { call, tell, upload } from "./server.js";
import { changed, store } from "./store.js";

export function showStartPage() {
  return call("choices").then((choices) => changed({ choices }), tell);
}

export function receive(file) {
  if (file) upload(file).then(adopt, tell);
}

export function startPage() {
  const { folder, cases, parts, suffixes, shapes, builtIn } = store.choices;
  const offer = (name, how, label = name) =>
    button(".choice", label, () => call(how, { name }).then(adopt, tell), { title: label });
  const starters = (titles) =>
    Object.entries(titles).map(([name, title]) => offer(name, "start", title));
  const list = (title, offers) =>
    offers.length > 0 && [h("h3", {}, title), h(".choices", {}, offers)];
  return h(
    ".start",
    { key: "start" },
    h(
      ".sheet",
      {},
      h(
        ".heading",
        {},
        h("h1", {}, "Is this part strong enough?"),
        store.state.session &&
          button("", `Back to ${store.state.file}`, () => changed({ choices: null })),
      ),
      h(
        "label.drop",
        {},
        h("input", {
          type: "file",
          accept: suffixes.join(),
          onchange: ({ target }) => receive(target.files[0]),
        }),
        h("b", {}, "Drop a STEP file here, or click to choose one"),
        h("span", {}, `IGES, BREP, meshes and cases open too. The file is copied to ${folder}.`),
      ),
      list(
        "Cases in this folder",
        cases.map((name) => offer(name, "open_file")),
      ),
      list(
        "Parts in this folder",
        parts.map((name) => offer(name, "open_file")),
      ),
      list("Start from a shape", starters(shapes)),
      list("Built-in cases", starters(builtIn)),
    ),
  );
}
