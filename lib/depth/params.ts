import { clamp, type Point } from '../image/geometry';

/** An end point of Eq. 6. x and y are shares of the picture's width and height, and may lie off it. */
export interface Corner extends Point {
  readonly depth: number;
}

/** Flat faces between corners: a stage, or any other polyhedron. */
export interface Mesh {
  readonly corners: readonly Corner[];
  /** Each face lists at least three corners by index, in order around it. */
  readonly faces: readonly (readonly number[])[];
}

/** A number on a grid. The grid is what the cue stream carries, so what the artist sets is what ships. */
export interface NumberParam {
  readonly kind: 'number';
  readonly label: string;
  readonly hint: string;
  readonly min: number;
  readonly max: number;
  /** Grid steps to a unit. */
  readonly steps: number;
  readonly unit: string;
  readonly initial: number;
}

export interface ToggleParam {
  readonly kind: 'toggle';
  readonly label: string;
  readonly hint: string;
  readonly initial: boolean;
}

export interface MeshParam {
  readonly kind: 'mesh';
  readonly label: string;
  readonly initial: Mesh;
  /** With them, its corners are fixed in number and meaning, and it has no faces. */
  readonly cornerNames?: readonly string[];
}

export type Param = NumberParam | ToggleParam | MeshParam;
export type Params = Readonly<Record<string, Param>>;
export type Value = Param['initial'];
export type Values = Readonly<Record<string, Value>>;
export type ValuesOf<P extends Params> = { readonly [Name in keyof P]: P[Name]['initial'] };

export function slider(
  label: string,
  [min, max]: readonly [number, number],
  initial: number,
  { hint, steps = 1000, unit = '' }: { hint: string; steps?: number; unit?: string },
): NumberParam {
  return { kind: 'number', label, hint, min, max, steps, unit, initial };
}

export function toggle(label: string, initial: boolean, hint: string): ToggleParam {
  return { kind: 'toggle', label, hint, initial };
}

export function toGridIndex({ min, max, steps }: NumberParam, value: number): number {
  return Math.round(clamp(value, min, max) * steps) - Math.round(min * steps);
}

export function fromGridIndex({ min, steps }: NumberParam, index: number): number {
  return (index + Math.round(min * steps)) / steps;
}

export function snapToGrid(param: NumberParam, value: number): number {
  return fromGridIndex(param, toGridIndex(param, value));
}

export function snapValues(params: Params, values: Partial<Values>): Values {
  return Object.fromEntries(
    Object.entries(values).map(([name, value = params[name].initial]) => [
      name,
      params[name].kind === 'number' ? snapToGrid(params[name], value as number) : value,
    ]),
  );
}

export function initialValues<P extends Params>(params: P): ValuesOf<P> {
  return Object.fromEntries(
    Object.entries(params).map(([name, param]) => [name, param.initial]),
  ) as ValuesOf<P>;
}
