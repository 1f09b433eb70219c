import { mix } from '../image/geometry';
import { hash, mixColours, noise, ramp, scaleColour, type Colour } from './paint';

/** A solid turned about an upright axis, as on a lathe. */
export interface Subject {
  readonly name: string;
  readonly height: number;
  readonly widestRadius: number;
  readonly isAirborne: boolean;
  /** Where its lowest point is, at `progress` from 0 to 1 through the shot. */
  place(progress: number): { x: number; lift: number; distance: number };
  /** `up` runs from 0 at its foot to 1 at its top. */
  radiusAt(up: number): number;
  /** `angle` is 0 towards the camera. Undefined leaves a gap to see through. */
  colourAt(angle: number, up: number, progress: number): Colour | undefined;
}

const WHITE: Colour = [250, 244, 232];
const IRON: Colour = [52, 56, 68];
const PANELS: readonly Colour[] = [[238, 132, 56], WHITE, [36, 120, 150], WHITE, [246, 196, 70], WHITE];

function fractionOf(value: number): number {
  return value - Math.floor(value);
}

function panelAt(turns: number, count: number): Colour {
  return PANELS[Math.floor(fractionOf(turns) * count) % PANELS.length];
}

const lighthouse: Subject = {
  name: 'Lighthouse',
  height: 4.3,
  widestRadius: 0.72,
  isAirborne: false,
  place: () => ({ x: 3.5, lift: 0, distance: 10.2 }),
  radiusAt(up) {
    if (up < 0.07) return 0.72 - up * 0.8;
    if (up < 0.7) return mix(0.6, 0.34, up / 0.7);
    if (up < 0.73) return mix(0.34, 0.5, (up - 0.7) / 0.03);
    if (up < 0.78) return 0.5;
    return up < 0.88 ? 0.27 : 0.36 * ((1 - up) / 0.12) ** 0.85;
  },
  colourAt(angle, up) {
    const course = Math.floor(up * 70);
    const stone = 0.93 + 0.1 * hash(Math.floor(angle * 4 + course / 2), course);
    if (up < 0.07) return scaleColour([150, 140, 134], stone * stone * stone);
    const isDoor = up < 0.17 && Math.abs(angle + 0.35) < 0.22;
    const isWindow =
      up > 0.25 && up < 0.66 && Math.abs(fractionOf(up * 6) - 0.72) < 0.12 && Math.abs(angle + 0.35) < 0.15;
    if (isDoor || isWindow) return IRON;
    if (up < 0.7) return scaleColour(Math.floor((up - 0.07) / 0.126) % 2 ? [44, 74, 118] : WHITE, stone);
    if (up < 0.78) return up > 0.74 && up < 0.772 && Math.sin(angle * 22) > -0.2 ? [128, 136, 150] : IRON;
    if (up < 0.88)
      return Math.sin(angle * 9) > 0.9
        ? IRON
        : mixColours([330, 300, 200], [250, 190, 96], ramp(Math.abs(angle), 0, 1.2));
    return [196, 104, 60];
  },
};

const balloon: Subject = {
  name: 'Balloon',
  height: 1.95,
  widestRadius: 0.72,
  isAirborne: true,
  place: (progress) => ({ x: -1.25 + 1.1 * progress, lift: 1.25 + 0.4 * progress, distance: 7.4 }),
  radiusAt(up) {
    if (up < 0.075) return 0.085 + up * 0.2;
    if (up < 0.17) return 0.1 + (up - 0.075) * 0.3;
    if (up < 0.64) return 0.13 + 0.59 * Math.sin(((up - 0.17) / 0.47) * (Math.PI / 2)) ** 1.15;
    return 0.72 * Math.sqrt(1 - ((up - 0.64) / 0.36) ** 2);
  },
  colourAt(angle, up, progress) {
    if (up < 0.075) return scaleColour([146, 100, 58], 0.75 + 0.5 * noise(angle * 9, up * 260));
    if (up < 0.17) return Math.abs(Math.abs(Math.sin(angle)) - 0.85) < 0.15 ? IRON : undefined;
    const turns = angle / (2 * Math.PI) + progress * 0.1;
    const across = fractionOf(turns * 18);
    const cloth =
      Math.abs(up - 0.47 - 0.05 * Math.abs(across - 0.5)) < 0.03
        ? ([44, 74, 118] as const)
        : panelAt(turns, 18);
    return scaleColour(cloth, 0.84 + 0.18 * Math.sqrt(4 * across * (1 - across)));
  },
};

const BALL_RADIUS = 0.36;
const BALL_TRAVEL = 1.9;

const ball: Subject = {
  name: 'Beach ball',
  height: 2 * BALL_RADIUS,
  widestRadius: BALL_RADIUS,
  isAirborne: false,
  place: (progress) => ({ x: -1.75 + BALL_TRAVEL * progress, lift: 0, distance: 5.3 - 0.7 * progress }),
  radiusAt: (up) => 2 * BALL_RADIUS * Math.sqrt(up * (1 - up)),
  colourAt(angle, up, progress) {
    const y = 2 * up - 1;
    const x = Math.sqrt(1 - y * y) * Math.sin(angle);
    const z = Math.sqrt(1 - y * y) * Math.cos(angle);
    const roll = (BALL_TRAVEL * progress) / BALL_RADIUS;
    const rolledX = x * Math.cos(roll) - y * Math.sin(roll);
    const rolledY = x * Math.sin(roll) + y * Math.cos(roll);
    const towardsCap = 0.6 * rolledY + 0.8 * z;
    return towardsCap > 0.975
      ? WHITE
      : panelAt(Math.atan2(rolledX, 0.8 * rolledY - 0.6 * z) / (2 * Math.PI), 6);
  },
};

/** From back to front. */
export const subjects: readonly Subject[] = [lighthouse, balloon, ball];
