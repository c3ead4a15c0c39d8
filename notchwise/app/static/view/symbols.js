// Draws what lies over the part: supports, loads, picked edges, markers, labels and the axes.

import { AXES, dot, frame, plus, times, unit } from "./vectors.js";

const ARROW = 84,
  SMALL_ARROW = 26,
  RING = 34,
  APART = 20,
  FAINT = 0.45;
const FONT = "600 12px system-ui, 'Segoe UI', Arial, sans-serif";

/** Each mark has a `shape`, a `colour`, and what its shape needs; a `text` labels it. */
export function drawMarks(pen, marks, camera, shows) {
  const labels = [];
  pen.lineCap = pen.lineJoin = "round";
  pen.shadowColor = "#fff";
  for (const mark of marks) {
    pen.shadowBlur = mark.shape === "edges" ? 0 : 3; // Sets a symbol off from its own face's tint.
    pen.strokeStyle = pen.fillStyle = mark.colour;
    pen.lineWidth = 1.5;
    const at = SHAPES[mark.shape](pen, mark, camera, shows);
    pen.globalAlpha = 1;
    if (at && mark.text) labels.push({ ...mark, at });
  }
  const taken = [];
  pen.shadowBlur = 0;
  for (const each of labels) label(pen, each, camera, taken);
  triad(pen, camera);
}

function line(pen, ...points) {
  pen.beginPath();
  for (const point of points) pen.lineTo(...point);
  pen.stroke();
}

const moved = ([x, y], [dx, dy], by) => [x + by * dx, y + by * dy];

function head(pen, tip, [dx, dy], size, width = 0.42) {
  const along = [dx / (Math.hypot(dx, dy) || 1), dy / (Math.hypot(dx, dy) || 1)];
  const base = moved(tip, along, -size),
    across = [-along[1], along[0]];
  pen.beginPath();
  for (const point of [tip, moved(base, across, width * size), moved(base, across, -width * size)])
    pen.lineTo(...point);
  pen.fill();
}

function disc(pen, at, radius) {
  pen.beginPath();
  pen.arc(...at, radius, 0, 2 * Math.PI);
}

/** Calls `draw` at each anchor, or faintly if the part hides them all. Returns a place for the label. */
function atAnchors(pen, { anchors }, camera, shows, draw) {
  const seen = anchors.points.filter(
    ({ xyz, normal }) => (!normal || dot(normal, camera.axes[2]) > -0.05) && shows(xyz),
  );
  pen.globalAlpha = seen.length ? 1 : FAINT;
  const drawn = [];
  for (const { xyz, normal } of seen.length ? seen : anchors.points) {
    const at = camera.project(xyz);
    if (drawn.some(([x, y]) => Math.hypot(x - at[0], y - at[1]) < APART)) continue;
    draw(at, normal ? camera.direction(normal) : [0, 1]);
    drawn.push(at);
  }
  return drawn[0];
}

const SHAPES = {
  support: (pen, mark, camera, shows) =>
    atAnchors(pen, mark, camera, shows, (at, outward) => {
      head(
        pen,
        at,
        Math.hypot(...outward) < 0.2 ? [0, -1] : outward.map((each) => -each),
        13,
        0.55,
      );
    }),

  pressure: (pen, mark, camera, shows) =>
    atAnchors(pen, mark, camera, shows, (at, outward) => {
      const far = moved(at, outward, SMALL_ARROW);
      line(pen, at, far);
      head(
        pen,
        mark.pulls ? far : at,
        outward.map((each) => (mark.pulls ? each : -each)),
        8,
      );
    }),

  tag: (pen, mark, camera, shows) =>
    atAnchors(pen, mark, camera, shows, (at) => {
      disc(pen, at, 3);
      pen.fill();
    }),

  bolts(pen, { anchors }, camera) {
    const places = anchors.points.map((xyz) => camera.project(xyz));
    for (const at of places) {
      const corner = (_, k) =>
        moved(at, [Math.cos((k * Math.PI) / 3), Math.sin((k * Math.PI) / 3)], 8);
      line(pen, ...Array.from({ length: 7 }, corner));
      pen.fill();
    }
    return places[0];
  },

  edges(pen, { segments }, camera) {
    pen.lineWidth = 3.5;
    for (const ends of segments) line(pen, ...ends.map((end) => camera.project(end)));
  },

  arrow(pen, { anchors, at, vector }, camera, shows) {
    // From a hidden centroid, it would seem to act on the face in front of that.
    const origin = at ?? [anchors.centre, ...anchors.points.map(({ xyz }) => xyz)].find(shows);
    if (!origin && anchors.points.length) pen.globalAlpha = FAINT;
    const start = camera.project(origin ?? anchors.centre),
      along = camera.direction(unit(vector));
    if (at) {
      pen.setLineDash([4, 4]);
      line(pen, start, camera.project(anchors.centre));
      pen.setLineDash([]);
    }
    pen.lineWidth = 3.5;
    if (Math.hypot(...along) < 0.2) return endOn(pen, start, dot(vector, camera.axes[2]) > 0);
    const pushes = dot(unit(vector), anchors.normal) < -0.3;
    const far = moved(start, along, pushes ? -ARROW : ARROW);
    const [tail, tip] = pushes ? [far, start] : [start, far];
    line(pen, tail, moved(tip, along, -10));
    head(pen, tip, along, 17);
    return far;
  },

  turn(pen, { anchors, at, vector }, camera) {
    const centre = at ?? anchors.centre,
      [right, up, axis] = frame(vector),
      radius = RING / camera.scale;
    const ring = Array.from({ length: 26 }, (_, k) =>
      camera.project(
        plus(plus(centre, right, radius * Math.cos(k / 5)), up, radius * Math.sin(k / 5)),
      ),
    );
    pen.setLineDash([8, 3, 1, 3]);
    line(
      pen,
      ...[-1.6, 1.6].map((side) => camera.project(plus(centre, times(axis, side * radius)))),
    );
    pen.setLineDash([]);
    pen.lineWidth = 3;
    line(pen, ...ring.slice(0, -1));
    head(pen, ring.at(-1), moved(ring.at(-1), ring.at(-3), -1), 15);
    return ring[8];
  },

  dot(pen, { at, number, chosen }, camera, shows) {
    const place = camera.project(at),
      seen = shows(at);
    if (!seen && !chosen && number) return null;
    pen.globalAlpha = seen ? 1 : 0.55;
    pen.fillStyle = "#fff";
    // The number stands aside, so that it does not cover the peak.
    const badge = number ? moved(place, [1, -1], 18) : place;
    line(pen, place, badge);
    for (const [centre, radius] of number
      ? [
          [place, 2.5],
          [badge, 9],
        ]
      : [[place, 4]]) {
      disc(pen, centre, radius);
      pen.fill();
      pen.stroke();
    }
    if (number) write(pen, number, badge, pen.strokeStyle);
    return badge;
  },
};

/** An arrow along the line of sight: its tip as a dot, or its feathers as a cross. */
function endOn(pen, at, towards) {
  pen.lineWidth = 2.5;
  disc(pen, at, 11);
  pen.stroke();
  if (towards) {
    disc(pen, at, 3.5);
    pen.fill();
  } else
    for (const slope of [
      [1, 1],
      [1, -1],
    ])
      line(pen, moved(at, slope, -7), moved(at, slope, 7));
  return at;
}

function write(pen, text, at, colour) {
  Object.assign(pen, {
    font: FONT,
    textAlign: "center",
    textBaseline: "middle",
    fillStyle: colour,
  });
  pen.fillText(text, at[0], at[1] + 0.5);
}

function label(pen, { text, at, colour }, camera, taken) {
  if (at[0] < 0 || at[1] < 0 || at[0] > camera.width || at[1] > camera.height) return;
  pen.font = FONT;
  const short = text.length > 48 ? `${text.slice(0, 47)}…` : text;
  const width = pen.measureText(short).width + 14,
    height = 21;
  const x = Math.min(at[0] + 16, camera.width - width - 4);
  let y = at[1] - 36;
  const overlaps = ([left, top, wide]) =>
    x < left + wide && left < x + width && Math.abs(top - y) <= height;
  while (taken.some(overlaps)) y += height + 3;
  taken.push([x, y, width]);
  Object.assign(pen, { strokeStyle: colour, fillStyle: "#fff", lineWidth: 1 });
  line(pen, moved(at, [1, -1], 6), [x + 2, y + height / 2]);
  pen.beginPath();
  pen.roundRect(x, y, width, height, 4);
  pen.fill();
  pen.stroke();
  write(pen, short, [x + width / 2, y + height / 2], colour);
}

function triad(pen, camera) {
  const origin = [60, camera.height - 60];
  pen.fillStyle = "#eef1f5cc";
  disc(pen, origin, 53);
  pen.fill();
  AXES.forEach((axis, k) => {
    const along = camera.direction(axis),
      colour = ["#b3261e", "#1a7040", "#1f63b5"][k];
    Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: 2 });
    line(pen, origin, moved(origin, along, 28));
    if (Math.hypot(...along) > 0.2) head(pen, moved(origin, along, 34), along, 8);
    write(pen, "xyz"[k], moved(origin, along, 44), colour);
  });
}
