// The plain twin of kernels/mattes.ts, in double precision.
import { clamp, mix } from '@/lib/image/geometry';
import { DOUBT, LEAST_INNER_SHARE, UPRIGHT_SHARE } from '@/lib/stereo/mattes';

function shareOf(colour, near, far, expected) {
  let along = DOUBT * expected;
  let length = DOUBT;
  for (let channel = 0; channel < 3; channel++) {
    along += (near[channel] - far[channel]) * (colour[channel] - far[channel]);
    length += (near[channel] - far[channel]) ** 2;
  }
  return clamp(along / length, 0, 1);
}

function unmixed(colour, side, other, share, blame = share / (share ** 2 + (1 - share) ** 2)) {
  return side.map((own, channel) =>
    clamp(own + blame * (colour[channel] - mix(other[channel], own, share)), 0, 255),
  );
}

/** Changes `colours`, which are [red, green, blue], and `depths`. */
export function liftMattes(colours, depths, { tear, mostInner, mostOuter, fade }) {
  const isJoined = (a, b) => Math.abs(depths[a] - depths[b]) <= tear;
  function runFrom(start, step, most) {
    let length = 1;
    while (length < most && isJoined(start + length * step, start + (length - 1) * step)) length++;
    return length;
  }
  const mattes = [];
  for (let x = 1; x < depths.length; x++) {
    if (isJoined(x, x - 1)) continue;
    const outwards = depths[x] < depths[x - 1] ? 1 : -1;
    const edge = outwards > 0 ? x - 1 : x;
    const inner = (runFrom(edge, -outwards, 2 * mostInner + 1) - 1) >> 1;
    const outer = runFrom(edge + outwards, outwards, mostOuter + 1) - 1;
    const solid = edge - inner * outwards;
    const far = colours[edge + (outer + 1) * outwards];
    let near = colours[solid];
    let share = 1;
    const pixels = [{ share, colour: near }];
    for (let step = 1; step <= inner + outer; step++) {
      const at = solid + step * outwards;
      if (step <= inner) {
        share = Math.max(Math.min(share, shareOf(colours[at], near, far, 1)), LEAST_INNER_SHARE);
        near = unmixed(colours[at], near, far, share, 1 / share);
        pixels.push({ share, colour: near });
        colours[at] = far;
        depths[at] = depths[edge + outwards];
      } else {
        share = Math.min(share, shareOf(colours[at], near, far, UPRIGHT_SHARE * fade ** (step - inner - 1)));
        pixels.push({ share, colour: unmixed(colours[at], near, far, share) });
        colours[at] = unmixed(colours[at], far, near, 1 - share);
      }
    }
    mattes.push({ outwards, column: solid, depth: depths[solid], pixels });
    if (outwards < 0) x += inner;
  }
  return mattes;
}

/** Over a row of colours of any kind. */
export function layMattes(mattes, colours, depths, still, gain) {
  for (const { outwards, column, depth, pixels } of mattes.toSorted((a, b) => a.depth - b.depth)) {
    const landing = column + (depth - still) * gain;
    const first = outwards > 0 ? Math.ceil(landing) : Math.floor(landing);
    const fraction = Math.abs(first - landing);
    pixels.forEach(({ share, colour }, step) => {
      const x = first + step * outwards;
      if (!(depths[x] < depth)) return;
      const next = pixels[step + 1] ?? { share: 0, colour };
      const own = share * (1 - fraction);
      const onward = next.share * fraction;
      colours[x] = colours[x].map((behind, channel) =>
        Math.round(behind * (1 - own - onward) + colour[channel] * own + next.colour[channel] * onward),
      );
    });
  }
}
