// Sizes and times of the depth methods beside x265, and what prediction over time saves.
// Usage: npm run bench:depth -- DEPTH[:DB]... Each is a map or a folder of them, coded at 48 dB unless told otherwise.
import { depthMethods } from '@/lib/codec/depth';
import { codeGroup } from '@/lib/codec/depth/group';
import { Merging } from '@/lib/codec/depth/gso/merging';
import { meanSquaredError, peakOf } from '@/lib/codec/depth/map';
import { depthMethodNames } from '@/lib/codec/depth/names';
import { openDepthFootage } from '@/lib/media/node/depth-footage';
import { hevc } from '@/lib/media/node/hevc';
import { slidingDepth } from '../vectors/depth';

const MOST_FRAMES = 17;

async function timed(work) {
  const start = performance.now();
  return [await work(), Math.round(performance.now() - start)];
}

async function read(path) {
  const maps = [];
  for await (const map of (await openDepthFootage(path)).frames()) if (maps.push(map) === MOST_FRAMES) break;
  return maps;
}

const code = (maps, name, mostError, onTry) =>
  codeGroup(
    maps,
    maps[0],
    depthMethods(hevc).filter((method) => method.name === name),
    { mostError },
    onTry,
  );

async function ofMethod([map], name, mostError) {
  let tries = 0;
  const [{ bytes, method }, encoding] = await timed(() => code([map], name, mostError, () => tries++));
  const [, decoding] = await timed(async () => {
    for await (const decoded of method.decode(bytes, 1, map)) void decoded;
  });
  return { bytes: bytes.length, 'encode ms': encoding, tries, 'decode ms': decoding };
}

/** At the coarsest quantizer that is good enough, found by halving. */
async function ofX265([map], mostError) {
  let best = undefined;
  let tries = 0;
  const [, encoding] = await timed(async () => {
    for (let low = 0, high = 51; low <= high; tries++) {
      const quantizer = (low + high) >> 1;
      const bytes = await hevc.encode([map.data], map, quantizer);
      const [[data], decoding] = await timed(() => hevc.decode(bytes, 1, map));
      if (meanSquaredError(map, { data }) > mostError) high = quantizer - 1;
      else {
        low = quantizer + 1;
        best = { bytes: bytes.length, decoding };
      }
    }
  });
  return { bytes: best.bytes, 'encode ms': encoding, tries, 'decode ms': best.decoding };
}

async function overTime(maps, name, mostError) {
  let alone = 0;
  for (const map of maps) alone += (await code([map], name, mostError)).bytes.length;
  const together = (await code(maps, name, mostError)).bytes.length;
  return { alone, together, 'saved %': Math.round(100 - (100 * together) / alone) };
}

const demo = [Array.from({ length: 8 }, (_, frame) => ({ ...slidingDepth(frame), bits: 8 }))];
for (const word of process.argv.length > 2 ? process.argv.slice(2) : [demo[0].slice(0, 1), ...demo]) {
  const [, path, decibels = 48] = typeof word === 'string' ? /^(.*?)(?::(\d+))?$/.exec(word) : [];
  const maps = path ? await read(path) : word;
  const mostError = peakOf(maps[0]) ** 2 / 10 ** (decibels / 10);
  const rows = {};
  if (maps.length > 1) {
    rows.auto = await overTime(maps, 'auto', mostError);
    rows.lossless = await overTime(maps, 'auto', 0);
  } else {
    for (const name of depthMethodNames.filter((each) => each !== 'wavelet-nr'))
      rows[name] = await ofMethod(maps, name, mostError);
    if (maps[0].bits === 8) rows.x265 = await ofX265(maps, mostError);
    rows.lossless = await ofMethod(maps, 'auto', 0);
    rows["gso's whole curve"] = { 'encode ms': (await timed(() => new Merging(maps[0])))[1] };
  }
  console.log(`${path ?? 'Generated depth'}, ${maps.length} frames at ${decibels} dB`);
  console.table(rows);
}
