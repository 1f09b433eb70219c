import { decodeMask, encodeMask } from '../../codec/stored-mask';
import { levelsWithin, startingDepth } from '../../depth/directing';
import { mix } from '../../image/geometry';
import {
  maskArea,
  maskBounds,
  maskOverlap,
  sharedArea,
  unionOf,
  withoutMask,
  type Mask,
} from '../../image/mask';
import { followPerson } from '../../learned/people';
import { sizeOfPerson } from '../../learned/people/find';
import { animate, lengthOf, type AnimatedDepth } from '../../project/document';
import { spansBetween } from '../../project/tracks';
import { trackSpan } from '../../segment/track/span';
import { findCandidates, smallMask, type Candidate, type ShotView } from './candidates';
import { backToFront, bottomOf, isCutOff, seenOf, type Placed } from './order';

const MOST_SUBJECTS = 8;
/** Tracking is the dear part, so no more than this many candidates of a kind may turn out to be nothing. */
const MOST_FAILURES = 2;
/** A candidate is one that is known already if they share this much of it, or else this much of the known one and the least of itself. */
const SAME_SHARE = 0.4;
const KNOWN_SHARE = { within: 0.6, least: 0.2 };
const TRIAL_FRAMES = 16;
const LEAST_CONFIDENCE = 0.45;
/** A blob is borne out by one on another frame that overlaps its track by this much. So many frames must bear it out. */
const SUPPORT_OVERLAP = 0.3;
const SUPPORT_SHARE = 0.3;
/** Beside the best blob of its kind, one with less merit than this is clutter. */
const LEAST_MERIT = 0.15;
const SURE_POSE = 0.6;
const GLIMPSES = 24;
/** A subject that never comes this far down the picture is in the air. */
const GROUND_LINE = 0.45;
/** The depths of subjects with no ground in sight, from back to front. */
const UNGROUNDED = { far: 0.6, near: 0.8 };
/** How much of the time goes into looking. The rest goes into tracking. */
const LOOKING_SHARE = 0.3;

export interface SubjectSearch extends ShotView {
  /** The regions that the shot has already, which are not found again. */
  readonly knownAt?: (frame: number) => Promise<Mask[]>;
  /** From 0 to 1. It may throw, to stop the search. */
  readonly onProgress?: (share: number) => void;
}

export interface FoundSubject {
  readonly isPerson: boolean;
  /** From 0, for the one that viewers will notice most. */
  readonly rank: number;
  readonly keyframe: number;
  readonly depth: AnimatedDepth;
  /** For each frame of the shot, with the mask in its stored form. */
  readonly frames: readonly { readonly mask: Uint8Array; readonly confidence: number }[];
}

interface Track {
  readonly candidate: Candidate;
  readonly frames: FoundSubject['frames'];
}

/** It is mostly one that is known, or is that one with a little more, as a runner with their shadow. */
function isSame(candidate: Mask, known: Mask): boolean {
  const shared = sharedArea(candidate, known);
  const area = maskArea(candidate);
  return (
    shared > SAME_SHARE * area ||
    (shared > KNOWN_SHARE.within * maskArea(known) && shared > KNOWN_SHARE.least * area)
  );
}

/** Tracking falls apart at once on smoke, water and the like. */
function isTrackable({ candidate, frames }: Track, first: number): boolean {
  const key = candidate.frame - first;
  const near = frames.slice(Math.max(0, key - TRIAL_FRAMES), key + TRIAL_FRAMES + 1);
  return near.reduce((sum, { confidence }) => sum + confidence, 0) > LEAST_CONFIDENCE * near.length;
}

/** Through the whole shot. It never takes the pixels of those found before it. */
async function track(
  candidate: Candidate,
  search: SubjectSearch,
  othersAt: (frame: number) => Promise<Mask[]>,
  onFrame: () => void,
): Promise<Track | undefined> {
  const { shot, pictureAt, model } = search;
  const takenAt = async (frame: number): Promise<Mask | undefined> => unionOf(await othersAt(frame));
  const outline = await candidate.outline();
  if ((await othersAt(candidate.frame)).some((other) => isSame(outline, other))) return undefined;
  const key = { frame: candidate.frame, mask: withoutMask(outline, await takenAt(candidate.frame)) };
  const frames = [];
  frames[key.frame - shot.first] = { mask: encodeMask(key.mask), confidence: 1 };
  for (const span of spansBetween([key], shot)) {
    for await (const { frame, mask, confidence } of trackSpan(span, { pictureAt, model, takenAt })) {
      frames[frame - shot.first] = { mask: encodeMask(withoutMask(mask, await takenAt(frame))), confidence };
      onFrame();
    }
  }
  return { candidate, frames };
}

/** Flow, a depth map and the networks all have their flukes, which do not come again on other frames. */
function isBorneOut(
  { candidate, frames }: Track,
  all: readonly Candidate[],
  probeCount: number,
  first: number,
): boolean {
  const agreeing = all.filter(
    ({ frame, mask }) =>
      maskOverlap(mask, smallMask(decodeMask(frames[frame - first].mask))) > SUPPORT_OVERLAP,
  );
  const frameCount = new Set(agreeing.map(({ frame }) => frame)).size;
  const { person } = candidate;
  // People are looked for on few frames, and one who stands still shows in no other way.
  if (person) return frameCount >= 2 || probeCount <= 2 || (person.pose?.confidence ?? 0) > SURE_POSE;
  return frameCount >= Math.min(probeCount, Math.max(2, SUPPORT_SHARE * probeCount));
}

async function placed(tracks: readonly Track[], { shot, mapAt }: SubjectSearch): Promise<(Track & Placed)[]> {
  const subjects = tracks.map((each) => ({
    ...each,
    trunk: each.candidate.person && sizeOfPerson(each.candidate.person),
    glimpses: [] as Placed['glimpses'][number][],
  }));
  const step = Math.ceil(lengthOf(shot) / GLIMPSES);
  for (let frame = shot.first; frame <= shot.last && subjects.length > 0; frame += step) {
    const map = await mapAt?.(frame);
    for (const { frames, glimpses } of subjects) {
      const mask = decodeMask(frames[frame - shot.first].mask);
      const bounds = maskBounds(mask);
      glimpses.push(
        bounds && { bounds, area: maskArea(mask, bounds), level: map && levelsWithin(map, mask, [0.5])[0] },
      );
    }
  }
  return subjects;
}

/** Over a map it keeps its relief. Otherwise it stands on the ground, or where none is in sight, at a depth that goes with its place in the order. */
async function depthFor(
  subject: Track & Placed,
  nearness: number,
  search: SubjectSearch,
): Promise<AnimatedDepth> {
  const { frame, person } = subject.candidate;
  const { networks, size } = search;
  const seen = seenOf(subject);
  if (seen.some(({ level }) => level !== undefined)) return animate(startingDepth(true), frame);
  const followed =
    person &&
    networks &&
    (await followPerson(person, { ...search, networks, frame, onFrame: () => undefined }));
  const depth = followed ?? animate(startingDepth(false), frame);
  const isInAir = seen.every((glimpse) => bottomOf(glimpse) < GROUND_LINE * size.height);
  if (!isInAir && !isCutOff(subject, size)) return depth;
  const level = Number(mix(UNGROUNDED.far, UNGROUNDED.near, nearness).toFixed(3));
  return { ...depth, values: { ...depth.values, onGround: false, depth: level } };
}

/** The subjects of a shot, tracked through it, from back to front. */
export async function findSubjects(search: SubjectSearch): Promise<FoundSubject[]> {
  const { shot, size, knownAt, onProgress } = search;
  const { candidates, probeCount } = await findCandidates(search, (share) =>
    onProgress?.(LOOKING_SHARE * share),
  );
  const tracks: Track[] = [];
  const failures: Track[] = [];
  const masksOf = (some: readonly Track[], frame: number): Mask[] =>
    some.map(({ frames }) => decodeMask(frames[frame - shot.first].mask));
  const othersAt = async (frame: number): Promise<Mask[]> => [
    ...((await knownAt?.(frame)) ?? []),
    ...masksOf(tracks, frame),
  ];
  let tracked = 0;
  // How many there will be is not known, so each takes half of what is left.
  const onFrame = (): void => onProgress?.(1 - (1 - LOOKING_SHARE) * 0.5 ** (++tracked / lengthOf(shot)));

  for (const candidate of candidates) {
    if (tracks.length === MOST_SUBJECTS) break;
    const { source, frame, mask, merit } = candidate;
    const failed = failures.filter((failure) => failure.candidate.source === source);
    if (failed.length === MOST_FAILURES) continue;
    const alike = candidates.filter((other) => other.source === source);
    if (source !== 'person' && merit < LEAST_MERIT * alike[0].merit) continue;
    if (
      [...(await othersAt(frame)), ...masksOf(failed, frame)].some((other) => isSame(mask, smallMask(other)))
    )
      continue;
    const found = await track(candidate, search, othersAt, onFrame);
    if (!found) continue;
    if (isTrackable(found, shot.first) && isBorneOut(found, candidates, probeCount, shot.first))
      tracks.push(found);
    else failures.push(found);
  }

  const ordered = backToFront(await placed(tracks, search), size);
  const weightOf = (subject: Placed): number => seenOf(subject).reduce((sum, { area }) => sum + area, 0);
  const ranked = ordered.toSorted((a, b) => weightOf(b) - weightOf(a));
  const subjects: FoundSubject[] = [];
  for (const [index, subject] of ordered.entries()) {
    subjects.push({
      isPerson: subject.candidate.source === 'person',
      rank: ranked.indexOf(subject),
      keyframe: subject.candidate.frame,
      depth: await depthFor(subject, ordered.length > 1 ? index / (ordered.length - 1) : 0.5, search),
      frames: subject.frames,
    });
  }
  return subjects;
}
