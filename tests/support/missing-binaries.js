// Loaded with --import. The packages whose names start with its URL's `of` parameters are then not installed.
import Module from 'node:module';

const prefixes = new URL(import.meta.url).searchParams.getAll('of');
const resolveFilename = Module._resolveFilename;
Module._resolveFilename = (request, ...rest) => {
  const isMissing = prefixes.some((prefix) => request.startsWith(prefix));
  return resolveFilename(isMissing ? request.replace('/', '/missing-') : request, ...rest);
};
