/**
 * Replaces VideoDecoder with one that has other browsers' habits. It is turned into text and run in a page or a worker,
 * so it may use nothing from outside itself.
 *
 * - `format`: 'NV12' or 'I444' in place of I420, or 'BGRX' as Firefox has it.
 * - `fullRange`: stretches the levels, as Safari does.
 * - `padding`: 'coded' puts the picture in the middle of a larger coded one, and 'visible' leaves whole macroblocks on show.
 * - `isDecodeOrder`: gives frames in the order of their packets, as Safari does.
 * - `leavesOut`: the number of a packet, counted from each restart, whose frame never comes.
 * - `outlivesReset`: gives one more frame of the run before, after a reset or a close, as Firefox now and then does.
 * - `lacksSharedMemory`: takes SharedArrayBuffer away, as WebKitGTK does.
 * - `maxSize`: refuses larger pictures, when asked or, with `refusesLate`, only at the first of them.
 */
export function installOddDecoder(habits) {
  if (globalThis.hasOddDecoder || !globalThis.VideoDecoder) return;
  globalThis.hasOddDecoder = true;
  const {
    format = 'I420',
    fullRange = false,
    padding,
    isDecodeOrder,
    leavesOut,
    maxSize,
    refusesLate,
  } = habits;
  if (habits.lacksSharedMemory) delete globalThis.SharedArrayBuffer;
  const RealDecoder = VideoDecoder;
  const isTooLarge = ({ codedWidth, codedHeight }) =>
    maxSize !== undefined && (codedWidth > maxSize[0] || codedHeight > maxSize[1]);
  const toByte = (level) => Math.max(0, Math.min(255, Math.round(level)));

  /** Y, Cb and Cr at a pixel, and bright green outside the picture. */
  async function samplerOf(frame) {
    const { width, height } = frame.visibleRect;
    const bytes = new Uint8Array(frame.allocationSize());
    const planes = await frame.copyTo(bytes);
    return (plane, x, y) => {
      if (x < 0 || y < 0 || x >= width || y >= height) return plane === 0 ? 170 : 20;
      const shift = plane === 0 ? 0 : 1;
      return bytes[planes[plane].offset + (y >> shift) * planes[plane].stride + (x >> shift)];
    };
  }

  function bytesOf(sample, width, height) {
    const luma = (x, y) => ((sample(0, x, y) - 16) * 255) / 219;
    const chroma = (plane, x, y) => ((sample(plane, x, y) - 128) * 255) / 224;
    const level = (plane, x, y) =>
      fullRange ? toByte(plane === 0 ? luma(x, y) : 128 + chroma(plane, x, y)) : sample(plane, x, y);
    const bytes = new Uint8Array(4 * width * height);
    let length = 0;
    function addPlane(step, valuesAt) {
      for (let y = 0; y < height; y += step)
        for (let x = 0; x < width; x += step) for (const value of valuesAt(x, y)) bytes[length++] = value;
    }
    if (format === 'BGRX') {
      addPlane(1, (x, y) => {
        const blue = luma(x, y) + 1.8556 * chroma(1, x, y);
        const red = luma(x, y) + 1.5748 * chroma(2, x, y);
        return [blue, (luma(x, y) - 0.2126 * red - 0.0722 * blue) / 0.7152, red, 0].map(toByte);
      });
      return bytes;
    }
    addPlane(1, (x, y) => [level(0, x, y)]);
    if (format === 'NV12') addPlane(2, (x, y) => [level(1, x, y), level(2, x, y)]);
    else for (const plane of [1, 2]) addPlane(format === 'I444' ? 1 : 2, (x, y) => [level(plane, x, y)]);
    return bytes;
  }

  async function remade(frame, config) {
    if (format === 'I420' && !fullRange && !padding) return frame;
    const { width, height } = frame.visibleRect;
    const margin = padding === 'coded' ? 16 : 0;
    const padded = (side) => (padding ? 16 * Math.ceil(side / 16) + 2 * margin : side);
    const codedWidth = padded(width);
    const codedHeight = padded(height);
    const sample = await samplerOf(frame);
    const bytes = bytesOf((plane, x, y) => sample(plane, x - margin, y - margin), codedWidth, codedHeight);
    const { timestamp } = frame;
    frame.close();
    const ownSpace = { primaries: 'bt709', transfer: 'iec61966-2-1', matrix: 'bt709', fullRange };
    return new VideoFrame(bytes, {
      format,
      codedWidth,
      codedHeight,
      timestamp,
      visibleRect: padding === 'visible' ? undefined : { x: margin, y: margin, width, height },
      // WebCodecs lets the configuration's colour space replace the decoder's.
      colorSpace: format === 'BGRX' ? undefined : (config.colorSpace ?? ownSpace),
    });
  }

  globalThis.VideoDecoder = class extends RealDecoder {
    static async isConfigSupported(config) {
      return isTooLarge(config) && !refusesLate
        ? { supported: false, config }
        : super.isConfigSupported(config);
    }

    constructor({ output, error }) {
      super({ output: (frame) => this.receive(frame), error });
      Object.assign(this, { output, error, delivered: Promise.resolve() });
    }

    reset() {
      super.reset();
      this.giveLate();
    }

    close() {
      super.close();
      this.giveLate();
    }

    giveLate() {
      const { latest } = this;
      this.latest = undefined;
      if (latest) queueMicrotask(() => this.output(latest));
    }

    configure(config) {
      super.configure(config);
      this.run = { config, timestamps: [], given: 0, waiting: new Map() };
    }

    decode(chunk) {
      if (isTooLarge(this.run.config)) {
        this.close();
        return setTimeout(() => this.error(new DOMException('Decoding error.', 'EncodingError')));
      }
      this.run.timestamps.push(chunk.timestamp);
      return super.decode(chunk);
    }

    async flush() {
      await super.flush();
      await this.delivered;
    }

    receive(frame) {
      const { run } = this;
      if (habits.outlivesReset) {
        this.latest?.close();
        this.latest = frame.clone();
      }
      if (!isDecodeOrder) return this.deliver(frame);
      run.waiting.set(frame.timestamp, frame);
      while (run.waiting.has(run.timestamps[run.given]))
        this.deliver(run.waiting.get(run.timestamps[run.given++]));
    }

    deliver(frame) {
      const { run } = this;
      if (frame.timestamp === run.timestamps[leavesOut]) return frame.close();
      this.delivered = this.delivered.then(async () => {
        const made = await remade(frame, run.config);
        if (run === this.run && this.state === 'configured') this.output(made);
        else made.close();
      });
    }
  };
}

/** Gives a Playwright context such a decoder in every worker, by putting it before each of the app's scripts. */
export function giveOddDecoder(context, habits) {
  return context.route('**/_next/static/chunks/**/*.js', async (route) => {
    const response = await route.fetch();
    const body = `(${installOddDecoder})(${JSON.stringify(habits)});\n${await response.text()}`;
    await route.fulfill({ response, body });
  });
}
