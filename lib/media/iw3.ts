// The folder that iw3's Export writes: frames, 16-bit depth maps, sound, and a file that says where they are.
import { InputError, messageOf } from '../errors';

export const IW3_MANIFEST = 'iw3_export.yml';
/** A real one has a few hundred. */
export const MOST_MANIFEST_BYTES = 100_000;

export interface Iw3Export {
  /** These three lie within its folder, and have `/` between their parts. */
  readonly frames: string;
  readonly depth: string;
  readonly sound: string;
  readonly framesPerSecond?: number;
  /** Its maps step evenly in distance, and the far end is so many times farther than the near one. */
  readonly farOverNear?: number;
  /** A curve that iw3 would put the maps through, and Relievo does not. */
  readonly unknownMapper?: string;
}

/** Mappers for metric networks. Each turns nearness x into c / (1 + c - x), with this c. */
const DISTANCE_MAPPERS = new Map([
  ['div_25', 2.5],
  ['div_10', 1],
  ['div_6', 0.6],
  ['div_4', 0.4],
  ['div_2', 0.2],
  ['div_1', 0.1],
]);

function pathWithin(value: unknown, key: string, usual: string): string {
  const path =
    typeof value === 'string' || typeof value === 'number' ? String(value).replaceAll('\\', '/') : usual;
  const parts = path.split('/').filter((part) => part !== '' && part !== '.');
  if (/^(\/|\w:)|\0/.test(path) || parts.includes('..'))
    throw new InputError(
      `The ${key} of ${IW3_MANIFEST} is ${path}, which is outside its folder. Move it in, or give it as an input of its own.`,
    );
  return parts.join('/');
}

function textOf(bytes: Uint8Array): string {
  const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

export async function parseIw3Manifest(bytes: Uint8Array): Promise<Iw3Export> {
  const { parse } = await import('yaml');
  let fields: Record<string, unknown> | null;
  try {
    if (bytes.length > MOST_MANIFEST_BYTES) throw new Error('it is too long');
    fields = parse(textOf(bytes), { logLevel: 'error' }) as typeof fields;
    if (fields?.type !== 'video' && fields?.type !== 'images')
      throw new Error('its type is neither video nor images');
  } catch (error) {
    throw new InputError(
      `${IW3_MANIFEST} cannot be read: ${messageOf(error).split('\n')[0].replace(/:$/, '')}. Export it again.`,
    );
  }
  const framesPerSecond = fields.type === 'video' ? Number(fields.fps) : undefined;
  if (framesPerSecond !== undefined && !(framesPerSecond >= 0.1 && framesPerSecond <= 1000))
    throw new InputError(`${IW3_MANIFEST} has no usable fps. Give it one from 0.1 to 1000.`);
  const mapper = fields.skip_mapper !== true && typeof fields.mapper === 'string' ? fields.mapper : 'none';
  const c = DISTANCE_MAPPERS.get(mapper);
  return {
    frames: pathWithin(fields.rgb_dir, 'rgb_dir', 'rgb'),
    depth: pathWithin(fields.depth_dir, 'depth_dir', 'depth'),
    sound: pathWithin(fields.audio_file, 'audio_file', 'audio.m4a'),
    framesPerSecond,
    farOverNear: c && (1 + c) / c,
    unknownMapper: c || mapper === 'none' ? undefined : mapper,
  };
}
