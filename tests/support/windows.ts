import { basename } from 'node:path';
import { onTestFinished } from 'vitest';

/** Makes the rest of a test believe that it runs on Windows. */
export function pretendWindows(arch = 'x64') {
  for (const [name, value] of Object.entries({ platform: 'win32', arch })) {
    const real = Object.getOwnPropertyDescriptor(process, name);
    Object.defineProperty(process, name, { ...real, value });
    onTestFinished(() => void Object.defineProperty(process, name, real));
  }
}

export function systemError(code, call, path) {
  return Object.assign(new Error(`${code}: refused, ${call} '${path}'`), { code });
}

/** The rules in Microsoft's "Naming Files, Paths, and Namespaces". */
export function isForbiddenOnWindows(path) {
  const name = basename(path);
  const stem = name.split('.')[0].trimEnd().toUpperCase();
  const ports = [...'0123456789¹²³'].flatMap((digit) => [`COM${digit}`, `LPT${digit}`]);
  return (
    [...name].some((character) => character < ' ' || '<>:"|?*'.includes(character)) ||
    '. '.includes(name.at(-1)) ||
    ['CON', 'PRN', 'AUX', 'NUL', ...ports].includes(stem)
  );
}
