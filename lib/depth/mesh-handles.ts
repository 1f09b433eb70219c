import { changeCorner, cornerParams } from './mesh';
import type { Mesh } from './params';
import type { Handle, HandleContext } from './model';
import { formatValue, sliderHandle } from './slider-gizmo';

/** One to move each corner, and a slider for the depth of the picked one. */
export function cornerHandles<V>(
  mesh: Mesh,
  set: (mesh: Mesh) => Partial<V>,
  context: HandleContext,
  { showsDepths = true } = {},
): Handle<V>[] {
  const { size, pickedCorner, pixelSize } = context;
  const handles = mesh.corners.map(({ x, y, depth }, corner): Handle<V> => ({
    id: `corner ${corner}`,
    at: { x: x * size.width, y: y * size.height },
    shape: 'corner',
    corner,
    label: showsDepths && corner !== pickedCorner ? formatValue(cornerParams.depth, depth) : undefined,
    dragTo: (to) => set(changeCorner(mesh, corner, { x: to.x / size.width, y: to.y / size.height })),
  }));
  if (pickedCorner === undefined || pickedCorner >= handles.length) return handles;
  const { x, y } = handles[pickedCorner].at;
  const depthSlider = sliderHandle<V>(
    {
      id: 'corner depth',
      param: cornerParams.depth,
      value: mesh.corners[pickedCorner].depth,
      centre: { x: x + (x < size.width / 2 ? 36 : -36) * pixelSize, y },
      isUpright: true,
      set: (depth) => set(changeCorner(mesh, pickedCorner, { depth })),
    },
    context,
  );
  return [...handles, { ...depthSlider, corner: pickedCorner }];
}
