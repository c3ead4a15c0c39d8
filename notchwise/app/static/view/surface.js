// The triangles and lines from surfaces.py, and what lies under a point of the screen.

import { cross, dot, length, minus, plus, times, unit } from "./vectors.js";

const EDGE_REACH = 9,
  MOST_SAMPLES = 1200;

export function unpack(Type, text) {
  const letters = atob(text),
    bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
  return new Type(bytes.buffer);
}

const three = (array, index) => [array[3 * index], array[3 * index + 1], array[3 * index + 2]];

export class Surface {
  #seen = { axes: null };

  constructor({ centre, size, bodies, places, normals, faces, triangles, lines, edges }) {
    Object.assign(this, { centre, size, bodies });
    this.places = unpack(Float32Array, places);
    this.normals = unpack(Int8Array, normals);
    this.faces = unpack(Float32Array, faces);
    this.triangles = unpack(Uint32Array, triangles);
    this.lines = unpack(Float32Array, lines);
    this.edges = unpack(Uint32Array, edges);
    /** By face: its body, and its first triangle with their count. */
    this.ranges = new Map();
    for (const {
      number,
      triangles: [first, count],
    } of bodies) {
      for (let index = first; index < first + count; index++) {
        const face = this.faces[this.triangles[3 * index]];
        if (!this.ranges.has(face)) this.ranges.set(face, { body: number, triangles: [index, 0] });
        this.ranges.get(face).triangles[1] += 1;
      }
    }
  }

  place = (vertex) => plus(this.centre, three(this.places, vertex));
  segment = (index) => [0, 1].map((end) => plus(this.centre, three(this.lines, 2 * index + end)));

  /** The least and the greatest height along an axis. */
  span(axis) {
    const heights = this.#along(axis),
      offset = dot(this.centre, axis);
    let low = Infinity,
      high = -Infinity;
    for (const height of heights) {
      low = Math.min(low, height);
      high = Math.max(high, height);
    }
    return [low + offset, high + offset];
  }

  #along([x, y, z]) {
    const { places } = this,
      heights = new Float32Array(places.length / 3);
    for (let i = 0; i < heights.length; i++)
      heights[i] = places[3 * i] * x + places[3 * i + 1] * y + places[3 * i + 2] * z;
    return heights;
  }

  /**
   * The first that an eye along `axes[2]` sees on its line through `point`; null for nothing.
   * `sight` says which bodies are `hidden`, and where the `cut` is. In a cut face, `inside` is set.
   */
  cast(point, axes, { hidden, cut }) {
    if (this.#seen.axes !== axes)
      this.#seen = { axes, heights: axes.map((axis) => this.#along(axis)) };
    const [xs, ys, zs] = this.#seen.heights,
      { triangles } = this;
    const [x, y, z] = axes.map((axis) => dot(minus(point, this.centre), axis));
    let best = null;
    for (const {
      number,
      triangles: [first, count],
    } of this.bodies.filter((body) => !hidden.has(body.number))) {
      for (let i = 3 * first; i < 3 * (first + count); i += 3) {
        const a = triangles[i],
          b = triangles[i + 1],
          c = triangles[i + 2];
        const ax = xs[a] - x,
          bx = xs[b] - x,
          cx = xs[c] - x;
        if ((ax > 0 && bx > 0 && cx > 0) || (ax < 0 && bx < 0 && cx < 0)) continue;
        const ay = ys[a] - y,
          by = ys[b] - y,
          cy = ys[c] - y;
        const u = bx * cy - by * cx,
          v = cx * ay - cy * ax,
          w = ax * by - ay * bx,
          area = u + v + w;
        if (!area || u * area < 0 || v * area < 0 || w * area < 0) continue;
        const ahead = (u * zs[a] + v * zs[b] + w * zs[c]) / area - z,
          inside = area < 0;
        const xyz = plus(point, axes[2], ahead);
        if (cut ? dot(xyz, cut.normal) > cut.height : inside) continue;
        // Where two bodies touch, the back of the nearer one hides the front of the other.
        const rank = ahead + (inside ? 1e-5 * this.size : 0);
        if (!best || rank > best.rank)
          best = { rank, ahead, inside, xyz, body: number, face: this.faces[a] };
      }
    }
    return best;
  }

  /** Whether a point on the surface can be seen. */
  shows(point, axes, sight, slack = 0.004 * this.size) {
    if (sight.cut && dot(point, sight.cut.normal) > sight.cut.height + slack) return false;
    const hit = this.cast(point, axes, sight);
    return !hit || (hit.ahead < slack && !(hit.inside && hit.ahead < -slack));
  }

  /** The number of the visible edge that is closest to a point of the screen, if one is close. */
  edgeAt(x, y, camera, sight) {
    const close = [];
    for (const {
      lines: [first, count],
    } of this.bodies.filter((body) => !sight.hidden.has(body.number))) {
      for (let index = first; index < first + count; index++) {
        const [start, end] = this.segment(index);
        const [ax, ay] = camera.project(start),
          [bx, by] = camera.project(end);
        const along =
          ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1);
        const share = Math.min(Math.max(along, 0), 1);
        const apart = Math.hypot(ax + share * (bx - ax) - x, ay + share * (by - ay) - y);
        if (apart < EDGE_REACH && this.edges[index])
          close.push({ apart, index, point: plus(start, minus(end, start), share) });
      }
    }
    const found = close
      .sort((a, b) => a.apart - b.apart)
      .find(({ point }) => this.shows(point, camera.axes, sight));
    return found && this.edges[found.index];
  }

  segmentsOf(edges) {
    const wanted = new Set(edges),
      found = [];
    this.edges.forEach((edge, index) => wanted.has(edge) && found.push(this.segment(index)));
    return found;
  }

  /** The centroid of some faces, and `count` evenly spread points on them with their normals. */
  anchorsOn(faces, count) {
    const samples = faces.flatMap((face) => {
      const [first, triangles] = this.ranges.get(face)?.triangles ?? [0, 0];
      return Array.from({ length: triangles }, (_, k) => {
        const corners = three(this.triangles, first + k),
          [a, b, c] = corners.map(this.place);
        const weight = length(cross(minus(b, a), minus(c, a)));
        return {
          xyz: times(plus(plus(a, b), c), 1 / 3),
          normal: unit(three(this.normals, corners[0])),
          weight,
        };
      });
    });
    return spread(samples, count);
  }

  anchorsAlong(edges, count) {
    const sample = ([a, b]) => ({
      xyz: times(plus(a, b), 0.5),
      normal: null,
      weight: length(minus(b, a)),
    });
    return spread(this.segmentsOf(edges).map(sample), count);
  }
}

function meanOf(samples, key) {
  const total = samples.reduce((sum, { weight }) => sum + weight, 0) || 1;
  return samples.reduce(
    (sum, each) => plus(sum, each[key] ?? [0, 0, 0], each.weight / total),
    [0, 0, 0],
  );
}

/** Farthest points first, then each moved to the middle of the samples that are nearest to it. */
function spread(all, count) {
  const stride = Math.ceil(all.length / MOST_SAMPLES),
    samples = all.filter((_, k) => k % stride === 0);
  const centre = meanOf(all, "xyz"),
    apart = (sample, xyz) => length(minus(sample.xyz, xyz));
  const nearest = (among, xyz) =>
    among.reduce((best, each) => (apart(each, xyz) < apart(best, xyz) ? each : best));
  const gaps = samples.map(() => Infinity),
    owners = samples.map(() => 0),
    seeds = [];
  while (seeds.length < Math.min(count, samples.length)) {
    const seed = seeds.length
      ? samples[gaps.reduce((far, gap, k) => (gap > gaps[far] ? k : far), 0)]
      : nearest(samples, centre);
    samples.forEach((each, k) => {
      if (apart(each, seed.xyz) < gaps[k])
        [gaps[k], owners[k]] = [apart(each, seed.xyz), seeds.length];
    });
    seeds.push(seed);
  }
  const cells = seeds
    .map((_, seed) => samples.filter((_sample, k) => owners[k] === seed))
    .filter((cell) => cell.length);
  return {
    centre,
    normal: meanOf(all, "normal"),
    points: cells.map((cell) => nearest(cell, meanOf(cell, "xyz"))),
  };
}
