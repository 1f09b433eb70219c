import { decodeStoredDepth } from '../../codec/stored-depth';
import { InputError } from '../../errors';
import type { Frame } from '../../image/frame';
import type { ImportedDepth } from '../../project/document';
import type { FrameSupply } from '../frame-source';

export class NotDraftedError extends InputError {}

/** The maps that the server keeps of a project's depth. `url` lacks only a query. */
export function servedMaps(url: string, { id, name, first, last }: ImportedDepth): FrameSupply {
  async function mapAt(index: number): Promise<Frame> {
    const label = `The depth ${name} on frame ${first + index}`;
    const response = await fetch(`${url}?${new URLSearchParams({ depth: id, map: String(index) })}`).catch(
      () => undefined,
    );
    if (response?.status === 204) throw new NotDraftedError(`${label} has not been drafted yet.`);
    if (response?.ok) return decodeStoredDepth(new Uint8Array(await response.arrayBuffer()), label);
    const reply = (await response?.json().catch(() => undefined)) as { error?: string } | undefined;
    throw new InputError(`${label} could not be loaded. ${reply?.error ?? 'The server may have stopped.'}`);
  }
  return { name, frameCount: last - first + 1, frameAt: mapAt };
}
