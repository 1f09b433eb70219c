import { exportFields, X264_PRESETS, type exportSchema, type OptionName } from './export-schema';

type Schema = typeof exportSchema;
type ValueOf<Name extends OptionName> = Schema[Name]['allows'] extends readonly (infer Choice)[]
  ? Choice
  : Schema[Name]['allows'] extends 'boolean'
    ? boolean
    : Schema[Name]['allows'] extends 'size'
      ? string
      : number;
type AlwaysSet = {
  [Name in OptionName]: Schema[Name] extends { initial: unknown } ? Name : never;
}[OptionName];

/** export-schema.ts says what each means. */
export type ExportOptions = { readonly [Name in AlwaysSet]: ValueOf<Name> } & {
  readonly [Name in Exclude<OptionName, AlwaysSet>]?: ValueOf<Name>;
};

export const DEFAULT_EXPORT = Object.fromEntries(
  exportFields.flatMap(([name, { initial }]) => (initial === undefined ? [] : [[name, initial]])),
) as ExportOptions;
export const DEFAULT_FRAMES_PER_SECOND = 30;

export function isSlowPreset(preset: string): boolean {
  return X264_PRESETS.indexOf(preset) >= X264_PRESETS.indexOf('slow');
}

export function isFastPreset(preset: string): boolean {
  return X264_PRESETS.indexOf(preset) <= X264_PRESETS.indexOf('veryfast');
}

/** Just the export's options among a command's flags, always in one order. */
export function exportOptionsIn(flags: ExportOptions): ExportOptions {
  return Object.fromEntries(exportFields.map(([name]) => [name, flags[name]])) as ExportOptions;
}
