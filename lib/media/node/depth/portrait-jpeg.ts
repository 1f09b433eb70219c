// The depth map inside a phone's JPEG: Google's GDepth, Android's Dynamic Depth 1.0, or Apple's auxiliary image.
import { DamagedError } from '../../../errors';

const START_OF_IMAGE = Buffer.from([0xff, 0xd8, 0xff]);
const END_OF_IMAGE = Buffer.from([0xff, 0xd9]);
const PNG_START = Buffer.from('\x89PNG', 'latin1');
const APP1 = 0xe1;
const START_OF_SCAN = 0xda;
const XMP = 'http://ns.adobe.com/xap/1.0/\0';
const EXTENDED_XMP = 'http://ns.adobe.com/xmp/extension/\0';
/** After its name, a piece of extended XMP has a digest, the whole length, and its own offset. */
const EXTENSION_HEADER = 40;
const MOST_PICTURES = 64;
/** Core Video's codes for half and float maps. */
const APPLE_FORMATS = new Map([
  ['hdis', 'disparity'],
  ['fdis', 'disparity'],
  ['hdep', 'depth'],
  ['fdep', 'depth'],
]);

export interface EmbeddedDepth {
  /** A picture file. It lies as the photo is stored, before any turn that Exif asks for. */
  readonly picture: Buffer;
  /** What its black and its white stand for: distances, or else disparities. */
  readonly black: number;
  readonly white: number;
  readonly isDistance: boolean;
}

/** The XMP of the JPEG that starts at `start`, followed by its extension. */
function xmpOf(file: Buffer, start = 0): string {
  let main = '';
  const pieces: { offset: number; text: string }[] = [];
  for (let at = start + 2; at + 4 <= file.length && file[at] === 0xff && file[at + 1] !== START_OF_SCAN;) {
    const end = at + 2 + Math.max(2, file.readUInt16BE(at + 2));
    const body = file[at + 1] === APP1 ? file.toString('latin1', at + 4, end) : '';
    const textAt = EXTENDED_XMP.length + EXTENSION_HEADER;
    if (body.startsWith(XMP)) main += body;
    if (body.startsWith(EXTENDED_XMP) && body.length > textAt)
      pieces.push({ offset: file.readUInt32BE(at + textAt), text: body.slice(textAt) });
    at = end;
  }
  return (
    main +
    pieces
      .sort((a, b) => a.offset - b.offset)
      .map(({ text }) => text)
      .join('')
  );
}

/** XMP may write any property as an attribute or as an element. */
function property(xmp: string, name: string): string | undefined {
  const found = new RegExp(`${name}\\s{0,9}(?:=\\s{0,9}(["'])|>)`).exec(xmp);
  if (!found) return undefined;
  const start = found.index + found[0].length;
  return xmp.slice(start, Math.max(start, xmp.indexOf(found[1] ?? '<', start))).trim();
}

/** Google's two formats: levels step evenly from near to far in the distance, or in its inverse. */
function inRange(picture: Buffer, xmp: string, prefix: string): EmbeddedDepth {
  const [near, far] = ['Near', 'Far'].map((end) => Number(property(xmp, `${prefix}:${end}`)));
  if (!(near > 0 && far > near)) throw new DamagedError('its near and far ends are missing');
  return property(xmp, `${prefix}:Format`) === 'RangeLinear'
    ? { picture, black: near, white: far, isDistance: true }
    : { picture, black: 1 / near, white: 1 / far, isDistance: false };
}

function* startsOf(file: Buffer, signature: Buffer): Generator<number, void> {
  let at = 0;
  for (let count = 0; count < MOST_PICTURES && (at = file.indexOf(signature, at + 1)) > 0; count++) yield at;
}

/** Cameras append gain maps and video that the directory does not list, so an item is known by its length, and not by its place. */
function appendedItem(file: Buffer, length: number): Buffer {
  const jpeg = [...startsOf(file, START_OF_IMAGE)].find((at) =>
    END_OF_IMAGE.equals(file.subarray(at + length - 2, at + length)),
  );
  const start =
    jpeg ??
    [...startsOf(file, PNG_START)].find(
      (at) => file.toString('latin1', at + length - 8, at + length - 4) === 'IEND',
    );
  if (start === undefined) throw new DamagedError('it has been cut off the end of the file');
  return file.subarray(start, start + length);
}

function dynamicDepth(file: Buffer, xmp: string): EmbeddedDepth | undefined {
  const uri = property(xmp, 'DepthMap:DepthURI');
  const item = xmp
    .split('<rdf:li')
    .find(
      (each) =>
        (uri !== undefined && property(each, 'Item:DataURI') === uri) ||
        property(each, 'Item:Semantic') === 'Depth',
    );
  const length = Number(item && property(item, 'Item:Length'));
  if (!Number.isSafeInteger(length) || length < 1) return undefined;
  return inRange(appendedItem(file, length), xmp, uri === undefined ? 'GDepth' : 'DepthMap');
}

function appleDepth(file: Buffer): EmbeddedDepth | undefined {
  for (const start of startsOf(file, START_OF_IMAGE)) {
    const xmp = xmpOf(file, start);
    const code = Buffer.from(Uint32Array.of(Number(property(xmp, 'apdi:NativeFormat'))).buffer).reverse();
    const type = property(xmp, 'apdi:AuxiliaryImageType') ?? APPLE_FORMATS.get(code.toString('latin1'));
    if (type !== 'disparity' && type !== 'depth') continue;
    const [black, white] = ['Min', 'Max'].map((end) => Number(property(xmp, `apdi:Float${end}Value`)));
    // The format is surer than the type, which older phones give as "depth" for both.
    const isDistance = (APPLE_FORMATS.get(code.toString('latin1')) ?? type) === 'depth';
    if (white > black) return { picture: file.subarray(start), black, white, isDistance };
    if (isDistance) throw new DamagedError('its near and far ends are missing');
    return { picture: file.subarray(start), black: 0, white: 1, isDistance };
  }
  return undefined;
}

export function depthInJpeg(file: Buffer): EmbeddedDepth | undefined {
  const xmp = xmpOf(file);
  // ExifTool's name for the property is not the standard's, and is found in files too.
  const data = property(xmp, 'GDepth:Data') ?? property(xmp, 'GDepth:DepthImage');
  if (data) return inRange(Buffer.from(data.replaceAll(/&#\w{1,6};/g, ''), 'base64'), xmp, 'GDepth');
  const found = dynamicDepth(file, xmp) ?? appleDepth(file);
  if (!found && file.includes('DualShot_DepthMap')) throw new DamagedError("it is in Samsung's own format");
  return found;
}
