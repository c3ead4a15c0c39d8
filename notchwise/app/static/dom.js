// Makes elements, and brings the page in line with them in place, so that focus and scroll stay.
// Data enters the page as text nodes and attributes alone.

export function h(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag || "div");
  const { key, marks = {}, style = {}, value, ...others } = attributes;
  element.classList.add(...classes, ...Object.keys(marks).filter((name) => marks[name]));
  if (key !== undefined) element.dataset.key = key;
  Object.assign(element.style, style);
  element.handlers = {};
  for (const [name, given] of Object.entries(others)) {
    // A handler that returned false would cancel its event.
    if (name.startsWith("on"))
      element[name] = element.handlers[name] = (event) => void given(event);
    else if (given || given === 0) element.setAttribute(name, given === true ? "" : given);
  }
  element.append(...shown(children));
  if (value !== undefined) element.value = element.wanted = value;
  return element;
}

export function button(selector, label, onclick, attributes = {}) {
  return h(`button${selector}`, { type: "button", onclick, ...attributes }, label);
}

/** `options` are pairs of value and label. */
export function select(options, value, choose, attributes = {}) {
  return h(
    "select",
    { value, onchange: (event) => choose(event.target.value, event.target), ...attributes },
    options.map(([each, label]) => h("option", { value: each }, label)),
  );
}

/** With a capital, unless it begins with a file's name or a key. */
export const sentence = (text) =>
  /^\S*[._]\w/.test(text) ? text : text.charAt(0).toUpperCase() + text.slice(1);

/** Text in which `backticks` mark code. */
export function prose(text) {
  return text.split("`").map((piece, index) => (index % 2 ? h("code", {}, piece) : piece));
}

export function patch(parent, children) {
  const fresh = shown([children]).map((each) => (each instanceof Node ? each : new Text(each)));
  const keys = new Set(fresh.map(keyOf));
  const keyed = new Map();
  for (const child of [...parent.childNodes].filter(keyOf)) {
    if (keys.has(keyOf(child))) keyed.set(keyOf(child), child);
    else child.remove();
  }
  let cursor = parent.firstChild;
  for (const node of fresh) {
    const old = keyOf(node) ? keyed.get(keyOf(node)) : !keyOf(cursor) && cursor;
    keyed.delete(keyOf(node));
    const kept = old && old.nodeName === node.nodeName ? update(old, node) : node;
    if (kept === cursor) cursor = cursor.nextSibling;
    else parent.insertBefore(kept, cursor);
  }
  while (cursor) {
    const next = cursor.nextSibling;
    cursor.remove();
    cursor = next;
  }
}

function update(old, fresh) {
  if (old instanceof Text) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return old;
  }
  for (const name of new Set([...old.getAttributeNames(), ...fresh.getAttributeNames()])) {
    const value = fresh.getAttribute(name);
    if (value === old.getAttribute(name)) continue;
    if (name === "style") old.style.cssText = fresh.style.cssText;
    else if (value === null) old.removeAttribute(name);
    else old.setAttribute(name, value);
  }
  for (const name of Object.keys({ ...old.handlers, ...fresh.handlers })) old[name] = fresh[name];
  old.handlers = fresh.handlers;
  patch(old, [...fresh.childNodes]);
  if (old.type === "checkbox") old.checked = fresh.checked;
  if (fresh.wanted !== undefined && old.value !== String(fresh.wanted)) old.value = fresh.wanted;
  return old;
}

const keyOf = (node) => node?.dataset?.key;
const shown = (children) => children.flat(Infinity).filter(Boolean);
