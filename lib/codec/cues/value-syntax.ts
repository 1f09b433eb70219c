import { cornerParams } from '../../depth/mesh';
import { depthModels, modelOf } from '../../depth/models';
import {
  fromGridIndex,
  toGridIndex,
  type MeshParam,
  type NumberParam,
  type Param,
  type Params,
  type Value,
  type Values,
  type ValuesOf,
  type Corner,
  type Mesh,
} from '../../depth/params';
import type { Depth } from '../../depth/scene';
import { NewerVersionError } from '../../errors';
import { MAX_MESH_CORNERS, MAX_MESH_FACES } from '../../limits';
import { BitModel, inRange, NumberModel } from '../entropy/models';
import type { BitCoder } from '../entropy/range-coder';

const isSame = (a: unknown, b: unknown): boolean => a === b || JSON.stringify(a) === JSON.stringify(b);

/** Codes model values against their last ones, so that what has not changed costs next to nothing. */
export class ValueSyntax {
  private readonly depthChanged = new BitModel();
  private readonly valuesChanged = new BitModel();
  private readonly facesChanged = new BitModel();
  private readonly toggles = new BitModel();
  private readonly flags = new NumberModel();
  private readonly differences = new NumberModel();
  private readonly counts = new NumberModel();

  constructor(private readonly coder: BitCoder) {}

  depth(previous: Depth | undefined, given?: Depth): Depth {
    if (previous && !this.depthChanged.code(this.coder, !isSame(previous, given))) return previous;
    const own = given ? modelOf(given.model).flag : 0;
    if (own === undefined) throw new Error(`The depth model ${given?.model} cannot be put in cues.`);
    const flag = this.flags.unsigned(this.coder, own);
    const model = depthModels.find((candidate) => candidate.flag === flag);
    if (!model) throw new NewerVersionError('This cue stream', `depth model ${flag}`);
    const last = previous?.model === model.id ? previous.values : undefined;
    return { model: model.id, values: this.everyValue(model.params, last, given?.values) };
  }

  values<P extends Params>(params: P, previous: ValuesOf<P> | undefined, given?: ValuesOf<P>): ValuesOf<P> {
    if (previous && !this.valuesChanged.code(this.coder, !isSame(previous, given))) return previous;
    return this.everyValue(params, previous, given) as ValuesOf<P>;
  }

  private everyValue(params: Params, previous?: Values, given?: Values): Values {
    return Object.fromEntries(
      Object.entries(params).map(([name, param]) => [
        name,
        this.value(param, previous?.[name], given?.[name]),
      ]),
    );
  }

  private value(param: Param, previous?: Value, given?: Value): Value {
    if (param.kind === 'toggle') return this.toggles.code(this.coder, given === true) === 1;
    if (param.kind === 'mesh')
      return this.mesh(param, previous as Mesh | undefined, given as Mesh | undefined);
    return this.number(param, previous as number | undefined, given as number | undefined);
  }

  /** With nothing before it, a number is coded against zero, which lets initial values change between releases. */
  private number(param: NumberParam, previous = 0, given = 0): number {
    const base = toGridIndex(param, previous);
    const index = base + this.differences.signed(this.coder, toGridIndex(param, given) - base);
    return fromGridIndex(param, inRange(index, 0, toGridIndex(param, param.max), param.label));
  }

  private count(given: number | undefined, low: number, high: number, what: string): number {
    return inRange(this.counts.unsigned(this.coder, given ?? 0), low, high, what);
  }

  private mesh({ cornerNames }: MeshParam, previous?: Mesh, given?: Mesh): Mesh {
    const cornerCount =
      cornerNames?.length ?? this.count(given?.corners.length, 0, MAX_MESH_CORNERS, 'the number of corners');
    const corners = Array.from(
      { length: cornerCount },
      (_, at) =>
        this.everyValue(
          cornerParams,
          { ...previous?.corners[at] },
          { ...given?.corners[at] },
        ) as unknown as Corner,
    );
    if (cornerNames) return { corners, faces: [] };
    const mayRepeat = previous?.corners.length === cornerCount;
    if (mayRepeat && !this.facesChanged.code(this.coder, !isSame(previous.faces, given?.faces)))
      return { corners, faces: previous.faces };
    const faces = Array.from(
      { length: this.count(given?.faces.length, 0, MAX_MESH_FACES, 'the number of faces') },
      (_, face) =>
        Array.from(
          { length: this.count(given?.faces[face].length, 3, MAX_MESH_CORNERS, "a face's size") },
          (_, at) => this.count(given?.faces[face][at], 0, cornerCount - 1, "a face's corner"),
        ),
    );
    return { corners, faces };
  }
}
