import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import type { DepthMap } from '../../depth/pixels';
import { fittedTo } from '../../depth/upsample';
import { InputError } from '../../errors';
import type { Picture } from '../../image/picture';
import { openDepthNetwork } from '../../learned/depth/network';
import type { DepthSettings } from '../../learned/depth/settings';
import { TemporalStabilizer } from '../../learned/depth/temporal-stabilizer';
import { statInput } from '../../media/node/folders';

export interface LearnedDepth {
  /** At the picture's size. Pictures come in order, from a first one. */
  mapOf(picture: Picture, isFirst: boolean): Promise<DepthMap>;
  close(): Promise<void>;
}

export async function openLearnedDepth(path: string, settings: DepthSettings): Promise<LearnedDepth> {
  const stats = await statInput(path);
  if (stats.isDirectory()) throw new InputError(`${path} is a folder. Give an .onnx file.`);
  const file = {
    name: basename(path),
    size: stats.size,
    arrayBuffer: async () => new Uint8Array(await readFile(path)).buffer,
  };
  const network = await openDepthNetwork(await import('onnxruntime-web'), file, settings);
  let stabilizer = new TemporalStabilizer();
  return {
    async mapOf(picture, isFirst) {
      if (isFirst) stabilizer = new TemporalStabilizer();
      return fittedTo(stabilizer.next(await network.disparityOf(picture), picture), picture);
    },
    close: () => network.close(),
  };
}
