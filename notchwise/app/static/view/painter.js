// Draws a surface with WebGL: faces by their tint or by a field, edges, and the face of a cut.

import { dot, frame, minus, plus, times } from "./vectors.js";

const BACKDROP = [0xee, 0xf1, 0xf5].map((each) => each / 255);
const TINTS_PER_ROW = 1024,
  TINT_ROWS = 64;
const [PLACE, NORMAL, FACE, LEVEL] = [0, 1, 2, 3];
const [TINTED, FIELD, LINE, HATCHED] = [0, 1, 2, 3];

/** Steel grey, then pale hues a golden angle apart, so that neighbours differ. */
function bodyColour(number) {
  const hue = 3.7 + 2.4 * (number - 1),
    depth = number === 1 ? 0.035 : 0.085;
  return [0, 1, 2].map((channel) => 0.79 + depth * Math.cos(hue - (2 * Math.PI * channel) / 3));
}

const planeOf = (cut, surface) =>
  cut ? [...cut.normal, dot(surface.centre, cut.normal) - cut.height] : [0, 0, 0, 0];

const VERTEX_SHADER = `#version 300 es
layout(location = ${PLACE}) in vec3 place;
layout(location = ${NORMAL}) in vec3 normal;
layout(location = ${FACE}) in float face;
layout(location = ${LEVEL}) in float value;
uniform mat3 axes; uniform vec3 shift, zoom, base; uniform vec4 cut; uniform sampler2D tints;
out vec3 facing, tinted; out float level, beyond;
void main() {
  vec4 tint = texelFetch(tints, ivec2(int(face) % ${TINTS_PER_ROW}, int(face) / ${TINTS_PER_ROW}), 0);
  tinted = mix(base, tint.rgb, tint.a);
  facing = axes * normal; level = value; beyond = dot(cut, vec4(place, 1.0));
  gl_Position = vec4((axes * place + shift) * zoom, 1.0);
}`;
const FRAGMENT_SHADER = `#version 300 es
precision highp float;
in vec3 facing, tinted; in float level, beyond;
uniform sampler2D palette; uniform int paint; uniform float hatch;
out vec4 colour;
void main() {
  if (beyond > 0.0) discard;
  vec3 n = normalize(facing + 1e-6), rgb = tinted;
  float light = 0.58 + 0.4 * max(dot(n, vec3(-0.2, 0.6, 0.77)), 0.0) + 0.14 * abs(n.z);
  if (paint == ${FIELD}) rgb = (level < 0.0 ? vec3(0.72) : texture(palette, vec2(level, 0.5)).rgb) * (0.25 + 0.75 * light);
  if (paint == ${TINTED}) rgb *= light;
  if (paint == ${LINE}) rgb = vec3(0.16, 0.2, 0.26);
  if (paint == ${HATCHED}) rgb *= mod(gl_FragCoord.x + hatch * gl_FragCoord.y, 10.0) < 1.5 ? 0.6 : 1.08;
  colour = vec4(rgb, 1.0);
}`;

export class Painter {
  #buffers = new Map();
  #drawn = {};

  /** Null without WebGL. */
  static on(canvas) {
    const gl = canvas.getContext("webgl2", {
      stencil: true,
      alpha: false,
      preserveDrawingBuffer: true,
    });
    return gl && new Painter(gl);
  }

  constructor(gl) {
    this.gl = gl;
    const program = gl.createProgram();
    for (const [kind, source] of [
      [gl.VERTEX_SHADER, VERTEX_SHADER],
      [gl.FRAGMENT_SHADER, FRAGMENT_SHADER],
    ]) {
      const shader = gl.createShader(kind);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    gl.useProgram(program);
    const names = ["axes", "shift", "zoom", "base", "cut", "tints", "palette", "paint", "hatch"];
    this.at = Object.fromEntries(names.map((name) => [name, gl.getUniformLocation(program, name)]));
    for (const [unit, name] of ["tints", "palette"].entries()) {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
      gl.uniform1i(this.at[name], unit);
    }
    gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
    gl.polygonOffset(1, 2);
    gl.depthFunc(gl.LEQUAL);
    gl.clearColor(...BACKDROP, 1);
  }

  /** `tints` maps faces to red, green, blue and opacity; a `field` has levels and colours instead. */
  draw(scene, camera, sight) {
    const { surface, tints, field } = scene,
      before = this.#drawn;
    const pose = JSON.stringify([camera, [...sight.hidden], sight.cut, this.gl.drawingBufferWidth]);
    this.#drawn = { surface, tints, field, pose };
    if (surface !== before.surface || field !== before.field || pose !== before.pose)
      return this.#drawAll(scene, camera, sight);
    const differs = (face) => String(tints.get(face)) !== String(before.tints.get(face));
    const faces = [...new Set([...tints.keys(), ...before.tints.keys()])].filter(differs);
    if (faces.length) this.#retint(scene, faces, sight);
  }

  /** After the canvas was emptied. */
  forget() {
    this.#drawn = {};
  }

  /** Over the last frame: without a graphics card, a whole one would make hovering sluggish. */
  #retint({ surface, tints }, faces, { hidden, cut }) {
    const { gl, at } = this;
    this.#setTextures(tints);
    gl.uniform4fv(at.cut, planeOf(cut, surface));
    gl.uniform1i(at.paint, TINTED);
    for (const { body, triangles } of faces
      .map((face) => surface.ranges.get(face))
      .filter(Boolean)) {
      gl.uniform3fv(at.base, bodyColour(body));
      if (!hidden.has(body)) this.#faces(surface, null, { triangles }, null);
    }
  }

  #drawAll({ surface, tints, field }, camera, { hidden, cut }) {
    const { gl, at } = this;
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);
    if (!surface) return;
    this.#setTextures(tints, field);
    const [x, y] = camera.axes.map((axis) => dot(minus(surface.centre, camera.centre), axis));
    gl.uniformMatrix3fv(at.axes, true, camera.axes.flat());
    gl.uniform3f(at.shift, x, y, 0);
    gl.uniform3f(
      at.zoom,
      (2 * camera.scale) / camera.width,
      (2 * camera.scale) / camera.height,
      -0.5 / surface.size,
    );
    const plane = planeOf(cut, surface);
    gl.enable(gl.DEPTH_TEST);
    for (const body of surface.bodies.filter(({ number }) => !hidden.has(number))) {
      gl.uniform4fv(at.cut, plane);
      gl.uniform3fv(at.base, bodyColour(body.number));
      gl.uniform1i(at.paint, LINE);
      this.#bindAlone("lines", surface.lines);
      gl.drawArrays(gl.LINES, 2 * body.lines[0], 2 * body.lines[1]);
      gl.uniform1i(at.paint, field ? FIELD : TINTED);
      this.#faces(surface, field, body, cut);
      if (cut) this.#cap(surface, body, plane);
    }
  }

  #faces(surface, field, body, cut) {
    const { gl } = this;
    this.#bind(PLACE, "places", surface.places, 3);
    this.#bind(NORMAL, "normals", surface.normals, 3, gl.BYTE);
    this.#bind(FACE, "faces", surface.faces, 1);
    if (field) this.#bind(LEVEL, "levels", field.levels, 1);
    this.#upload("triangles", surface.triangles, gl.ELEMENT_ARRAY_BUFFER);
    const draw = () =>
      gl.drawElements(gl.TRIANGLES, 3 * body.triangles[1], gl.UNSIGNED_INT, 12 * body.triangles[0]);
    gl.enable(gl.POLYGON_OFFSET_FILL);
    gl.enable(gl.CULL_FACE);
    draw();
    gl.disable(gl.CULL_FACE);
    gl.disable(gl.POLYGON_OFFSET_FILL);
    if (!cut) return;
    // The plane lies in the body wherever a ray crosses what is left of it an odd number of times.
    gl.enable(gl.STENCIL_TEST);
    gl.stencilFunc(gl.ALWAYS, 0, 1);
    gl.stencilOp(gl.INVERT, gl.INVERT, gl.INVERT);
    gl.colorMask(false, false, false, false);
    gl.depthMask(false);
    draw();
    gl.colorMask(true, true, true, true);
    gl.depthMask(true);
  }

  #cap(surface, body, plane) {
    const { gl, at } = this;
    const [right, up, normal] = frame(plane.slice(0, 3));
    const corner = (x, y) =>
      plus(plus(times(normal, -plane[3]), right, x * surface.size), up, y * surface.size);
    this.#bindAlone(
      "cap",
      new Float32Array([corner(-1, -1), corner(1, -1), corner(-1, 1), corner(1, 1)].flat()),
    );
    gl.uniform4f(at.cut, 0, 0, 0, 0);
    gl.uniform1i(at.paint, HATCHED);
    gl.uniform1f(at.hatch, body.number % 2 ? -1 : 1);
    gl.stencilFunc(gl.EQUAL, 1, 1);
    gl.stencilOp(gl.ZERO, gl.ZERO, gl.ZERO);
    gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
    gl.disable(gl.STENCIL_TEST);
  }

  #setTextures(tints, field) {
    const { gl } = this;
    const texels = new Uint8Array(4 * TINTS_PER_ROW * TINT_ROWS);
    for (const [face, tint] of tints) if (4 * face < texels.length) texels.set(tint, 4 * face);
    gl.activeTexture(gl.TEXTURE0);
    gl.texImage2D(
      gl.TEXTURE_2D,
      0,
      gl.RGBA,
      TINTS_PER_ROW,
      TINT_ROWS,
      0,
      gl.RGBA,
      gl.UNSIGNED_BYTE,
      texels,
    );
    const colours = new Uint8Array(field?.colours ?? 3);
    gl.activeTexture(gl.TEXTURE1);
    gl.texImage2D(
      gl.TEXTURE_2D,
      0,
      gl.RGB,
      colours.length / 3,
      1,
      0,
      gl.RGB,
      gl.UNSIGNED_BYTE,
      colours,
    );
  }

  #bindAlone(name, places) {
    for (const location of [NORMAL, FACE, LEVEL]) this.gl.disableVertexAttribArray(location);
    this.#bind(PLACE, name, places, 3);
  }

  #bind(location, name, data, size, type = this.gl.FLOAT) {
    this.#upload(name, data, this.gl.ARRAY_BUFFER);
    this.gl.enableVertexAttribArray(location);
    this.gl.vertexAttribPointer(location, size, type, false, 0, 0);
  }

  #upload(name, data, target) {
    const { gl } = this,
      held = this.#buffers.get(name) ?? { buffer: gl.createBuffer() };
    gl.bindBuffer(target, held.buffer);
    if (held.data !== data) gl.bufferData(target, data, gl.STATIC_DRAW);
    this.#buffers.set(name, { ...held, data });
  }
}
