// A screen that hangs in front of a headset, and shows each eye its own half of a side by side picture.
import { createProgramInfo, setUniforms, type ProgramInfo } from 'twgl.js';
import { VR_SCREEN_METRES_AWAY } from '../stereo/layouts/vr180';

/** In metres. */
const BAR = { gap: 0.12, height: 0.03 };

const VERTEX = `#version 300 es
uniform mat4 projection, view;
uniform vec4 rectangle; // left, top, width and height, in metres
out vec2 place;
void main() {
  place = vec2(gl_VertexID & 1, gl_VertexID >> 1);
  gl_Position = projection * view * vec4(rectangle.xy + place * vec2(rectangle.z, -rectangle.w), -${VR_SCREEN_METRES_AWAY.toFixed(1)}, 1);
}`;

const FRAGMENT = `#version 300 es
precision highp float;
uniform sampler2D picture;
uniform float eye; // 0 for the left, and 1 for the right
uniform float played; // the bar's lit share, or negative for the picture
in vec2 place;
out vec4 colour;
void main() {
  // Filtering must not reach into the other eye's half.
  float rim = 1. / float(textureSize(picture, 0).x);
  vec3 shown = texture(picture, vec2((eye + clamp(place.x, rim, 1. - rim)) / 2., place.y)).rgb;
  colour = vec4(played < 0. ? shown : place.x < played ? vec3(.96, .64, .24) : vec3(.25), 1);
}`;

export interface Scenery {
  /** In metres. */
  readonly width: number;
  /** From 0 to 1. Without it there is no bar under the screen. */
  readonly played?: number;
}

export class VrScreen {
  private readonly program: ProgramInfo;
  /** Of one eye: its height over its width. */
  private shape = 0;

  constructor(private readonly gl: WebGL2RenderingContext) {
    this.program = createProgramInfo(gl, [VERTEX, FRAGMENT]);
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
    for (const side of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T])
      gl.texParameteri(gl.TEXTURE_2D, side, gl.CLAMP_TO_EDGE);
  }

  /** The left eye is on the left. */
  setPicture(sideBySide: HTMLCanvasElement): void {
    const { gl } = this;
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, sideBySide);
    this.shape = (2 * sideBySide.height) / sideBySide.width;
  }

  draw(layer: XRWebGLLayer, views: readonly XRView[], { width: longer, played }: Scenery): void {
    const { gl, program } = this;
    // An upright film is as tall as a wide one is wide.
    const width = longer / Math.max(1, this.shape);
    const height = width * this.shape;
    gl.bindFramebuffer(gl.FRAMEBUFFER, layer.framebuffer);
    gl.clearColor(0, 0, 0, 1);
    gl.clear(gl.COLOR_BUFFER_BIT);
    gl.useProgram(program.program);
    for (const view of views) {
      const port = layer.getViewport(view);
      if (!port) continue;
      gl.viewport(port.x, port.y, port.width, port.height);
      setUniforms(program, {
        projection: view.projectionMatrix,
        view: view.transform.inverse.matrix,
        eye: Number(view.eye === 'right'),
        rectangle: [-width / 2, height / 2, width, height],
        played: -1,
      });
      gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
      if (played === undefined) continue;
      setUniforms(program, { rectangle: [-width / 2, -height / 2 - BAR.gap, width, BAR.height], played });
      gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
    }
  }
}
