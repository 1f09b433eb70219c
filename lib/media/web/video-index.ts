import { BlobSource, EncodedPacketSink, Input, UrlSource, ALL_FORMATS, type EncodedPacket } from 'mediabunny';
import { InputError } from '../../errors';
import type { Size } from '../../image/geometry';

interface IndexedPacket {
  /** Its time and kind only; `VideoIndex.read` fetches the bytes. */
  readonly stub: EncodedPacket;
  /** Its picture's number in display order. Negative for those that an edit list hides. */
  readonly frame: number;
  /** The position of the key packet that its GOP starts with. */
  readonly gopStart: number;
}

/** Where each frame of a video file is, found without decoding any. */
export interface VideoIndex extends Size {
  /** Where it is on Relievo's server, unless it is the viewer's own file. */
  readonly url?: string;
  readonly isH264: boolean;
  readonly hasSound: boolean;
  readonly config: VideoDecoderConfig;
  /** In coding order. */
  readonly packets: readonly IndexedPacket[];
  /** Frame -> position in `packets`. */
  readonly positions: readonly number[];
  /** Frame -> when it is shown, in seconds, with the end of the last one after them. */
  readonly times: readonly number[];
  read(position: number): Promise<Uint8Array>;
}

export async function indexVideo(file: Blob | string, name: string): Promise<VideoIndex> {
  const input = new Input({
    formats: ALL_FORMATS,
    source:
      typeof file === 'string' ? new UrlSource(file, { getRetryDelay: () => null }) : new BlobSource(file),
  });
  const track = await input.getPrimaryVideoTrack().catch(() => {
    if (typeof file === 'string')
      throw new InputError(
        `${name} could not be loaded from the server. It may have been deleted, or the server stopped.`,
      );
    throw new InputError(
      `${name} is not a video that the player can read, or it is cut short. Choose an MP4 or MKV file that Relievo exported.`,
    );
  });
  const hasSound = (await input.getPrimaryAudioTrack()) !== null;
  if (!track)
    throw new InputError(
      `${name} has no video${hasSound ? ', only sound' : ''}. Choose a file that Relievo exported.`,
    );

  const sink = new EncodedPacketSink(track);
  const stubs: EncodedPacket[] = [];
  for await (const stub of sink.packets(undefined, undefined, { metadataOnly: true })) stubs.push(stub);
  const inDisplayOrder = stubs
    .map((_, position) => position)
    .sort((a, b) => stubs[a].timestamp - stubs[b].timestamp);
  const positions = inDisplayOrder.filter((position) => stubs[position].timestamp > -1e-4);
  if (positions.length === 0)
    throw new InputError(`${name} has a video track with no frames. The file is damaged or incomplete.`);
  const frames: number[] = [];
  inDisplayOrder.forEach((position, order) => (frames[position] = order - (stubs.length - positions.length)));
  let gopStart = 0;
  const packets = stubs.map((stub, position) => ({
    stub,
    frame: frames[position],
    gopStart: (gopStart = stub.type === 'key' ? position : gopStart),
  }));
  const last = stubs[positions[positions.length - 1]];

  return {
    width: await track.getCodedWidth(),
    height: await track.getCodedHeight(),
    url: typeof file === 'string' ? file : undefined,
    isH264: (await track.getCodec()) === 'avc',
    hasSound,
    config: (await track.getDecoderConfig()) ?? { codec: '' },
    packets,
    positions,
    times: [...positions.map((position) => stubs[position].timestamp), last.timestamp + last.duration],
    async read(position) {
      const packet = await (position === 0 ? sink.getFirstPacket() : sink.getNextPacket(stubs[position - 1]));
      if (!packet)
        throw new InputError(`${name} ends before its frame ${frames[position]}. The file is cut short.`);
      return packet.data;
    },
  };
}

export function descriptionOf({ description }: VideoDecoderConfig): Uint8Array | undefined {
  if (!description) return undefined;
  return ArrayBuffer.isView(description)
    ? new Uint8Array(description.buffer, description.byteOffset, description.byteLength)
    : new Uint8Array(description);
}
