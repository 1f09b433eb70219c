import { snapToGrid } from '../depth/params';
import { stereoParams, type StereoSettings } from '../depth/scene';
import { shotAt, shotRange, type Project } from './document';

const EASE_SECONDS = 0.75;

/** A shot's settings, with its convergence eased towards the cuts at its ends. */
export function stereoAt(project: Project, frame: number): StereoSettings {
  const { stereo, easeIn = 0, easeOut = 0 } = shotAt(project, frame);
  if (easeIn === 0 && easeOut === 0) return stereo;
  const { first, last } = shotRange(project, frame);
  const frames = Math.max(1, Math.min(EASE_SECONDS * project.footage.framesPerSecond, (last - first) / 3));
  function shareAt(framesAway: number): number {
    const near = Math.max(0, 1 - framesAway / frames);
    return near * near * (3 - 2 * near);
  }
  const convergence = stereo.convergence + easeIn * shareAt(frame - first) + easeOut * shareAt(last - frame);
  return { ...stereo, convergence: snapToGrid(stereoParams.convergence, convergence) };
}
