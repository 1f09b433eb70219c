import { borrowed } from '../../depth/fitted-map';
import { BufferPool } from '../../image/buffer-pool';
import { SoftEncoder } from '../depth/soft/encoder';
import { Reconstructor } from '../depth/soft/reconstructor';
import type { Target } from '../depth/soft/target';
import { Workspace } from '../depth/soft/workspace';
import { chooseDivisor } from './layer-divisor';
import { LayerTargets, type MappedFrame } from './layer-targets';
import { packLayers, type CodedLayer } from './map-layers';

const NOTHING: Target = {
  box: { left: 0, top: 0, width: 0, height: 0 },
  levels: new Int16Array(0),
  weights: new Int16Array(0),
  knee: 1,
  lambda: 1,
};

/** Codes a GOP's maps as layers. It keeps only one of them at full size. */
export class LayerWriter {
  private readonly targets: LayerTargets;
  private readonly reconstructor: Reconstructor;
  private readonly room = new BufferPool();
  private readonly layers = new Map<number, { firstFrame: number; encoder: SoftEncoder }>();

  /** The `first` frame with a map sets the layers' size. `lambda` is the squared error in an eye's levels that a bit is worth. */
  constructor(
    first: MappedFrame,
    private readonly lambda: number,
    tolerance: number,
    private readonly onPicture?: () => unknown,
  ) {
    this.targets = new LayerTargets(first.scene, chooseDivisor(first, lambda), tolerance);
    this.reconstructor = new Reconstructor(new Workspace(this.targets.cells));
  }

  /** For the first frame too, and for every one after it, whether or not it has a map. */
  async add(frame: number, mapped?: MappedFrame): Promise<void> {
    const { layers, onPicture } = this;
    const targets =
      mapped && this.targets.of({ ...mapped, map: borrowed(mapped.map, this.room) }, this.lambda);
    for (const layer of targets?.keys() ?? [])
      if (!layers.has(layer))
        layers.set(layer, { firstFrame: frame, encoder: new SoftEncoder(this.reconstructor, { onPicture }) });
    for (const [layer, { encoder }] of layers) await encoder.add(targets?.get(layer) ?? NOTHING);
  }

  async finish(): Promise<Uint8Array> {
    const coded: CodedLayer[] = [];
    for (const [layer, { firstFrame, encoder }] of [...this.layers].sort(([a], [b]) => a - b))
      coded.push({ layer, firstFrame, bytes: await encoder.finish() });
    return packLayers(this.targets.divisor, coded);
  }
}
