import { createDemoProject } from '@/lib/demo/project';
import { renderDemoPicture, renderTrueDepth } from '@/lib/demo/render';
import { createDepth } from '@/lib/depth/models';
import { mapOfPlane } from '@/lib/depth/pixels';
import { frameOfPicture, pictureOfFrame } from '@/lib/image/convert';
import { boxBlur } from '@/lib/image/filters';
import { keyedSceneAt } from '@/lib/project/scene-at';
import { GpuRenderer } from '@/lib/stereo/gpu';
import { layoutOf } from '@/lib/stereo/layouts';
import { Views } from '@/lib/stereo/views';

const { project, assets } = createDemoProject();
const picture = frameOfPicture(renderDemoPicture(40));
const scene = keyedSceneAt(project, 40, assets);
const softScene = {
  ...scene,
  background: createDepth('pixels'),
  regions: [],
  pixels: mapOfPlane(boxBlur(boxBlur(renderTrueDepth(40), 2), 2)),
};
let gpu = GpuRenderer.open({ allowsSoftware: true });

function difference(bitmap, { width, height, data }) {
  const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext('2d');
  context.drawImage(bitmap, 0, 0);
  const drawn = context.getImageData(0, 0, width, height).data;
  let squares = 0;
  let apart = 0;
  for (let at = 0; at < data.length; at++) {
    squares += (drawn[at] - data[at]) ** 2;
    apart += Math.abs(drawn[at] - data[at]) > 3;
  }
  const samples = 3 * width * height;
  return {
    isSameSize: bitmap.width === width && bitmap.height === height,
    decibels: 10 * Math.log10((255 ** 2 * samples) / squares),
    shareApart: apart / samples,
  };
}

/** How each of the GPU's pictures differs from the CPU's. */
window.compare = ({ layout, viewpoint, halvings = 1, showsFilled, isSoft, ...stereo }) => {
  const whole = Views.of(
    picture,
    { ...(isSoft ? softScene : scene), stereo: { ...scene.stereo, ...stereo } },
    { effort: 'draft', showsFilled },
  );
  const views = whole.halved(halvings);
  const pictures = viewpoint === undefined ? layoutOf(layout).compose(views) : [views.viewFrom(viewpoint)];
  return gpu
    .render(views, layout, viewpoint)
    ?.map((bitmap, phase) => difference(bitmap, pictureOfFrame(pictures[phase])));
};
window.takesSoftwareUnasked = () => GpuRenderer.open() !== undefined;

const { texStorage2D } = WebGL2RenderingContext.prototype;

/** Starts again with a GPU that has no room for textures wider than `widest`. It may lose its context over that. */
window.limitMemory = (widest, losesContext) => {
  WebGL2RenderingContext.prototype.texStorage2D = function (target, levels, format, width, height) {
    if (width > widest && losesContext) this.getExtension('WEBGL_lose_context')?.loseContext();
    // A size that no GPU has is refused as a lack of memory is: by an error flag, and a texture without storage.
    texStorage2D.call(this, target, levels, format, width > widest ? 1 << 30 : width, height);
  };
  gpu = GpuRenderer.open({ allowsSoftware: true });
};
