// lib/codec/entropy/mixer.ts with one set of weights in its first layer, giving the same bits. The layout is in quick-mixer.ts beside it.

const STEPS = 4096;
const MAX_ODDS: f64 = 7;
const MEMORY = 255;
const FIRST_RATE: f64 = 0.02;
const LAST_RATE: f64 = 0.002;
const SETTLING_BITS: f64 = 3000;
const FINAL_RATE: f64 = 0.002;
const PRIOR: f64 = 1.5;
const SLOT_BITS = 15;
const CONTEXT_COUNT = 7;
const INPUT_COUNT = 10;

// In bytes from the start of a mixer.
const CONTEXTS = 0;
const INPUTS = 32;
const FINAL_WEIGHT = 72;
const CHOSEN_SLOTS = 80;
const STRETCHED = 128;
const SQUASHED = STRETCHED + 4 * STEPS;
const BELIEFS = SQUASHED + 4 * (STEPS + 4);
const SLOTS = BELIEFS + 4 * (MEMORY + 1);
const WEIGHTS = SLOTS + ((8 * CONTEXT_COUNT) << SLOT_BITS);

// Of the bit in hand. A mixer has the module to itself.
let weights: usize = 0;
let output: f64 = 0;
let probability: f64 = 0;
let bitsCoded: f64 = 0;

/** Adding 2^52 rounds a number to a whole one in the low bits, which is quicker than converting. */
function wholePartOf(value: f64): i32 {
  return <i32>reinterpret<i64>(floor(value) + 4503599627370496);
}

function squash(mixer: usize, odds: f64): f64 {
  const place =
    odds <= -MAX_ODDS
      ? 0
      : odds >= MAX_ODDS
        ? STEPS
        : wholePartOf(((odds + MAX_ODDS) * STEPS) / (2 * MAX_ODDS) + 0.5);
  return <f64>load<f32>(mixer + (place << 2), SQUASHED);
}

function slotsOf(contexts: v128, question: i32): v128 {
  const asked = i32x4.add(i32x4.shl(contexts, 1), i32x4.splat(question));
  const mixed = i32x4.mul(v128.xor(asked, i32x4.shr_u(asked, 15)), i32x4.splat(0x2c1b3c6d));
  return i32x4.mul(v128.xor(mixed, i32x4.shr_u(mixed, 13)), i32x4.splat(0x297a2d39));
}

/** The probability that the bit is 1. Each context is taken with the `question` as its lowest bit. */
export function predictBit(
  mixer: usize,
  question: i32,
  selector: i32,
  first: f32,
  second: f32,
  third: f32,
): f64 {
  v128.store(mixer, inline.always(slotsOf(v128.load(mixer, CONTEXTS), question)), CHOSEN_SLOTS);
  v128.store(mixer, inline.always(slotsOf(v128.load(mixer, CONTEXTS + 16), question)), CHOSEN_SLOTS + 16);
  const set = mixer + WEIGHTS + selector * 4 * INPUT_COUNT;
  let sum: f64 = 0;
  for (let at = 0; at < 4 * CONTEXT_COUNT; at += 4) {
    const hash = load<u32>(mixer + at, CHOSEN_SLOTS);
    const slot = mixer + SLOTS + (at << (SLOT_BITS + 1)) + ((hash >>> (32 - SLOT_BITS)) << 3);
    const owner = (hash >>> 8) & 255;
    const found = load<u32>(slot, 4);
    const tally = select<u32>(found, owner, (found & 255) === owner);
    store<u32>(slot, tally, 4);
    store<usize>(mixer + at, slot, CHOSEN_SLOTS);
    const odds = load<f32>(
      mixer + (wholePartOf(<f64>load<f32>(slot) * (<f64>STEPS - 0.001)) << 2),
      STRETCHED,
    );
    const input = odds * load<f32>(mixer + ((tally >> 8) << 2), BELIEFS);
    store<f32>(mixer + at, input, INPUTS);
    sum += <f64>load<f32>(set + at) * <f64>input;
  }
  store<f32>(mixer, first, INPUTS + 28);
  store<f32>(mixer, second, INPUTS + 32);
  store<f32>(mixer, third, INPUTS + 36);
  sum += <f64>load<f32>(set, 28) * <f64>first;
  sum += <f64>load<f32>(set, 32) * <f64>second;
  sum += <f64>load<f32>(set, 36) * <f64>third;
  weights = set;
  output = <f64>(<f32>(sum < -MAX_ODDS ? -MAX_ODDS : sum > MAX_ODDS ? MAX_ODDS : sum));
  probability = inline.always(squash(mixer, <f64>load<f32>(mixer, FINAL_WEIGHT) * output));
  return probability;
}

/** Learns from the bit that was last predicted. */
export function learnBit(mixer: usize, bit: f64): void {
  const rate = LAST_RATE + (FIRST_RATE * SETTLING_BITS) / (SETTLING_BITS + bitsCoded);
  bitsCoded += 1;
  const step = rate * (bit - inline.always(squash(mixer, output)));
  const set = weights;
  const believed = probability;
  for (let at = 0; at < 4 * INPUT_COUNT; at += 4)
    store<f32>(set + at, <f32>(<f64>load<f32>(set + at) + step * <f64>load<f32>(mixer + at, INPUTS)));
  store<f32>(
    mixer,
    <f32>(<f64>load<f32>(mixer, FINAL_WEIGHT) + FINAL_RATE * (bit - believed) * output),
    FINAL_WEIGHT,
  );
  for (let at = 0; at < 4 * CONTEXT_COUNT; at += 4) {
    const slot = load<usize>(mixer + at, CHOSEN_SLOTS);
    const tally = load<i32>(slot, 4);
    const count = tally >> 8;
    // A new context starts from what the others together believed.
    const own = count === 0 ? believed : <f64>load<f32>(slot);
    store<f32>(slot, <f32>(own + (bit - own) / (<f64>(count + 1) + PRIOR)));
    store<i32>(slot, tally + (i32(count < MEMORY) << 8), 4);
  }
}
