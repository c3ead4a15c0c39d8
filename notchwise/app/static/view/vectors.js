// Vectors of three numbers.

export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
export const times = (a, factor) => [a[0] * factor, a[1] * factor, a[2] * factor];
/** a + factor · b */
export const plus = (a, b, factor = 1) => [
  a[0] + factor * b[0],
  a[1] + factor * b[1],
  a[2] + factor * b[2],
];
export const minus = (a, b) => plus(a, b, -1);
export const length = (a) => Math.sqrt(dot(a, a));
export const unit = (a) => times(a, 1 / (length(a) || 1));
export const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** Right, up and towards an eye that lies along `eye`; z is up wherever it can be. */
export function frame(eye, up = AXES[2]) {
  eye = unit(eye);
  const right = unit(
    cross(Math.abs(dot(eye, up)) > 0.999 ? AXES[Math.abs(eye[1]) > 0.9 ? 0 : 1] : up, eye),
  );
  return [right, cross(eye, right), eye];
}

/** Rodrigues' formula, about a unit `axis`. */
export function rotated(vector, axis, angle) {
  const turned = plus(times(vector, Math.cos(angle)), cross(axis, vector), Math.sin(angle));
  return plus(turned, axis, dot(axis, vector) * (1 - Math.cos(angle)));
}
