import type { Levels } from '../map';
import { CrackMap } from './crack-map';
import { findEdges, type Setting } from './find-edges';
import { simplifyEdges } from './simplify';

/** The height of a step that pays for an edge, in units of √λ. */
const EDGE_HEIGHT = 0.45;
/** Lower steps than this are the stairs of a slope in whole levels. */
const LEAST_EDGE_HEIGHT = 3.5;

/** The edges worth their bits where a bit is worth `lambda` of squared error. */
export function selectEdges(map: Levels, lambda: number, setting: Setting = {}, gap = 25): CrackMap {
  const step = Math.max(LEAST_EDGE_HEIGHT, EDGE_HEIGHT * Math.sqrt(lambda));
  const free = CrackMap.along(setting.free ?? [], map);
  return findEdges(simplifyEdges(map, step, lambda / 2, free), { ...setting, free, step, gap });
}
