// The case file itself.

import { h } from "../dom.js";
import { drafts, leave, type } from "../editing.js";
import { store } from "../store.js";

const ID = "case text";

export function fileTab() {
  const { file, folder, formKey, faults, saved, text } = store.state;
  return h(
    ".file",
    { key: "file" },
    h(
      "p.help",
      {},
      `${saved ? "Saved" : "The first change saves it"} in ${folder}. `,
      "It gives the same result with ",
      h("code", {}, `notchwise run "${file}"`),
      ".",
    ),
    h("textarea", {
      "data-input": ID,
      "aria-label": "The case file",
      spellcheck: "false",
      wrap: "off",
      value: drafts.get(ID) ?? text,
      oninput: ({ target }) => type(ID, target.value, "replace_text", { text: target.value }),
      onblur: () => leave(ID),
    }),
    faults
      .filter((each) => !each.missing)
      .slice(0, 3)
      .map(({ path, text: fault }) => {
        const place =
          formKey && path.map((step) => (typeof step === "number" ? step + 1 : step)).join(".");
        return h("p.fault.lines", {}, place ? `${place}: ${fault}` : fault);
      }),
  );
}
