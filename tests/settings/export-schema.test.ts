import { Command } from 'commander';
import { describe, expect, test } from 'vitest';
import { withOutputOptions } from '@/lib/cli/options';
import { exportRequest } from '@/lib/server/export-request';
import { exportFields } from '@/lib/settings/export-schema';

function flagsFrom(...words) {
  const command = withOutputOptions(
    new Command().exitOverride().configureOutput({ writeErr: () => undefined }),
  );
  return command.parse(['-o', 'out.mp4', ...words.map(String)], { from: 'user' }).opts();
}

test('a request that names only its format gets the documented defaults', () => {
  expect(exportRequest.parse({ format: 'cue' })).toMatchObject({
    crf: 20,
    preset: 'medium',
    roi: 3,
    tolerance: 0,
    codec: 'h264',
    chroma: '420',
    bits: '16',
    tags: true,
  });
});

describe.each(exportFields.filter(([, { allows }]) => allows !== 'boolean'))(
  '%s',
  (name, { flag, allows, dialog }) => {
    const [word] = flag.split(' ');

    test('has the same value by flag and by route, for all that it allows and that the dialog offers', () => {
      const offered = dialog?.choices.map(([value]) => value) ?? [];
      for (const value of [
        ...(allows === 'size' ? ['640x480', '720p'] : 'min' in allows ? [allows.min, allows.max] : allows),
        ...offered,
      ]) {
        expect(flagsFrom(word, value)[name]).toBe(value);
        expect(exportRequest.parse({ format: 'cue', [name]: value })[name]).toBe(value);
      }
    });

    test('refuses anything else in both', () => {
      const value = allows !== 'size' && 'min' in allows ? allows.max + 1 : 'other';
      expect(() => flagsFrom(word, value)).toThrow(/is invalid/);
      expect(exportRequest.safeParse({ format: 'cue', [name]: value }).success).toBe(false);
    });
  },
);
