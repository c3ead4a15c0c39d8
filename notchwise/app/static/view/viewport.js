// The 3D view: its camera, the mouse and keys that move it, and its frames.

import { Camera, ISOMETRIC } from "./camera.js";
import { Painter } from "./painter.js";
import { clearViewOf } from "./sighting.js";
import { drawMarks } from "./symbols.js";
import { AXES, frame, length, minus, plus, times } from "./vectors.js";

const CLICK_SLACK = 4,
  RADIANS_PER_PIXEL = 1 / 160,
  FLIGHT = 450,
  CLOSE_UP = 2.2;
const EMPTY = { surface: null, tints: new Map(), marks: [] };

class Viewport {
  camera = new Camera();
  /** What is drawn: a `surface` with `tints` or a `field`, and `marks`; also `hover` and `click`. */
  scene = EMPTY;
  hidden = new Set();
  /** Null, or an `axis` from 0 to 2, a `share` of the way along it, and the `side` that goes.
   * One that is `passing` was made for a hot spot, and goes with it. */
  section = null;
  flight = null;
  #drag = null;
  #waiting = false;
  #marked = null;
  #fitted = null;
  #spans = [];

  constructor(solid, sheet) {
    Object.assign(this, { solid, sheet, painter: Painter.on(solid) });
    solid.addEventListener("webglcontextlost", (event) => event.preventDefault());
    solid.addEventListener("webglcontextrestored", () => {
      this.painter = Painter.on(solid);
      this.#resize();
    });
    new ResizeObserver(() => this.#resize()).observe(sheet);
    this.#resize();
    sheet.onpointerdown = (event) => this.#press(event);
    sheet.onpointermove = (event) => this.#move(event);
    sheet.onpointerup = (event) => this.#release(event);
    sheet.onpointerleave = () => this.scene.hover?.(null);
    sheet.onclick = (event) => this.#click(event);
    sheet.oncontextmenu = (event) => event.preventDefault();
    sheet.onkeydown = (event) => this.#key(event);
    sheet.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
  }

  show(scene) {
    const before = this.scene.surface,
      { surface } = (this.scene = scene || EMPTY);
    if (surface && surface !== before) {
      this.#marked = null;
      this.#spans = AXES.map((axis) => surface.span(axis));
      const known = this.#fitted,
        slack = 0.1 * surface.size;
      if (
        !known ||
        Math.abs(known.size - surface.size) + length(minus(known.centre, surface.centre)) > slack
      ) {
        Object.assign(this.camera, this.camera.fitting(surface));
        this.#fitted = surface;
      }
    }
    this.sheet.style.opacity = surface ? 1 : 0;
    this.redraw();
  }

  /** For another part. */
  reset() {
    Object.assign(this, { hidden: new Set(), section: null });
    this.camera.axes = frame(ISOMETRIC);
    this.#fitted = null;
  }

  get sight() {
    if (!this.section) return { hidden: this.hidden, cut: null };
    const { axis, share, side } = this.section,
      [low, high] = this.#spans[axis];
    // Off round numbers, where the cut would lie in a face.
    const at = low + (share + 1e-4) * (high - low);
    return { hidden: this.hidden, cut: { normal: times(AXES[axis], side), height: side * at, at } };
  }

  hitAt(x, y, { edges = false } = {}) {
    const {
      camera,
      sight,
      scene: { surface },
    } = this;
    const hit = surface?.cast(camera.unproject(x, y), camera.axes, sight);
    const edge = edges && surface.edgeAt(x, y, camera, sight);
    return edge ? { ...hit, edge } : hit && !hit.inside ? hit : null;
  }

  /** Shows all, from where the `eye` is or as it stands. */
  fit(eye = null) {
    this.#fly(this.camera.fitting(this.scene.surface, eye ? frame(eye) : this.camera.axes));
  }

  /** Close up; through a cut, if the point cannot be seen from outside. */
  flyTo(point, normal) {
    if (this.section?.passing) this.section = null;
    let axes = clearViewOf(point, normal, this);
    if (!this.scene.surface.shows(point, axes, this.sight)) axes = this.#cutThrough(point, normal);
    this.#fly({
      axes,
      centre: point,
      scale: CLOSE_UP * this.camera.fitting(this.scene.surface, axes).scale,
    });
  }

  /** The whole part, turned if the point is hidden. */
  bringIntoView(point, normal) {
    const {
      camera,
      scene: { surface },
    } = this;
    if (!surface.shows(point, camera.axes, this.sight))
      this.#fly(camera.fitting(surface, clearViewOf(point, normal, this)));
  }

  /** Returns the axes that look at the cut. */
  #cutThrough(point, normal) {
    const outward = normal ?? [0, 0, 0],
      sizes = outward.map(Math.abs);
    const axis = sizes.indexOf(Math.min(...sizes)),
      [low, high] = this.#spans[axis];
    const side = this.camera.axes[2][axis] < 0 ? -1 : 1;
    this.section = { axis, side, share: (point[axis] - low) / (high - low), passing: true };
    return frame(plus(times(AXES[axis], side), outward, 0.5));
  }

  #fly(pose) {
    const seconds = matchMedia("(prefers-reduced-motion: reduce)").matches ? 1 : FLIGHT;
    this.flight = { way: this.camera.wayTo(pose), end: performance.now() + seconds };
    this.redraw();
  }

  redraw() {
    if (!this.#waiting) requestAnimationFrame(() => this.#draw());
    this.#waiting = true;
  }

  #draw() {
    this.#waiting = false;
    const { camera, scene, sight, flight } = this;
    if (flight) {
      const share = Math.min(1 - (flight.end - performance.now()) / FLIGHT, 1);
      Object.assign(camera, flight.way(share * share * (3 - 2 * share)));
      if (share < 1) this.redraw();
      else this.flight = null;
    }
    this.painter?.draw(scene, camera, sight);
    const marked = JSON.stringify([camera, scene.marks, [...sight.hidden], sight.cut]);
    if (marked === this.#marked) return;
    this.#marked = marked;
    // Drawn by the processor, which is quicker for a few strokes than a graphics card's stand-in.
    const pen = this.sheet.getContext("2d", { willReadFrequently: true });
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, camera.width, camera.height);
    if (scene.surface)
      drawMarks(pen, scene.marks, camera, (point) =>
        scene.surface.shows(point, camera.axes, sight),
      );
  }

  #resize() {
    const { camera, sheet } = this,
      before = Math.min(camera.width, camera.height);
    Object.assign(camera, { width: sheet.clientWidth || 1, height: sheet.clientHeight || 1 });
    camera.scale *= Math.min(camera.width, camera.height) / before;
    for (const canvas of [this.solid, sheet]) {
      Object.assign(canvas, {
        width: camera.width * devicePixelRatio,
        height: camera.height * devicePixelRatio,
      });
    }
    this.painter?.forget();
    this.#marked = null;
    this.redraw();
  }

  #press(event) {
    const { offsetX: x, offsetY: y, button, shiftKey } = event;
    if (!this.scene.surface) return;
    const pivot = this.hitAt(x, y)?.xyz ?? this.camera.centre;
    this.#drag = { x, y, pivot, pans: button !== 0 || shiftKey, moved: false, held: true };
    this.sheet.setPointerCapture(event.pointerId);
  }

  #move({ offsetX: x, offsetY: y }) {
    const drag = this.#drag;
    if (!drag?.held) return this.scene.hover?.({ x, y });
    if (!drag.moved && Math.hypot(x - drag.x, y - drag.y) < CLICK_SLACK) return;
    if (drag.pans) this.camera.pan(x - drag.x, y - drag.y);
    else
      this.camera.turn(
        (x - drag.x) * RADIANS_PER_PIXEL,
        (y - drag.y) * RADIANS_PER_PIXEL,
        drag.pivot,
      );
    Object.assign(drag, { x, y, moved: true });
    this.flight = null;
    this.scene.hover?.(null);
    this.redraw();
  }

  #release() {
    if (this.#drag) this.#drag.held = false;
  }

  #click({ offsetX: x, offsetY: y, detail }) {
    if (!this.#drag?.moved) this.scene.click?.({ x, y, double: detail === 2 });
  }

  #wheel(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    this.flight = null;
    this.camera.zoom(
      Math.exp(-Math.min(Math.max(pixels, -200), 200) / 600),
      event.offsetX,
      event.offsetY,
    );
    this.redraw();
  }

  #key(event) {
    const { camera } = this,
      middle = [camera.width / 2, camera.height / 2];
    const turns = {
      ArrowLeft: [-0.15, 0],
      ArrowRight: [0.15, 0],
      ArrowUp: [0, -0.15],
      ArrowDown: [0, 0.15],
    };
    if (!this.scene.surface || event.ctrlKey || event.metaKey) return;
    if (event.key in turns) camera.turn(...turns[event.key], camera.centre);
    else if ("+-".includes(event.key)) camera.zoom(event.key === "+" ? 1.25 : 0.8, ...middle);
    else if (event.key === "f") this.fit();
    this.redraw();
  }
}

export const viewport = new Viewport(
  document.getElementById("solid"),
  document.getElementById("sheet"),
);
