import { clamp, type Size } from '../image/geometry';
import { kernelRows } from '../image/kernels';
import type { Plane } from '../image/plane';
import type { Surface } from './model';

/** A small plane over a whole picture, bilinearly. Each of its rows is widened once, and serves all the rows beside it. */
export function enlarged(small: Plane, { width, height }: Size): Surface {
  const widened: (Float32Array | undefined)[] = [];
  const { kernels, buffers } = kernelRows(width);
  const [upper, lower] = buffers.map(({ buffer, byteOffset }) => new Float32Array(buffer, byteOffset, width));
  const cells = new Int32Array(width);
  const shares = new Float64Array(width);
  for (let x = 0, step = small.width / width; x < width; x++) {
    const along = clamp((x + 0.5) * step - 0.5, 0, small.width - 1);
    cells[x] = along;
    shares[x] = along - cells[x];
  }
  function widen(y: number): Float32Array {
    const line = new Float32Array(width);
    const source = small.data.subarray(y * small.width);
    for (let x = 0; x < width; x++) {
      const own = source[cells[x]];
      line[x] = shares[x] > 0 ? own + (source[cells[x] + 1] - own) * shares[x] : own;
    }
    return line;
  }
  return (row, y, start, end) => {
    const smallY = clamp(((y + 0.5) * small.height) / height - 0.5, 0, small.height - 1);
    const above = Math.floor(smallY);
    const below = Math.ceil(smallY);
    upper.set((widened[above] ??= widen(above)).subarray(start, end));
    lower.set((widened[below] ??= widen(below)).subarray(start, end));
    kernels.mixRows(upper.byteOffset, lower.byteOffset, end - start, smallY - above);
    row.set(upper.subarray(0, end - start), start);
  };
}
