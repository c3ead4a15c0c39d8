// A parallel projection from mm to pixels.

import { cross, dot, frame, length, minus, plus, rotated, times, unit } from "./vectors.js";

export const ISOMETRIC = [0.62, -0.62, 0.48];
const MARGIN = 0.72;

export class Camera {
  /** Right, up and towards the eye. */
  axes = frame(ISOMETRIC);
  centre = [0, 0, 0];
  /** Pixels per mm. */
  scale = 1;
  width = 1;
  height = 1;

  project(point) {
    const [x, y] = this.direction(minus(point, this.centre));
    return [this.width / 2 + x * this.scale, this.height / 2 + y * this.scale];
  }

  /** On the screen, where y points down. */
  direction(vector) {
    return [dot(vector, this.axes[0]), -dot(vector, this.axes[1])];
  }

  /** The point at the depth of the centre. */
  unproject(x, y) {
    const across = plus(this.centre, this.axes[0], (x - this.width / 2) / this.scale);
    return plus(across, this.axes[1], (this.height / 2 - y) / this.scale);
  }

  turn(across, down, pivot) {
    const axis = plus(times(this.axes[1], -across), this.axes[0], -down);
    const turned = (vector) => rotated(vector, unit(axis), length(axis));
    this.centre = plus(pivot, turned(minus(this.centre, pivot)));
    this.axes = this.axes.map(turned);
  }

  pan(x, y) {
    this.centre = this.unproject(this.width / 2 - x, this.height / 2 - y);
  }

  zoom(factor, x, y) {
    const fixed = this.unproject(x, y);
    this.scale *= factor;
    this.centre = plus(fixed, minus(this.centre, fixed), 1 / factor);
  }

  /** The pose that shows all of a surface. */
  fitting(surface, axes = this.axes) {
    const spans = axes.map((axis) => surface.span(axis));
    const centre = spans.reduce(
      (sum, [low, high], k) => plus(sum, axes[k], (low + high) / 2),
      [0, 0, 0],
    );
    const [width, height] = spans.map(([low, high]) => high - low);
    return { axes, centre, scale: MARGIN * Math.min(this.width / width, this.height / height) };
  }

  /** A function from a share of the way, 0 to 1, to the pose there. */
  wayTo(target) {
    const { axes, centre, scale } = this;
    const sum = axes.reduce(
      (total, each, k) => plus(total, cross(each, target.axes[k])),
      [0, 0, 0],
    );
    const trace = axes.reduce((total, each, k) => total + dot(each, target.axes[k]), 0);
    const angle = Math.atan2(length(sum), trace - 1);
    // Half a turn leaves no trace of its axis in the cross products.
    const halves = axes
      .map((each, k) => plus(each, target.axes[k]))
      .sort((a, b) => length(b) - length(a));
    const axis = unit(length(sum) > 1e-6 ? sum : halves[0]);
    return (share) =>
      share >= 1
        ? target
        : {
            axes: axes.map((each) => rotated(each, axis, share * angle)),
            centre: plus(centre, minus(target.centre, centre), share),
            scale: scale * (target.scale / scale) ** share,
          };
  }
}
