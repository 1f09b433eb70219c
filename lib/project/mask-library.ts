import { decodeMask } from '../codec/stored-mask';
import { DamagedError } from '../errors';
import type { Mask } from '../image/mask';

/** Stored masks by id, as base64, which is how they travel in JSON. */
export type MaskTexts = Readonly<Record<string, string>>;

const UNPACKED_BYTES = 96 * 1024 * 1024;

export function bytesToBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}

export function base64ToBytes(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

/** A project's masks. They stay compressed, but for the ones used last. */
export class MaskLibrary {
  private readonly packed = new Map<string, Uint8Array>();
  private readonly unpacked = new Map<Uint8Array, Mask>();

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
