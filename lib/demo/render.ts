import { boxBetween, mix, type Box } from '../image/geometry';
import { createMask, type Mask } from '../image/mask';
import type { Picture } from '../image/picture';
import { planeOf, type Plane } from '../image/plane';
import { backdropAt } from './backdrop';
import {
  CAMERA_HEIGHT,
  cameraX,
  DEMO_FOOTAGE,
  depthOfDistance,
  FOCAL_PIXELS,
  groundDistance,
  HORIZON_ROW,
  ON_THE_RAIL,
  progressAt,
  type Aside,
} from './camera';
import { ramp, type Colour } from './paint';
import { subjects, type Subject } from './subjects';

/** Four samples a pixel on a turned grid, which smooths near-level and near-upright edges alike. */
// prettier-ignore
const SAMPLES = [[0.375, 0.125], [0.875, 0.375], [0.125, 0.625], [0.625, 0.875]];
/** The share of a subject's height over which its slope is measured. */
const SLICE = 0.001;
const TOWARDS_SUN = [-0.72, 0.4, 0.56];
const SKYLIGHT: Colour = [0.52, 0.54, 0.64];
const SUNLIGHT: Colour = [0.6, 0.53, 0.38];

/** A subject as one frame sees it. */
interface Placement {
  readonly distance: number;
  readonly pixelsPerMetre: number;
  readonly axisX: number;
  readonly footY: number;
  readonly box: Box;
}

function placeInFrame(subject: Subject, frame: number, aside: Aside): Placement {
  const { x, lift, distance } = subject.place(progressAt(frame));
  const pixelsPerMetre = FOCAL_PIXELS / distance;
  const axisX = DEMO_FOOTAGE.width / 2 + aside.pixels + (x - cameraX(frame, aside)) * pixelsPerMetre;
  const footY = HORIZON_ROW + (CAMERA_HEIGHT - lift) * pixelsPerMetre;
  const reach = subject.widestRadius * pixelsPerMetre;
  const box = boxBetween(
    { x: axisX - reach, y: footY - subject.height * pixelsPerMetre },
    { x: axisX + reach, y: footY },
    DEMO_FOOTAGE,
  );
  return { distance, pixelsPerMetre, axisX, footY, box };
}

/** Visits each pixel that the subject touches, with its lit colour, the share of it covered, and its true depth. */
function scanSubject(
  subject: Subject,
  frame: number,
  visit: (pixel: number, colour: Float64Array, cover: number, depth: number) => void,
  aside = ON_THE_RAIL,
): void {
  const { distance, pixelsPerMetre, axisX, footY, box } = placeInFrame(subject, frame, aside);
  const progress = progressAt(frame);
  const colour = new Float64Array(3);
  for (let y = box.top; y < box.top + box.height; y++) {
    const slices = SAMPLES.flatMap(([offsetX, offsetY]) => {
      const up = (footY - y - offsetY) / pixelsPerMetre / subject.height;
      return up > SLICE && up < 1 - SLICE ? { offsetX, up, radius: subject.radiusAt(up) } : [];
    });
    if (slices.length === 0) continue;
    const { up, radius } = slices[0];
    const tilt = Math.atan(
      (subject.radiusAt(up - SLICE) - subject.radiusAt(up + SLICE)) / (2 * SLICE * subject.height),
    );
    const level = Math.cos(tilt);
    const upward = Math.sin(tilt) * TOWARDS_SUN[1];
    for (let x = box.left; x < box.left + box.width; x++) {
      let hits = 0;
      let sine = 0;
      colour[0] = colour[1] = colour[2] = 0;
      for (const slice of slices) {
        const across = (x + slice.offsetX - axisX) / pixelsPerMetre / slice.radius;
        const paint =
          Math.abs(across) < 1 ? subject.colourAt(Math.asin(across), slice.up, progress) : undefined;
        if (!paint) continue;
        for (let channel = 0; channel < 3; channel++) colour[channel] += paint[channel];
        sine = across;
        hits++;
      }
      if (hits === 0) continue;
      const cosine = Math.sqrt(1 - sine * sine);
      const sun = ramp(level * (sine * TOWARDS_SUN[0] + cosine * TOWARDS_SUN[2]) + upward, -0.35, 1);
      for (let channel = 0; channel < 3; channel++)
        colour[channel] *= (SKYLIGHT[channel] + SUNLIGHT[channel] * sun) / hits;
      visit(
        y * DEMO_FOOTAGE.width + x,
        colour,
        hits / SAMPLES.length,
        depthOfDistance(distance - radius * cosine),
      );
    }
  }
}

function castShadow(picture: Picture, subject: Subject, frame: number, aside: Aside): void {
  const { pixelsPerMetre, axisX } = placeInFrame(subject, frame, aside);
  const reachX = (subject.widestRadius + 0.22 * subject.height) * pixelsPerMetre;
  const reachY = subject.widestRadius * 0.26 * pixelsPerMetre;
  const x = axisX + (subject.isAirborne ? 1.2 : 0.4) * reachX;
  const y = HORIZON_ROW + CAMERA_HEIGHT * pixelsPerMetre - 2;
  const box = boxBetween({ x: x - reachX, y: y - reachY }, { x: x + reachX, y: y + reachY }, picture);
  for (let row = box.top; row < box.top + box.height; row++) {
    for (let column = box.left; column < box.left + box.width; column++) {
      const shade =
        ramp(Math.hypot((column - x) / reachX, (row - y) / reachY), 1, 0.3) * (subject.isAirborne ? 0.45 : 1);
      SKYLIGHT.forEach(
        (light, channel) =>
          (picture.data[(row * picture.width + column) * 4 + channel] *= mix(1, light, shade)),
      );
    }
  }
}

export function renderDemoPicture(frame: number, aside = ON_THE_RAIL): Picture {
  const picture = backdropAt(frame, aside);
  for (const subject of subjects) castShadow(picture, subject, frame, aside);
  for (const subject of subjects) {
    scanSubject(
      subject,
      frame,
      (pixel, colour, cover) => {
        for (let channel = 0, at = pixel * 4; channel < 3; channel++, at++)
          picture.data[at] = mix(picture.data[at], colour[channel], cover);
      },
      aside,
    );
  }
  return picture;
}

/** The pixels that a subject covers by half or more. */
export function renderDemoMask(subject: Subject, frame: number, aside = ON_THE_RAIL): Mask {
  const mask = createMask(DEMO_FOOTAGE);
  scanSubject(subject, frame, (pixel, _, cover) => (mask.data[pixel] = cover >= 0.5 ? 1 : 0), aside);
  return mask;
}

/** The depth of the modelled world itself, curves and all, which the labels only approach. */
export function renderTrueDepth(frame: number): Plane {
  const depth = planeOf(DEMO_FOOTAGE, (pixel) => {
    const row = Math.floor(pixel / DEMO_FOOTAGE.width) + 0.5;
    return row < HORIZON_ROW ? 0 : depthOfDistance(groundDistance(row));
  });
  for (const subject of subjects) {
    scanSubject(subject, frame, (pixel, _, cover, value) => {
      if (cover >= 0.5) depth.data[pixel] = value;
    });
  }
  return depth;
}
