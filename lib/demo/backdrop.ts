import { createPicture, mixWords, wordsOf, type Picture } from '../image/picture';
import {
  CAMERA_TRAVEL,
  cameraX,
  DEMO_FOOTAGE,
  FOCAL_PIXELS,
  groundDistance,
  HORIZON_ROW,
  type Aside,
} from './camera';
import { cloudyNoise, hash, mixColours, noise, ramp, scaleColour, type Colour } from './paint';

const HAZE: Colour = [252, 216, 180];
const SUN = { x: -0.4, y: 0.075 };
const SHORE_DISTANCE = 12.5;
/** The nearest row slides furthest, so the backdrop is painted this much wider on each side, with room for a second camera. */
const MARGIN = Math.ceil((FOCAL_PIXELS * CAMERA_TRAVEL) / 2 / groundDistance(DEMO_FOOTAGE.height)) + 49;

/** `across` and `up` are tangents of the angles from straight ahead. */
function sky(across: number, up: number): Colour {
  let colour = mixColours(
    mixColours(HAZE, [150, 186, 216], ramp(up, -0.02, 0.17)),
    [62, 116, 186],
    ramp(up, 0.1, 0.42),
  );
  const fromSun = Math.hypot(across - SUN.x, up - SUN.y);
  colour = mixColours(colour, [255, 226, 170], 0.9 * Math.exp(-fromSun * 6));
  colour = mixColours(colour, [255, 252, 236], ramp(fromSun, 0.034, 0.016));

  const cloudX = (across / (up + 0.07)) * 1.1 + 8;
  const cloudY = 1.1 / (up + 0.07);
  const cloud = cloudyNoise(cloudX, cloudY, 5);
  const lit = ramp(cloud - cloudyNoise(cloudX - 0.12, cloudY + 0.16, 3), -0.09, 0.07);
  const cloudColour = mixColours([186, 174, 196], [255, 238, 220], lit);
  colour = mixColours(colour, cloudColour, 0.92 * ramp(cloud, 0.5, 0.7) * ramp(up, 0.03, 0.12));

  const ridges: [seed: number, height: number, tint: Colour][] = [
    [3, 0.15, [172, 166, 190]],
    [9, 0.085, [116, 128, 156]],
  ];
  for (const [seed, height, tint] of ridges) {
    const crest = height * cloudyNoise(across * 6 + seed, seed, 5) * ramp(across, -0.2 + seed * 0.03, 0.42);
    if (up > crest + 0.001) continue;
    const rock = scaleColour(tint, 0.88 + 0.24 * cloudyNoise(across * 60 + up * 50, up * 45, 3));
    colour = mixColours(
      colour,
      mixColours(HAZE, rock, 0.6 + 0.4 * ramp(up, 0, 0.03)),
      ramp(up, crest + 0.001, crest - 0.001),
    );
  }
  return colour;
}

function sea(x: number, distance: number, offshore: number): Colour {
  const swell = cloudyNoise(x * 0.9, 260 / distance + distance * 0.6, 4);
  let colour = mixColours([92, 184, 178], [30, 98, 136], ramp(offshore, 0, 14));
  colour = scaleColour(colour, 0.78 + 0.46 * swell);
  const sunPath = Math.exp(-(((x / distance - SUN.x) / 0.085) ** 2));
  colour = mixColours(colour, [255, 236, 196], sunPath * (0.25 + 0.75 * ramp(swell, 0.46, 0.62)));
  const surf =
    ramp(offshore, 0.9, 0.1) +
    0.9 * ramp(Math.abs(offshore - 3.4), 0.9, 0) +
    0.6 * ramp(Math.abs(offshore - 9), 1.3, 0);
  colour = mixColours(
    colour,
    [250, 246, 238],
    ramp(surf * (0.35 + cloudyNoise(x * 3.5, distance * 2.4, 3)), 0.4, 0.85),
  );
  return mixColours(colour, HAZE, 0.55 * ramp(1 / distance, 1 / 40, 0));
}

function sand(x: number, distance: number, inland: number): Colour {
  const ripple = Math.sin(distance * 17 + x * 4.5 + 13 * cloudyNoise(x * 1.3, distance * 1.1, 2));
  const grain = noise(x * 130, distance * 42) - 0.5;
  const shade =
    0.88 +
    0.18 * cloudyNoise(x * 1.4, distance * 1.4, 4) +
    (0.05 * ripple + 0.14 * grain) * ramp(distance, 13, 4);
  let colour = scaleColour([232, 194, 146], shade);

  const cellX = Math.floor(x * 4);
  const cellY = Math.floor(distance * 3);
  if (hash(cellX, cellY) > 0.9) {
    const offX = x * 4 - cellX - 0.25 - 0.4 * hash(cellY, cellX);
    const offY = distance * 3 - cellY - 0.5;
    const reach = 0.05 + 0.07 * hash(cellX + 5, cellY);
    colour = scaleColour(
      colour,
      1 - 0.3 * ramp(Math.hypot((offX - reach) / 1.5, (offY + reach) / 1.6), reach * 1.2, reach * 0.6),
    );
    const pebble = mixColours([136, 116, 108], [252, 240, 224], ramp(offY - offX, -reach * 2, reach * 2));
    colour = mixColours(colour, pebble, ramp(Math.hypot(offX, offY / 1.7), reach * 1.1, reach * 0.8));
  }
  return mixColours(colour, scaleColour([176, 150, 128], shade), ramp(inland, 2.2, 0.6));
}

function ground(across: number, distance: number): Colour {
  const x = across * distance;
  const offshore = distance - SHORE_DISTANCE - 0.28 * x - 2.6 * (cloudyNoise(x * 0.35 + 4, 1, 3) - 0.5);
  if (offshore > 0.1) return sea(x, distance, offshore);
  const dry = sand(x, distance, -offshore);
  return offshore < -0.1 ? dry : mixColours(dry, sea(x, distance, offshore), ramp(offshore, -0.1, 0.1));
}

function paintBackdrop(): Picture {
  const backdrop = createPicture({ width: DEMO_FOOTAGE.width + 2 * MARGIN, height: DEMO_FOOTAGE.height });
  for (let y = 0; y < backdrop.height; y++) {
    for (let x = 0; x < backdrop.width; x++) {
      const across = (x + 0.5 - backdrop.width / 2) / FOCAL_PIXELS;
      const colour =
        y < HORIZON_ROW
          ? sky(across, (HORIZON_ROW - y - 0.5) / FOCAL_PIXELS)
          : ground(across, groundDistance(y + 0.5));
      backdrop.data.set(colour, (y * backdrop.width + x) * 4);
    }
  }
  return backdrop;
}

let backdrop: Picture | undefined;

/** Sky, sea and sand. All of a row is equally far away, so the camera's move only slides it. */
export function backdropAt(frame: number, aside: Aside): Picture {
  const wide = (backdrop ??= paintBackdrop());
  const picture = createPicture(DEMO_FOOTAGE);
  const source = wordsOf(wide);
  const target = wordsOf(picture);
  for (let y = 0; y < picture.height; y++) {
    const slide =
      MARGIN -
      aside.pixels +
      (y < HORIZON_ROW ? 0 : (FOCAL_PIXELS * cameraX(frame, aside)) / groundDistance(y + 0.5));
    const share = Math.round((slide % 1) * 256);
    for (let x = 0, at = y * wide.width + Math.floor(slide); x < picture.width; x++, at++) {
      target[y * picture.width + x] = mixWords(source[at], source[at + 1], share);
    }
  }
  return picture;
}
