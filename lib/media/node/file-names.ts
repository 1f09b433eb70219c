/** A name that stays inside whatever folder it is joined to. */
export function isPlainFileName(name: string): boolean {
  return !/^\.{0,2}$|[/\\\0]/.test(name) && Buffer.byteLength(name) <= 255;
}

/** Windows takes these for devices, whatever extension follows. */
const DEVICE_NAME = /^(con|prn|aux|nul|(com|lpt)[0-9¹²³]|con(in|out)\$) *(\.|$)/i;

/** Unicode's full-width form of an ASCII character, or its picture of a space or a control character. */
function lookalikeOf(character: string): string {
  const code = character.charCodeAt(0);
  return String.fromCharCode(code + (code <= 0x20 ? 0x2400 : 0xfee0));
}

/**
 * The name under which a file from elsewhere is stored. What Windows forbids is swapped there for characters that look
 * the same. They sort the same too and add no digits, so a run of frames keeps its order and its numbers.
 */
export function storableName(name: string): string {
  if (process.platform !== 'win32') return name;
  // eslint-disable-next-line no-control-regex -- Control characters are among the forbidden.
  const allowed = name.replace(/[\x01-\x1f<>:"|?*]|[. ]$/g, lookalikeOf);
  return DEVICE_NAME.test(allowed) ? allowed.replace(/^./, lookalikeOf) : allowed;
}
