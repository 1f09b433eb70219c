import { readdirSync, readFileSync } from 'node:fs';

/** The SHA-256 of what each conformance file decodes to. A released list never changes, so there are several. */
export const vectorHashes = Object.assign(
  {},
  ...readdirSync('tests/vectors')
    .filter((name) => /^hashes.*\.json$/.test(name))
    .map((name) => JSON.parse(readFileSync(`tests/vectors/${name}`, 'utf8'))),
);
