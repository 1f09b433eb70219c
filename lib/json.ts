import { InputError, messageOf } from './errors';
import { MAX_JSON_DEPTH } from './limits';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;

function nestsTooDeeply(text: string): boolean {
  for (let at = 0, depth = 0, isInString = false; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) isInString = !isInString;
    else if (isInString) at += code === BACKSLASH ? 1 : 0;
    else if ('[{'.includes(text[at]) && ++depth > MAX_JSON_DEPTH) return true;
    else if (']}'.includes(text[at])) depth--;
  }
  return false;
}

/** JSON from outside, as any text editor may have saved it: with or without a byte-order mark, in UTF-8 or UTF-16. */
export function parseJson(bytes: Uint8Array, what: string): unknown {
  const text = new TextDecoder(
    bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8',
  ).decode(bytes);
  if (nestsTooDeeply(text)) throw new InputError(`${what} nests more than ${MAX_JSON_DEPTH} deep.`);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`${what} is not JSON (${messageOf(error).replace(/\s+/g, ' ')}).`);
  }
}
