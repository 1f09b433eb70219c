import { messageOf } from '../errors';

interface NativePackage {
  readonly name: string;
  /** What cannot be done without it. */
  readonly loss: string;
  /** How its own error for a missing binary reads. */
  readonly symptom: RegExp;
  readonly load: () => Promise<unknown>;
}

/** These come with a binary for each system, as an optional dependency, so npm says nothing when there is none. */
const NATIVE_PACKAGES: readonly NativePackage[] = [
  {
    name: 'libsql',
    loss: 'the editor and stored projects cannot be used. Commands that work on files, such as convert, still can',
    symptom: /Cannot find module '@libsql\/|^Neon: unsupported/,
    load: () => import('libsql'),
  },
  {
    name: 'node-av',
    loss: 'no video can be read or written',
    symptom: /Could not load the node-av native binding/,
    load: () => import('node-av/lib'),
  },
  {
    name: 'sharp',
    loss: 'no picture can be read or written',
    symptom: /Could not load the "sharp" module/,
    load: () => import('sharp'),
  },
];

function describeAbsence({ name, loss }: NativePackage): string {
  const { platform, arch } = process;
  const remedy =
    platform === 'win32' && arch === 'arm64'
      ? 'Install the x64 build of Node, which Windows on ARM can run, delete node_modules, and install Relievo again.'
      : 'If it was installed with --omit=optional, or on another system, delete node_modules and install Relievo again.';
  return `The package ${name} has no binary that loads on ${platform} ${arch}, so ${loss}. ${remedy}`;
}

/** An error's message, in plain words if a missing binary is its cause. */
export function explainFailure(error: unknown): string {
  const message = messageOf(error);
  const absent = NATIVE_PACKAGES.find(({ symptom }) => symptom.test(message));
  return absent ? describeAbsence(absent) : message;
}

/** Tries to load each, for set-up. */
export async function absentNativePackages(): Promise<{ name: string; message: string }[]> {
  const absent = [];
  for (const native of NATIVE_PACKAGES) {
    try {
      await native.load();
    } catch {
      absent.push({ name: native.name, message: describeAbsence(native) });
    }
  }
  return absent;
}
