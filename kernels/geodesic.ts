// lib/image/geodesic.ts says what these do. Released streams' automatic depth rests on their exact results.

function excessOf(values: usize, step: i32, slights: v128): v128 {
  const own = f64x2.promote_low_f32x4(v128.load64_zero(values));
  const next = f64x2.promote_low_f32x4(v128.load64_zero(values + step));
  return f32x4.demote_f64x2_zero(f64x2.sub(f64x2.abs(f64x2.sub(next, own)), slights));
}

/** Raises each of `count` costs to the change from its value to that `step` floats on, less `slight`. */
export function raiseToSteps(costs: usize, values: usize, count: i32, step: i32, slight: f64): void {
  const slights = f64x2.splat(slight);
  for (let at = 0; at < count << 2; at += 8) {
    const raised = f32x4.pmax(
      v128.load64_zero(costs + at),
      inline.always(excessOf(values + at, step << 2, slights)),
    );
    if (at + 4 < count << 2) v128.store64_lane(costs + at, raised, 0);
    else v128.store32_lane(costs + at, raised, 0);
  }
}

function lowerFromRow(row: usize, other: usize, steps: usize, length: i32): void {
  let at = 0;
  for (; at + 16 <= length; at += 16)
    v128.store(
      row + at,
      f32x4.pmin(v128.load(row + at), f32x4.add(v128.load(other + at), v128.load(steps + at))),
    );
  for (; at < length; at += 4)
    store<f32>(row + at, min(load<f32>(row + at), load<f32>(other + at) + load<f32>(steps + at)));
}

/** `way` is 4 or −4, and `steps` holds the cost of the step that arrives at each. */
function lowerAlongRow(first: usize, steps: usize, length: i32, way: i32): void {
  let cost = v128.load32_zero(first);
  for (let at = way; abs(at) < length; at += way) {
    cost = f32x4.pmin(v128.load32_zero(first + at), f32x4.add(cost, v128.load32_zero(steps + at)));
    v128.store32_lane(first + at, cost, 0);
  }
}

/** One sweep down and one up. */
export function sweepCosts(costs: usize, across: usize, down: usize, width: i32, height: i32): void {
  const length = width << 2;
  const last = (height - 1) * length;
  for (let row = 0; row <= last; row += length) {
    if (row > 0) lowerFromRow(costs + row, costs + row - length, down + row - length, length);
    lowerAlongRow(costs + row, across + row - 4, length, 4);
  }
  for (let row = last; row >= 0; row -= length) {
    if (row < last) lowerFromRow(costs + row, costs + row + length, down + row, length);
    lowerAlongRow(costs + row + length - 4, across + row + length - 4, length, -4);
  }
}
