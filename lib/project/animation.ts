import { snapCorner } from '../depth/mesh';
import { modelOf } from '../depth/models';
import { snapToGrid, type Param, type Value, type Values, type Mesh } from '../depth/params';
import type { Depth } from '../depth/scene';
import { applyAffine } from '../image/camera-motion';
import { mix, type Size } from '../image/geometry';
import type { CameraPath } from './camera-path';
import type { AnimatedDepth, ValueKey } from './document';

/** Toggles hold until the next key, and so does a mesh whose faces change there. */
function mixValues(param: Param, from: Value, to: Value, amount: number): Value {
  if (param.kind === 'number') return snapToGrid(param, mix(from as number, to as number, amount));
  if (param.kind === 'toggle') return from;
  const first = from as Mesh;
  const second = to as Mesh;
  const isSameShape =
    first.corners.length === second.corners.length &&
    JSON.stringify(first.faces) === JSON.stringify(second.faces);
  const corners = first.corners.map((a, index) => {
    const b = isSameShape ? second.corners[index] : a;
    return snapCorner({
      x: mix(a.x, b.x, amount),
      y: mix(a.y, b.y, amount),
      depth: mix(a.depth, b.depth, amount),
    });
  });
  return { ...first, corners };
}

function keysAround(depth: AnimatedDepth, name: string, frame: number): [ValueKey, ValueKey] {
  const keys = depth.keys[name] ?? [];
  const before = keys.findLast((key) => key.frame <= frame) ??
    keys.at(0) ?? { frame: depth.placedAt, value: depth.values[name] };
  return [before, keys.find((key) => key.frame >= frame) ?? before];
}

/**
 * A model's values on one frame. Keyed ones run linearly between their keys. Places in the picture are first
 * carried by the camera from the frame where they were set, so keys need only correct what it gets wrong.
 */
export function depthAt(
  depth: AnimatedDepth,
  frame: number,
  camera: CameraPath,
  { width, height }: Size,
): Depth {
  const model = modelOf(depth.model);
  const around = Object.keys(model.params).map((name) => [name, keysAround(depth, name, frame)] as const);

  function carry(name: string, key: ValueKey, side: 0 | 1): Value {
    if (!depth.followsCamera || !model.carried || key.frame === frame) return key.value;
    // Values that belong together, such as a point's x and y, are carried together.
    const values: Values = Object.fromEntries(
      around.map(([other, keys]) => [other, keys[typeof keys[0].value === 'boolean' ? 0 : side].value]),
    );
    if (!(name in model.carried(values, (point) => point))) return key.value;
    const motion = camera.between(key.frame, frame);
    return model.carried(values, ({ x, y }) => {
      const moved = applyAffine(motion, { x: x * width, y: y * height });
      return { x: moved.x / width, y: moved.y / height };
    })[name] as Value;
  }

  const values = around.map(([name, [before, after]]) => {
    const from = carry(name, before, 0);
    const to = after === before ? from : carry(name, after, 1);
    return [
      name,
      mixValues(
        model.params[name],
        from,
        to,
        (frame - before.frame) / (after.frame - before.frame || Infinity),
      ),
    ] as const;
  });
  return { model: depth.model, values: Object.fromEntries(values) };
}
