import { createProgramInfo, setUniforms, type ProgramInfo } from 'twgl.js';
import { isSameSize, type Size } from '../../image/geometry';
import { windowWidth } from '../overlays';
import { layouts } from '../layouts';
import { displacementOf, VIEWPOINTS } from '../synthesis';
import { scaleOf, tearOf } from '../view';
import type { Views } from '../views';
import { composing, COVER_ALL, LIFT, WARP } from './shaders';

type Textures = Record<'picture' | 'depth' | 'lifted' | 'leftView' | 'rightView', WebGLTexture>;

/** Draws drafts with WebGL2, from the warp to the layout, without reading anything back. */
export class GpuRenderer {
  private readonly programs = new Map<string, ProgramInfo>();
  private readonly framebuffer: WebGLFramebuffer;
  private held?: { size: Size; textures: Textures };
  /** The fewest pixels for which the GPU has had no room. Smaller drafts may still fit. */
  private refusedPixels = Infinity;

  private constructor(
    private readonly canvas: OffscreenCanvas,
    private readonly gl: WebGL2RenderingContext,
  ) {
    this.framebuffer = gl.createFramebuffer();
  }

  /** There is none without WebGL2. WebGL in software is slower than the CPU's own path, and so counts as none. */
  static open({ allowsSoftware = false } = {}): GpuRenderer | undefined {
    const canvas = new OffscreenCanvas(1, 1);
    const settings = {
      alpha: false,
      antialias: false,
      depth: false,
      failIfMajorPerformanceCaveat: !allowsSoftware,
    };
    const gl = canvas.getContext('webgl2', settings);
    if (!gl) return undefined;
    const name = gl.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER;
    const isSoftware = /swiftshader|llvmpipe|software|basic render/i.test(String(gl.getParameter(name)));
    return isSoftware && !allowsSoftware ? undefined : new GpuRenderer(canvas, gl);
  }

  /** A layout's pictures, or with a `viewpoint` the one from there. Undefined if the CPU must draw them. */
  render(views: Views, layoutId: string, viewpoint?: number): ImageBitmap[] | undefined {
    const { gl, canvas } = this;
    const {
      size: picture,
      scene: { stereo, active },
      options,
    } = views;
    const wanted = viewpoint === undefined ? layoutId : 'left';
    const layout = layouts.find(({ id }) => id === wanted)?.shader;
    const whole = layout?.sizeFor?.(picture) ?? picture;
    if (
      !layout ||
      // Its rows are warped from side to side, so a letterbox stays put but a pillarbox would not.
      (active && active.left > 0) ||
      gl.isContextLost() ||
      picture.width * picture.height >= this.refusedPixels ||
      Math.max(whole.width, whole.height) > gl.getParameter(gl.MAX_TEXTURE_SIZE)
    )
      return undefined;

    const { width, height } = picture;
    const isNewSize = !this.held || !isSameSize(this.held.size, picture) || !isSameSize(canvas, whole);
    const textures = this.texturesFor(picture);
    const rgb = views.rgb();
    const depth = views.settledDepth();
    gl.bindTexture(gl.TEXTURE_2D, textures.picture);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, rgb.bytes());
    gl.bindTexture(gl.TEXTURE_2D, textures.depth);
    gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, width, height, gl.RED, gl.FLOAT, depth.floats());

    const [left, right] = [viewpoint ?? VIEWPOINTS.left, VIEWPOINTS.right].map((from) =>
      displacementOf(depth, stereo, from),
    );
    const uniforms = {
      ...textures,
      size: [width, height],
      tear: Math.min(2, tearOf(left.gain)),
      scale: scaleOf(width),
      rows: whole.height,
      windows: (['left', 'right'] as const).map((eye) =>
        viewpoint === undefined ? windowWidth(eye, stereo, width) : 0,
      ),
      showsFilled: options.showsFilled === true,
    };
    this.draw(LIFT, uniforms, picture, textures.lifted);
    this.draw(WARP, { ...uniforms, still: left.still, gain: left.gain }, picture, textures.leftView);
    if (viewpoint === undefined)
      this.draw(WARP, { ...uniforms, still: right.still, gain: right.gain }, picture, textures.rightView);
    if (!isSameSize(canvas, whole)) Object.assign(canvas, { width: whole.width, height: whole.height });
    // A browser may give less than was asked for.
    if (gl.drawingBufferWidth !== whole.width || gl.drawingBufferHeight !== whole.height) return undefined;
    const bitmaps = layout.phases.map((colour) => {
      this.draw(composing(colour), uniforms, whole);
      return canvas.transferToImageBitmap();
    });
    // A failed allocation throws nothing, and draws black. A driver may put it off until the first draw.
    // Asking for errors waits for the GPU, so it is done only when memory has been asked for.
    if (!gl.isContextLost() && !(isNewSize && this.takeErrors())) return bitmaps;
    for (const bitmap of bitmaps) bitmap.close();
    this.refusedPixels = width * height;
    this.releaseTextures();
    return undefined;
  }

  /** True if there were any. WebGL keeps a flag for each kind, and gives one at a time. */
  private takeErrors(): boolean {
    const { gl } = this;
    let count = 0;
    while (gl.getError() !== gl.NO_ERROR) count++;
    return count > 0;
  }

  private releaseTextures(): void {
    for (const texture of Object.values(this.held?.textures ?? {})) this.gl.deleteTexture(texture);
    this.held = undefined;
  }

  private texturesFor(size: Size): Textures {
    const { gl, held } = this;
    if (held && isSameSize(held.size, size)) return held.textures;
    this.releaseTextures();
    const [picture, depth, lifted, leftView, rightView] = [
      gl.RGBA8,
      gl.R32F,
      gl.RGBA32UI,
      gl.RGBA32UI,
      gl.RGBA32UI,
    ].map((format) => {
      const texture = gl.createTexture();
      gl.bindTexture(gl.TEXTURE_2D, texture);
      gl.texStorage2D(gl.TEXTURE_2D, 1, format, size.width, size.height);
      for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
        gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
      return texture;
    });
    this.held = {
      size: { width: size.width, height: size.height },
      textures: { picture, depth, lifted, leftView, rightView },
    };
    return this.held.textures;
  }

  /** Into `target`, or else the canvas. */
  private draw(shader: string, uniforms: object, { width, height }: Size, target?: WebGLTexture): void {
    const { gl } = this;
    const program =
      this.programs.get(shader) ??
      createProgramInfo(gl, [COVER_ALL, shader], (message: string) => {
        throw new Error(`The GPU refused a shader: ${message}`);
      });
    this.programs.set(shader, program);
    gl.bindFramebuffer(gl.FRAMEBUFFER, target ? this.framebuffer : null);
    if (target) gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, target, 0);
    gl.viewport(0, 0, width, height);
    gl.useProgram(program.program);
    setUniforms(program, uniforms);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }
}
