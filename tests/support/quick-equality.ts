// Vitest compares typed arrays by its general rules, at seconds for a million samples. Equal bytes settle it at once.
// Anything else is left to Vitest, so that 0 and -0, and the report of a difference, are as they would be.
import { expect } from 'vitest';

const bytesOf = ({ buffer, byteOffset, byteLength }) => Buffer.from(buffer, byteOffset, byteLength);

expect.addEqualityTesters([
  (a, b) =>
    (ArrayBuffer.isView(a) && a.constructor === b?.constructor && bytesOf(a).equals(bytesOf(b))) || undefined,
]);
