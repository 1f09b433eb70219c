import { commands } from './commands';
import type { Command } from './editor';

export type KeyPress = Pick<KeyboardEvent, 'key' | 'ctrlKey' | 'metaKey' | 'shiftKey'> &
  Partial<Pick<KeyboardEvent, 'code' | 'altKey'>>;

function chordOf({ key, code = '', ctrlKey, metaKey, shiftKey, altKey }: KeyPress): string {
  // On keyboards for other scripts, and for digits that need Shift, the key's place stands for its name.
  const byPlace =
    /^Digit(\d)$/.exec(code) && !/^[?+=[\]-]$/.test(key)
      ? code.slice(5)
      : /^Key/.test(code) && /^\P{ASCII}$/u.test(key)
        ? code.slice(3)
        : undefined;
  const name = key === ' ' ? 'Space' : (byPlace ?? (key.length === 1 ? key.toUpperCase() : key));
  // Shift is part of typing a symbol such as ?, and AltGr, which reports as Ctrl and Alt, of typing [.
  const isSymbol = /^[^A-Z]$/.test(name);
  return `${metaKey || (ctrlKey && !altKey) ? 'Mod+' : ''}${shiftKey && !isSymbol ? 'Shift+' : ''}${name}`;
}

export function commandFor(press: KeyPress): Command | undefined {
  const chord = chordOf(press);
  return commands.find(({ keys }) => keys.includes(chord));
}

const KEY_NAMES: Readonly<Record<string, string>> = {
  ArrowLeft: '←',
  ArrowRight: '→',
  ArrowUp: '↑',
  ArrowDown: '↓',
  Escape: 'Esc',
};

export function describeChord(chord: string, isMac: boolean): string {
  return chord.replace('Mod', isMac ? '⌘' : 'Ctrl').replace(/Arrow\w+|Escape/, (name) => KEY_NAMES[name]);
}
