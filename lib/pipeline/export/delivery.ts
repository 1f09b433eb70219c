import type { Frame } from '../../image/frame';
import type { Timed } from '../../media/node/footage';
import { muxMovie, type Movie } from '../../media/node/movie-writer';
import { VideoEncoder } from '../../media/node/video-encoder';
import { readAhead } from '../sources/read-ahead';
import type { JobContext } from '../job-context';
import type { Joined } from './joining';
import type { Packet } from './segments';

/** How one export turns its source into packets, and its packets into the output. */
export interface Delivery<Item = unknown> {
  /** From one frame up to another. A frame is the same wherever the pass began. */
  frames(first: number, end: number): AsyncIterable<Item>;
  /** Takes one segment's frames. What is left to do for the packets once it resolves goes on beside the next segment. */
  encode(frames: AsyncIterable<Item>, first: number): Promise<AsyncIterable<Packet>>;
  /** Whether the packets can only be had while the frames are being read. */
  readonly isStreamed: boolean;
  /** `scratch` is a folder on the output's disk. */
  write(joined: Joined, scratch: string, context: JobContext): Promise<void>;
}

/** An encoder does nothing until it has some 45 frames, and so works in bursts. Up to this much waits for it. */
const WAITING = { frames: 40, bytes: 50e6 };

export function imagesAhead<Image extends Timed<Frame>>(images: AsyncIterable<Image>): AsyncIterable<Image> {
  return readAhead(images, ({ content }) => Math.min(WAITING.frames, WAITING.bytes / content.byteLength));
}

export async function* checked<Item>(
  items: AsyncIterable<Item>,
  { signal }: JobContext,
): AsyncGenerator<Item, void> {
  for await (const item of items) {
    signal?.throwIfAborted();
    yield item;
  }
}

/** Puts joined video in a container, with the part of the sound, subtitles and chapters that goes with it. */
export async function writeJoinedMovie(
  path: string,
  movie: Omit<Movie, 'images'>,
  joined: Joined,
  context: JobContext,
): Promise<void> {
  const { companions, encoding } = movie;
  const seconds = (joined.end * encoding.timeBase.num) / encoding.timeBase.den;
  // It is opened only to describe the stream.
  const encoder = new VideoEncoder(encoding);
  try {
    if (joined.size) await encoder.open(joined.size);
    await muxMovie(
      path,
      {
        ...movie,
        companions: companions?.seconds === undefined ? companions : { ...companions, seconds },
        onNotice: context.onNotice,
      },
      checked(joined.packets(), context),
      encoder,
    );
  } finally {
    encoder.close();
  }
}
