import {
  avChannelLayoutDescribe,
  avRescaleQ,
  Filter,
  FilterGraph,
  FilterInOut,
  type FilterContext,
  type Frame,
  type IRational,
} from 'node-av/lib';
import { check, isDrained, newFrame } from './av';

interface Graph {
  readonly graph: FilterGraph;
  readonly source: FilterContext;
  readonly sink: FilterContext;
  readonly kind: string;
}

function describeFormat(frame: Frame): string {
  if (frame.width > 0) {
    return `video_size=${frame.width}x${frame.height}:pix_fmt=${frame.format}:colorspace=${frame.colorSpace}:range=${frame.colorRange}`;
  }
  return `sample_rate=${frame.sampleRate}:sample_fmt=${frame.format}:channel_layout=${avChannelLayoutDescribe(frame.channelLayout)}`;
}

/** Broadcasts change the shape of their pixels between programmes. */
function kindOf(frame: Frame): string {
  const { num, den } = frame.sampleAspectRatio;
  return `${describeFormat(frame)} ${num > 0 ? num / den : 1}`;
}

/** A chain of FFmpeg filters. It is built for the first frame, and again whenever the frames' format changes. */
export class FilterChain {
  private readonly output = newFrame();
  private current?: Graph;

  /** Frames go in and come out with their `pts` in `timeBase`. */
  constructor(
    private readonly filtersFor: (frame: Frame) => string[],
    private readonly timeBase: IRational,
    /** For filters that drop frames. */
    private readonly frameRate?: IRational,
  ) {}

  /** The frames that come out for one that goes in, or with null, all that are left. */
  async *filter(frame: Frame | null): AsyncGenerator<Frame, void> {
    if (frame && this.current?.kind !== kindOf(frame)) {
      yield* this.filter(null);
      this.current?.graph.free();
      this.current = this.build(frame);
    }
    if (!this.current) return;
    const { source, sink } = this.current;
    check(await source.buffersrcAddFrame(frame), 'convert a frame');
    for (
      let code = await sink.buffersinkGetFrame(this.output);
      !isDrained(code);
      code = await sink.buffersinkGetFrame(this.output)
    ) {
      check(code, 'convert a frame');
      this.output.pts = avRescaleQ(this.output.pts, sink.buffersinkGetTimeBase(), this.timeBase);
      yield this.output;
      this.output.unref();
    }
  }

  close(): void {
    this.current?.graph.free();
    this.output.free();
  }

  private build(frame: Frame): Graph {
    const inputFormat = describeFormat(frame);
    const graph = new FilterGraph();
    graph.alloc();
    const create = (kind: string, name: string, settings?: string): FilterContext => {
      const filter = Filter.getByName(frame.width > 0 ? kind : `a${kind}`);
      const context = filter && graph.createFilter(filter, name, settings);
      if (!context) throw new Error(`Could not convert frames of ${inputFormat}.`);
      return context;
    };
    const rate = this.frameRate ? `:frame_rate=${this.frameRate.num}/${this.frameRate.den}` : '';
    const source = create(
      'buffer',
      'in',
      `${inputFormat}:time_base=${this.timeBase.num}/${this.timeBase.den}${rate}`,
    );
    const sink = create('buffersink', 'out');
    const open = (name: string, filterCtx: FilterContext): FilterInOut | null =>
      FilterInOut.createList([{ name, filterCtx, padIdx: 0 }]);
    check(
      graph.parsePtr(this.filtersFor(frame).join(','), open('out', sink), open('in', source)),
      'set up a conversion',
    );
    check(graph.configSync(), 'set up a conversion');
    return { graph, source, sink, kind: kindOf(frame) };
  }
}
