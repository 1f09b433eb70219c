// Sets each shot's stereo from readings of its depth, as a stereographer would: all the depth that the screen allows,
// the subject on the screen's plane, and no jump at a cut.
import { snapToGrid } from '../depth/params';
import { stereoParams } from '../depth/scene';
import { clamp, mix } from '../image/geometry';
import { fadeLevel, transitionAt } from '../segment/transitions/transition';
import type { DepthReading } from '../stereo/comfort/reading';
import type { Screen } from '../stereo/comfort/screens';
import { mostJumpOn } from '../stereo/comfort/warnings';
import { parallaxAt } from '../stereo/synthesis';
import { depthCourseOf, smoothedCourse, type DepthCourse } from './depth-course';
import { shotIndexAt, shotsOf, type FrameRange } from './document';
import { thinned } from './keying';
import { easeShare, stereoAt, type DepthScript, type ShotStereo } from './stereo-at';

/** Depth is not read on every frame, and a player's differs a little from ours. So only this much of a budget is planned for. */
const PLANNED_SHARE = 0.88;
/** Readings in dissolves and fades are not planned for, but only checked. */
const CHECKED_SHARE = 0.95;
/** A shot with little depth is not stretched to more than this many budgets. */
const MOST_STRETCH = 1.5;
/** A shot that cannot be made comfortable at its parallax is given this share of it, again and again. */
const RETREAT = 0.9;
const MOST_RETREATS = 20;
/** In percent of the width: too little in front at a side to need a window, and the room that a window leaves. */
const LEAST_CUT = 0.1;
const WINDOW_MARGIN = 0.05;
const CONVERGENCE_TOLERANCE = 0.003;

export interface FitRequest {
  readonly screen: Screen;
  /** The most parallax that any shot gets. */
  readonly ceiling?: number;
  /** Whether a shot, by its index, may be changed. Those that may not are met where they are. */
  readonly isFree?: (shot: number) => boolean;
}

/** A shot that is being fitted. */
interface Plan {
  readonly range: FrameRange;
  readonly course: DepthCourse;
  parallax: number;
}

type End = 0 | -1;

/** The convergences that keep a point of a shot's course within the budget. */
function roomAt({ course, parallax }: Plan, point: number, { inFront, behind }: Screen): [number, number] {
  const least = (course.nearest.at(point) as number) - (PLANNED_SHARE * inFront) / parallax;
  const most = (course.farthest.at(point) as number) + (PLANNED_SHARE * behind) / parallax;
  return [clamp(least, 0, 1), clamp(Math.max(least, most), 0, 1)];
}

/** Each point has room for its neighbours' depth too, so smoothing keeps within the budget. */
function convergencesOf(plan: Plan, screen: Screen): number[] {
  return smoothedCourse(
    plan.course.subject.map((depth, point) => clamp(depth, ...roomAt(plan, point, screen))),
  );
}

class Fit {
  private readonly plans: (Plan | undefined)[];

  constructor(
    private readonly script: DepthScript,
    private readonly readings: readonly (readonly DepthReading[])[],
    private readonly request: FitRequest,
  ) {
    const { inFront, behind } = request.screen;
    const ceiling = Math.min(request.ceiling ?? MOST_STRETCH * (inFront + behind), stereoParams.parallax.max);
    this.plans = shotsOf(script).map((range, shot) => {
      const all = readings[shot];
      if (all.length === 0 || request.isFree?.(shot) === false) return undefined;
      const clean = all.filter(({ frame }) => !transitionAt(script.transitions, frame));
      const course = depthCourseOf(clean.length > 0 ? clean : all, range, script.footage.framesPerSecond);
      const deepest = course.nearest.reduce(
        (most, near, at) => Math.max(most, near - course.farthest[at]),
        0,
      );
      return { range, course, parallax: Math.min(ceiling, (PLANNED_SHARE * (inFront + behind)) / deepest) };
    });
  }

  run(): (ShotStereo | undefined)[] {
    let fitted = this.scripted();
    for (let retreats = 0; retreats < MOST_RETREATS; retreats++) {
      const strained = this.strainedIn(fitted);
      if (strained.size === 0) break;
      for (const plan of strained) plan.parallax *= RETREAT;
      fitted = this.scripted();
    }
    const windows = this.windowsFor(fitted);
    return fitted.shots.map((shot, index) => {
      const [leftWindow, rightWindow] = windows[index];
      return this.plans[index] && { ...shot, stereo: { ...shot.stereo, leftWindow, rightWindow } };
    });
  }

  /** The readings on the two sides of the cut before a shot, unless a dissolve or a fade hides it. */
  private acrossCut(shot: number): [DepthReading, DepthReading] | undefined {
    const before = this.readings[shot - 1]?.at(-1);
    const after = this.readings[shot]?.at(0);
    if (!before || after?.frame !== before.frame + 1) return undefined;
    const { transitions } = this.script;
    return transitionAt(transitions, before.frame) && transitionAt(transitions, after.frame)
      ? undefined
      : [before, after];
  }

  /** The parallax that the subject has at one end of a shot, and the least and the most that it could. */
  private subjectAt(shot: number, end: End, convergences?: readonly number[]): [number, number, number] {
    const plan = this.plans[shot];
    const { frame, subject } = this.readings[shot].at(end) as DepthReading;
    if (!plan || !convergences) {
      const fixed = parallaxAt(subject, stereoAt(this.script, frame));
      return [fixed, fixed, fixed];
    }
    const [least, most] = roomAt(plan, end, this.request.screen);
    const parallaxFor = (convergence: number): number => (convergence - subject) * plan.parallax;
    return [parallaxFor(convergences.at(end) as number), parallaxFor(least), parallaxFor(most)];
  }

  /** The convergence at which a shot's subject comes nearest to meeting its neighbour's halfway. */
  private meetingAt(shot: number, end: End, all: readonly (number[] | undefined)[]): number | undefined {
    const other = end === 0 ? shot - 1 : shot + 1;
    const plan = this.plans[shot] as Plan;
    if (!this.acrossCut(Math.max(shot, other)) || plan.parallax === 0) return undefined;
    const [own, least, most] = this.subjectAt(shot, end, all[shot]);
    const [theirs, theirLeast, theirMost] = this.subjectAt(other, end === 0 ? -1 : 0, all[other]);
    const meeting = clamp(clamp((own + theirs) / 2, theirLeast, theirMost), least, most);
    return (this.readings[shot].at(end) as DepthReading).subject + meeting / plan.parallax;
  }

  private scripted(): DepthScript {
    const { script } = this;
    const all = this.plans.map((plan) => plan && convergencesOf(plan, this.request.screen));
    const shots = script.shots.map((shot, index): ShotStereo => {
      const plan = this.plans[index];
      const convergences = all[index];
      if (!plan || !convergences) return shot;
      const { range, course } = plan;
      const into = this.meetingAt(index, 0, all);
      const out = this.meetingAt(index, -1, all);
      const shareAt = (framesAway: number): number =>
        easeShare(framesAway, range, script.footage.framesPerSecond);
      const samples = course.frames.map((frame, point) => {
        const easedIn = mix(convergences[point], into ?? convergences[point], shareAt(frame - range.first));
        return { frame, numbers: [mix(easedIn, out ?? easedIn, shareAt(range.last - frame))] };
      });
      const middle = snapToGrid(stereoParams.convergence, convergences[convergences.length >> 1]);
      const keys = thinned(samples, [CONVERGENCE_TOLERANCE]).map(({ frame, numbers: [convergence] }) => ({
        frame,
        offset: Number((convergence - middle).toFixed(3)),
      }));
      const { steps } = stereoParams.parallax;
      const parallax = Math.floor(steps * plan.parallax + 1e-9) / steps;
      return {
        start: shot.start,
        stereo: { parallax, convergence: middle, leftWindow: 0, rightWindow: 0 },
        follow: keys.some(({ offset }) => Math.abs(offset) > CONVERGENCE_TOLERANCE) ? keys : undefined,
      };
    });
    return { ...script, shots };
  }

  /** The shots whose settings a frame has: its own, or both of a dissolve's. */
  private shotsOn(frame: number): number[] {
    const transition = transitionAt(this.script.transitions, frame);
    const frames = transition?.kind === 'dissolve' ? [transition.first - 1, transition.last + 1] : [frame];
    return frames.map((each) => shotIndexAt(this.script, each));
  }

  /** Those that leave the budget, or whose subjects are too far apart at a cut to meet. */
  private strainedIn(fitted: DepthScript): Set<Plan> {
    const { screen } = this.request;
    const strained = this.readings.flat().flatMap(({ frame, nearest, farthest }) => {
      const stereo = stereoAt(fitted, frame);
      const isOver =
        -parallaxAt(nearest, stereo) > CHECKED_SHARE * screen.inFront ||
        parallaxAt(farthest, stereo) > CHECKED_SHARE * screen.behind;
      return isOver ? this.shotsOn(frame) : [];
    });
    for (let shot = 1; shot < this.plans.length; shot++) {
      const sides = [this.readings[shot - 1].at(-1), this.readings[shot].at(0)];
      // Less parallax would not bring a shot any nearer to one that may not move.
      if (!sides[0] || sides[1]?.frame !== sides[0].frame + 1 || !this.plans[shot - 1] || !this.plans[shot])
        continue;
      const [before, after] = (sides as DepthReading[]).map(({ frame, subject }) =>
        parallaxAt(subject, stereoAt(fitted, frame)),
      );
      if (Math.abs(after - before) > PLANNED_SHARE * mostJumpOn(screen)) strained.push(shot - 1, shot);
    }
    return new Set(strained.flatMap((shot) => this.plans[shot] ?? []));
  }

  /** Each edge floats just in front of all that it cuts. */
  private windowsFor(fitted: DepthScript): number[][] {
    const cut = fitted.shots.map(() => [0, 0]);
    for (const { frame, sides } of this.readings.flat()) {
      const transition = transitionAt(fitted.transitions, frame);
      const level = transition?.kind === 'fade' ? fadeLevel(transition, frame) : 1;
      const stereo = stereoAt(fitted, frame);
      for (const shot of level > 0 ? this.shotsOn(frame) : [])
        cut[shot] = cut[shot].map((most, side) => Math.max(most, -parallaxAt(sides[side], stereo) / level));
    }
    return cut.map((sides) =>
      sides.map((most) => (most > LEAST_CUT ? snapToGrid(stereoParams.leftWindow, most + WINDOW_MARGIN) : 0)),
    );
  }
}

/** `readings` holds each shot's, in order. A shot that has none, or is not free, gets no settings. */
export function fitStereo(
  script: DepthScript,
  readings: readonly (readonly DepthReading[])[],
  request: FitRequest,
): (ShotStereo | undefined)[] {
  return new Fit(script, readings, request).run();
}
