// A slow decoder of soft maps that follows docs/soft-maps.md word for word, and shares no code with the product.

const clamp = (value, least, most) => Math.min(most, Math.max(least, value));
const clip = (value) => clamp(value, 0, 4095);
const part = (value, share) => (value * share + 16384) >> 15;
const mix = (a, b, share) => a + part(b - a, share);
const upTo = (count) => [...Array(count).keys()];
const sumOf = (values) => values.reduce((sum, value) => sum + value, 0);

class Reader {
  range = 2 ** 32 - 1;
  offset = 0;
  place = 0;
  states = new Map();

  constructor(bytes) {
    this.bytes = bytes;
    while (this.place < 4) this.shiftIn();
  }

  shiftIn() {
    this.offset = 256 * this.offset + (this.bytes[this.place++] ?? 0);
  }

  bit(probability = 32768) {
    const split = (this.range >>> 16) * probability;
    const isSet = this.offset < split;
    if (!isSet) this.offset -= split;
    this.range = isSet ? split : this.range - split;
    for (; this.range < 2 ** 24; this.range *= 256) this.shiftIn();
    return Number(isSet);
  }

  flag(...name) {
    const { p, n } = this.states.get(name.join()) ?? { p: 32768, n: 0 };
    const bit = this.bit(p);
    this.states.set(name.join(), {
      p: p + Math.trunc(((bit ? 65280 : 256) - p) / (n + 3)),
      n: Math.min(62, n + 1),
    });
    return bit;
  }

  number(flags, ...name) {
    let length = 0;
    while (this.flag(...name, Math.min(length, flags - 1))) length++;
    return upTo(length).reduce((value) => 2 * value + this.bit(), 1) - 1;
  }

  signed(flags, ...name) {
    const size = this.number(flags, ...name);
    return size && this.bit() ? -size : size;
  }
}

function orderOf(count) {
  const between = (a, b, middle = (a + b) >> 1) =>
    b - a < 2 ? [] : [[middle, a, b], ...between(a, middle), ...between(middle, b)];
  const order = [[0]];
  for (let before = 0; before < count - 1; before += 16) {
    const last = Math.min(before + 16, count - 1);
    order.push([last, before], ...between(before, last));
  }
  return order;
}

const inRange = (vector) => vector.map((component) => clamp(component, -8191, 8191));
const scale = (vector, a, b) => inRange(vector.map((component) => Math.round((component * a) / b)));
const keyOf = ({ uses, vectors }) => uses.map((reference) => `${reference}: ${vectors[reference]}`).join();

function interpolate(sampleAt, q) {
  const b = sampleAt(0);
  if (q === 0) return b;
  const c = sampleAt(1);
  const cubic =
    b +
    part(c - b, 256 * q * (16 + 16 * q - 3 * q * q)) +
    part(sampleAt(-1) - b, -256 * q * (4 - q) ** 2) +
    part(sampleAt(2) - b, -256 * q * q * (4 - q));
  return clamp(cubic, Math.min(b, c), Math.max(b, c));
}

function smoothed(sampleAt, step) {
  const limit = Math.min(255, Math.floor(step / 5));
  const pulls = upTo(9).map((place) => {
    const difference = sampleAt((place % 3) - 1, Math.floor(place / 3) - 1) - sampleAt(0, 0);
    const room = Math.max(0, 2 * limit - Math.abs(difference));
    return clamp(difference, -room, room);
  });
  return sampleAt(0, 0) + part(sumOf(pulls), 3641);
}

function straightened(sampleAt) {
  const [a, b] = [
    [1, 0],
    [0, 1],
    [1, 1],
    [-1, 1],
  ]
    .map(([x, y]) => [sampleAt(-x, -y), sampleAt(x, y)])
    .reduce((best, pair) => (Math.abs(pair[0] - pair[1]) < Math.abs(best[0] - best[1]) ? pair : best));
  return (a + b + 2 * sampleAt(0, 0) + 2) >> 2;
}

class Picture {
  constructor(reader, { width, height }, frame, references, lastQuantizer) {
    Object.assign(this, { reader, width, height, frame, references, kind: references.length });
    this.P = references[0] ? frame - references[0].frame : 0;
    this.F = references[1] ? references[1].frame - frame : 0;
    this.samples = new Int16Array(width * height);
    this.blocks = [];
    this.quantizer = lastQuantizer + reader.signed(4, 'quantizer');
    this.step = (2 + (this.quantizer % 2)) << (this.quantizer >> 1);
    this.levelled = references.map(({ samples }) => {
      if (!reader.flag('isLevelled')) return samples;
      const gain = reader.signed(6, 'gain');
      const offset = reader.signed(8, 'offset');
      return samples.map((sample) => clip(sample + part(sample, 128 * gain) + 4 * offset));
    });
    for (let y = 0; y < height; y += 64) for (let x = 0; x < width; x += 64) this.readSquare(x, y, 64);
    if (!this.blocks.some(({ isFresh }) => isFresh)) return;
    if (reader.flag('isSmoothed')) this.filter(smoothed);
    if (reader.flag('isStraightened')) this.filter(straightened);
  }

  at(x, y) {
    return x >= 0 && y >= 0 && x < this.width && y < this.height
      ? this.blocks[y * this.width + x]
      : undefined;
  }

  nearest(samples, x, y) {
    return samples[clamp(y, 0, this.height - 1) * this.width + clamp(x, 0, this.width - 1)];
  }

  filter(filtered) {
    const { samples, width } = this;
    this.samples = samples.map((sample, place) => {
      const sampleAt = (x, y) => this.nearest(samples, (place % width) + x, Math.floor(place / width) + y);
      return this.blocks[place].isFresh ? filtered(sampleAt, this.step) : sample;
    });
  }

  readSquare(x, y, n) {
    const { reader, kind, width, height } = this;
    if (x >= width || y >= height) return;
    const neighbours = [this.at(x - 1, y), this.at(x, y - 1)].filter(Boolean);
    const howMany = (test) => neighbours.filter(test).length;
    if (
      n > 8 &&
      reader.flag(
        'isSplit',
        kind,
        n,
        howMany((block) => block.n < n),
      )
    ) {
      for (const quarter of upTo(4))
        this.readSquare(x + (quarter % 2) * (n / 2), y + (quarter >> 1) * (n / 2), n / 2);
      return;
    }
    const isIntra =
      kind === 0 ||
      reader.flag(
        'isIntra',
        kind,
        howMany((block) => !block.motion),
      );
    const isMoved = !isIntra && reader.flag('isMoved', kind, n >> 5);
    const motion = isIntra ? undefined : this.readMotion(this.candidatesAt(x, y, n), isMoved);
    const predict = isIntra ? this.readIntra(x, y, n) : (i, j) => this.moved(motion, x + i, y + j);
    const way = isIntra ? 0 : isMoved ? 1 : 2;
    const hasResidual = reader.flag('hasResidual', kind, way, howMany((block) => block.hasResidual) > 0);
    const residual = hasResidual ? this.readResidual(n) : () => 0;
    const block = { n, motion, hasResidual, isFresh: isIntra || hasResidual || n <= 16 };
    for (let j = 0; j < n && y + j < height; j++) {
      for (let i = 0; i < n && x + i < width; i++) {
        this.samples[(y + j) * width + x + i] = clip(predict(i, j) + residual(i, j));
        this.blocks[(y + j) * width + x + i] = block;
      }
    }
  }

  steady(vector, frames, uses = upTo(this.kind)) {
    return { uses, vectors: [scale(vector, this.P, frames), scale(vector, -this.F, frames)] };
  }

  candidatesAt(x, y, n) {
    const [past, future] = this.references;
    const cx = Math.min(x + n / 2, this.width - 1);
    const cy = Math.min(y + n / 2, this.height - 1);
    const isShared = future !== undefined && past.references[1] === future;
    const other = isShared ? past : (future ?? past);
    const vector = other.at(cx, cy).motion?.vectors[isShared ? 1 : 0];
    const motions = [
      this.at(x - 1, cy)?.motion,
      this.at(cx, y - 1)?.motion,
      vector && this.steady(vector, isShared ? -other.F : other.P),
      this.at(x + n, y - 1)?.motion,
      this.at(x - 1, y - 1)?.motion,
      this.steady([0, 0], 1),
    ].filter(Boolean);
    return motions.filter((motion, place) => motions.map(keyOf).indexOf(keyOf(motion)) === place).slice(0, 4);
  }

  readMotion(candidates, isMoved) {
    const { reader, kind, P, F } = this;
    let place = 0;
    while (place < candidates.length - 1 && reader.flag('isLater', isMoved, place)) place++;
    if (!isMoved) return candidates[place];
    const [past, future] = candidates[place].vectors;
    function against(expected) {
      const isCoarse = reader.flag('isCoarse', kind);
      return expected.map(
        (from) => from + (isCoarse ? 4 : 1) * reader.signed(5, 'difference', kind, isCoarse),
      );
    }
    if (kind === 1 || !reader.flag('usesBoth'))
      return kind === 2 && reader.flag('usesFuture')
        ? this.steady(against(future), -F, [1])
        : this.steady(against(past), P, [0]);
    const vector = against(past);
    const change = scale(
      upTo(2).map((axis) => vector[axis] - past[axis]),
      -F,
      P,
    );
    const mirrored = inRange(upTo(2).map((axis) => future[axis] + change[axis]));
    return { uses: [0, 1], vectors: [vector, reader.flag('isMirrored') ? mirrored : against(mirrored)] };
  }

  moved({ uses, vectors }, x, y) {
    const [first, second] = uses.map((reference) => {
      const [across, down] = vectors[reference];
      const sampleAt = (i, j) =>
        this.nearest(this.levelled[reference], x + (across >> 2) + i, y + (down >> 2) + j);
      return interpolate((j) => interpolate((i) => sampleAt(i, j), across & 3), down & 3);
    });
    return uses.length === 1 ? first : mix(first, second, Math.round((32768 * this.P) / (this.P + this.F)));
  }

  readDirection() {
    const { reader } = this;
    if (reader.flag('isUndirected')) return reader.flag('isFlat') ? 'flat' : 'plane';
    if (reader.flag('isStraight')) return reader.flag('isDown') ? 24 : 8;
    const high = reader.flag('high');
    const rank = upTo(3).reduce((value) => 2 * value + reader.bit(), 2 * high + reader.flag('second', high));
    return upTo(33).filter((direction) => direction !== 8 && direction !== 24)[rank];
  }

  readIntra(x, y, n) {
    const direction = this.readDirection();
    const corner = x + y > 0 ? this.nearest(this.samples, x - 1, y - 1) : 2047;
    const [A, L] = [(i) => [x + i, y - 1], (i) => [x - 1, y + i]].map((placeOf) => {
      const side = { [-1]: corner };
      for (let i = 0, isThere = true; i <= 2 * n; i++) {
        isThere &&= i < 2 * n && this.at(...placeOf(i)) !== undefined;
        side[i] = isThere ? this.nearest(this.samples, ...placeOf(i)) : side[i - 1];
      }
      return side;
    });
    const mean = Math.round(sumOf(upTo(n).map((i) => A[i] + L[i])) / (2 * n));
    if (direction === 'flat') return () => mean;
    if (direction === 'plane') return (i, j) => clip(A[i] + L[j] - corner);
    const [M, S, lean] = direction >= 16 ? [A, L, direction - 24] : [L, A, 8 - direction];
    const slope = Math.sign(lean) * [0, 3, 6, 10, 13, 17, 21, 26, 32][Math.abs(lean)];
    for (let k = 1; slope < 0 && k <= n; k++) M[-1 - k] = S[Math.min(n, Math.round((32 * k) / -slope)) - 1];
    function along(i, j) {
      const t = (j + 1) * slope;
      return mix(M[i + (t >> 5)], M[i + (t >> 5) + 1], 1024 * (t & 31));
    }
    return direction >= 16 ? along : (i, j) => along(j, i);
  }

  readLevels(n) {
    const { reader } = this;
    const count = Math.min(n, 16);
    const levels = upTo(count).map(() => Array(count).fill(0));
    const z = (u, v) => Math.min(3, Math.abs(levels[v]?.[u] ?? 0));
    const scan = upTo(count).flatMap((u) => upTo(count).map((v) => ({ u, v, g: u + v })));
    for (const { u, v, g } of scan.sort((a, b) => a.g - b.g || a.u - b.u)) {
      const isEnd = g === 2 * count - 2;
      const sum = 2 * z(u - 1, v) + 2 * z(u, v - 1) + z(u - 2, v) + z(u, v - 2) + z(u - 1, v - 1);
      const crowd = sum === 0 ? 0 : sum < 3 ? 1 : sum < 6 ? 2 : 3;
      if (!isEnd && reader.flag('isZero', n > 16, g < 2 ? g : g < 5 ? 2 : 3, crowd)) continue;
      const size = 1 + reader.number(3, 'size', g > 0, crowd);
      levels[v][u] = reader.bit() ? -size : size;
      if (!isEnd && reader.flag('isLast', n > 16, g < 4 ? g : Math.min(7, 2 + (g >> 1)), size > 1)) break;
    }
    return levels;
  }

  readResidual(n) {
    const levels = this.readLevels(n);
    const B = levels.map((_, f) =>
      upTo(n).map((i) =>
        Math.round(4096 * Math.sqrt((f ? 2 : 1) / n) * Math.cos((Math.PI * f * (2 * i + 1)) / (2 * n))),
      ),
    );
    const H = levels.map((row) =>
      upTo(n).map((i) => (sumOf(row.map((level, u) => level * this.step * B[u][i])) + 512) >> 10),
    );
    return (i, j) => (sumOf(H.map((row, v) => row[i] * B[v][j])) + 8192) >> 14;
  }
}

/** Each frame's 16-bit levels, and the name of every flag that was read. */
export function decodeAsSpecified(bytes, size, count) {
  const reader = new Reader(bytes);
  const pictures = [];
  let quantizer = 16;
  for (const [frame, ...references] of orderOf(count)) {
    pictures[frame] = new Picture(
      reader,
      size,
      frame,
      references.map((other) => pictures[other]),
      quantizer,
    );
    ({ quantizer } = pictures[frame]);
  }
  return {
    levels: pictures.map(({ samples }) => Uint16Array.from(samples, (sample) => 16 * sample + (sample >> 8))),
    flags: new Set([...reader.states.keys()].map((name) => name.split(',')[0])),
  };
}

/** One line of a layer, enlarged. */
export function enlargeAsSpecified(levels, divisor, length) {
  return upTo(length).map((x) => {
    const u = clamp(2 * x + 1 - divisor, 0, 2 * divisor * (levels.length - 1));
    const i = Math.floor(u / (2 * divisor));
    const share = Math.floor((32768 * (u % (2 * divisor))) / (2 * divisor));
    return (levels[i] * (32768 - share) + (levels[i + 1] ?? 0) * share + 16384) >> 15;
  });
}
