// Video whose frames are woven from two fields: finds how, and undoes it.
import {
  fieldHandlingOf,
  frameKindOf,
  isCombed,
  type FieldHandling,
  type FrameKind,
  type Luma,
} from '../../image/combing';
import type { Frame } from '../../image/frame';
import { mix } from '../../image/geometry';
import { atAnotherRate } from '../../settings/timecode';
import { decodedFrames } from './decoded-frames';
import { Demuxer, type KeyPacket } from './demuxer';
import { FilterChain } from './filter-chain';
import { skipping, taking, type Footage, type Timed } from './footage';
import { frameRateFraction } from './picture-footage';
import type { VideoFootage } from './video-footage';

const PLACES = 4;
/** Pulldown makes five frames of every four. */
const VIDEO_CYCLE = 5;
const FILM_CYCLE = 4;
/** A place is judged by one cycle if that has no combing, and otherwise by this many frames. */
const MOST_JUDGED = 15;

async function kindsFrom(path: string, key: KeyPacket): Promise<FrameKind[]> {
  const demuxer = await Demuxer.open(path);
  const chain = new FilterChain(() => ['format=gray'], demuxer.video().timeBase);
  const kinds: FrameKind[] = [];
  let recent: Luma[] = [];
  try {
    for await (const decoded of decodedFrames(demuxer, key)) {
      for await (const grey of chain.filter(decoded)) {
        const luma = { width: grey.width, height: grey.height, data: grey.toBuffer() };
        recent = [...recent.slice(-2).filter(({ data }) => data.length === luma.data.length), luma];
        if (recent.length === 3) kinds.push(frameKindOf(recent[0], recent[1], luma));
      }
      if (kinds.length >= (kinds.some(isCombed) ? MOST_JUDGED : VIDEO_CYCLE)) break;
    }
  } finally {
    chain.close();
    await demuxer.close();
  }
  return kinds;
}

/** Judged at a few keyframes, spread over the video. */
export async function findFieldHandling(path: string, video: VideoFootage): Promise<FieldHandling> {
  const rate = video.frameRate.num / video.frameRate.den;
  // No system has more than 30 interlaced frames a second, but some files count their fields.
  if (rate < 23 || (rate > 31 && !video.isFlaggedInterlaced)) return 'flagged';
  const { keys } = video.index;
  const places = new Set(
    Array.from({ length: PLACES }, (_, at) => keys.at(Math.floor(((at + 0.5) * keys.length) / PLACES))),
  );
  const runs: FrameKind[][] = [];
  for (const key of places) if (key) runs.push(await kindsFrom(path, key));
  const found = fieldHandlingOf(runs, Math.abs(rate - 30) < 0.1) ?? 'flagged';
  return found !== 'telecine' && video.isFlaggedInterlaced ? 'flagged' : found;
}

/** The film's frames, evenly timed within each cycle. Its ticks are a quarter of the video's, so that they stay whole. */
function withoutPulldown(video: VideoFootage): Footage {
  const { frameRate, timeBase, companions } = video;
  const frameCount = video.frameCount - Math.floor(video.frameCount / VIDEO_CYCLE);
  const filmRate = { num: frameRate.num * FILM_CYCLE, den: frameRate.den * VIDEO_CYCLE };
  function secondsAt(frame: number): number {
    const place = (frame * VIDEO_CYCLE) / FILM_CYCLE;
    return mix(video.secondsAt(Math.floor(place)), video.secondsAt(Math.ceil(place)), place % 1);
  }
  const ticksTo = (frame: number): number =>
    Math.round((secondsAt(frame) * timeBase.den * FILM_CYCLE) / timeBase.num);
  async function* frames(from = 0): AsyncGenerator<Timed<Frame>, void> {
    // A cycle is judged against the frames before it, so a pass begins one early.
    const cycle = Math.max(0, Math.floor(from / FILM_CYCLE) - 1);
    const matched = skipping(from - cycle * FILM_CYCLE, video.framesWith('telecine', cycle * VIDEO_CYCLE));
    let frame = from;
    for await (const { content } of taking(frameCount - from, matched))
      yield { content, pts: ticksTo(frame), duration: ticksTo(frame + 1) - ticksTo(frame++) };
  }
  return {
    ...video,
    frameCount,
    frameRate: frameRateFraction(filmRate.num / filmRate.den),
    timeBase: { num: timeBase.num, den: timeBase.den * FILM_CYCLE },
    companions: companions && {
      ...companions,
      timecode: atAnotherRate(companions.timecode, FILM_CYCLE / VIDEO_CYCLE),
    },
    secondsAt,
    frames,
  };
}

export function withFieldsHandled(video: VideoFootage, fields: FieldHandling): Footage {
  if (fields === 'flagged') return video;
  return fields === 'telecine'
    ? withoutPulldown(video)
    : { ...video, frames: (from = 0) => video.framesWith(fields, from) };
}
