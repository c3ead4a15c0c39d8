// Finds from where to look at a point of the part.

import { ISOMETRIC } from "./camera.js";
import { dot, frame, plus } from "./vectors.js";

/** The axes that show a point from near its normal, with the least in front of its surroundings. */
export function clearViewOf(point, normal, { camera, sight, scene: { surface } }) {
  const outward = normal ?? camera.axes[2],
    reach = 0.12 * surface.size;
  const corners = [1, -1].flatMap((x) =>
    [1, -1].flatMap((y) =>
      [1, -1].map((z) => [x * ISOMETRIC[0], y * ISOMETRIC[1], z * ISOMETRIC[2]]),
    ),
  );
  const eyes = [...corners, ...corners.map((corner) => plus(corner, outward)), outward];
  const rated = [camera.axes, ...eyes.map((eye) => frame(eye))]
    .filter((axes) => dot(axes[2], outward) > 0.25)
    .map((axes) => {
      const beside = [0, 1].flatMap((k) => [reach, -reach].map((by) => plus(point, axes[k], by)));
      const blocked = beside.filter(
        (each) => surface.cast(each, axes, sight)?.ahead > 1.8 * reach,
      ).length;
      const merit =
        10 * surface.shows(point, axes, sight) -
        blocked +
        Math.min(dot(axes[2], outward), 0.6) +
        0.1 * dot(axes[2], camera.axes[2]);
      return { axes, merit };
    });
  return rated.sort((one, other) => other.merit - one.merit)[0].axes;
}
