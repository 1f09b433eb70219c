import { decodeMask } from '../codec/stored-mask';
import { blendMasks } from '../contour/blend';
import { DamagedError } from '../errors';
import type { Mask } from '../image/mask';
import { RecentMap } from '../recent-map';

/** Stored masks by id, as base64, which is how they travel in JSON. */
export type MaskTexts = Readonly<Record<string, string>>;

const UNPACKED_BYTES = 96 * 1024 * 1024;
const BLENDED_BYTES = 48 * 1024 * 1024;
/** A call can take only so many arguments. */
const CHUNK_BYTES = 8192;

export function bytesToBase64(bytes: Uint8Array): string {
  let characters = '';
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES)
    characters += String.fromCharCode.apply(
      null,
      bytes.subarray(at, at + CHUNK_BYTES) as unknown as number[],
    );
  return btoa(characters);
}

export function base64ToBytes(text: string): Uint8Array<ArrayBuffer> {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = characters.charCodeAt(at);
  return bytes;
}

/** A project's masks. They stay compressed, but for the ones used last. */
export class MaskLibrary {
  private readonly packed = new Map<string, Uint8Array>();
  private readonly unpacked = new Map<Uint8Array, Mask>();

  private blended?: RecentMap<string, Mask>;

  constructor(texts: MaskTexts = {}) {
    this.addTexts(texts);
  }

  add(id: string, bytes: Uint8Array): void {
    this.packed.set(id, bytes);
  }

  addTexts(texts: MaskTexts): void {
    for (const [id, text] of Object.entries(texts)) this.add(id, base64ToBytes(text));
  }

  bytes(id: string): Uint8Array {
    const bytes = this.packed.get(id);
    if (!bytes) throw new DamagedError(`The project names a mask, ${id}, that is not stored with it.`);
    return bytes;
  }

  texts(ids: Iterable<string>): MaskTexts {
    return Object.fromEntries(Array.from(ids, (id) => [id, bytesToBase64(this.bytes(id))]));
  }

  mask(id: string): Mask {
    return this.unpack(this.bytes(id));
  }

  /** The shape that lies `share` of the way from one mask to another. A slider asks for the same ones again and again. */
  blend(from: string, to: string, share: number): Mask {
    const name = `${from} ${to} ${share}`;
    const mask = this.blended?.get(name) ?? blendMasks(this.mask(from), this.mask(to), share);
    this.blended ??= new RecentMap(Math.ceil(BLENDED_BYTES / mask.data.length));
    return this.blended.keep(name, mask);
  }

  /** Any stored mask, such as a tracked one. */
  unpack(bytes: Uint8Array): Mask {
    const mask = this.unpacked.get(bytes) ?? decodeMask(bytes);
    this.unpacked.delete(bytes);
    for (const oldest of this.unpacked.keys()) {
      if (this.unpacked.size * mask.data.length < UNPACKED_BYTES) break;
      this.unpacked.delete(oldest);
    }
    this.unpacked.set(bytes, mask);
    return mask;
  }
}
