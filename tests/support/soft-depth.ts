import { texture } from './pictures';

const smoothStep = (amount) => 1 / (1 + Math.exp(-amount));

/** Where the ball of `softDepth` is. */
export const ballAt = (frame, { width, height }) => ({
  x: 0.3 * width + 1.7 * frame,
  y: 0.5 * height + 0.2 * height * Math.sin(frame / 5),
  radius: 0.22 * height,
});

/** As a network might see a ball that bounces over a drifting floor: edges are blurred over a few pixels. */
export function softDepth(frame, size = { width: 150, height: 100 }, { gain = 1, offset = 0 } = {}) {
  const { width, height } = size;
  const ball = ballAt(frame, size);
  const data = Uint16Array.from({ length: width * height }, (_, pixel) => {
    const x = pixel % width;
    const y = Math.floor(pixel / width);
    const away = Math.hypot(x + 0.5 - ball.x, y + 0.5 - ball.y) / ball.radius;
    const floor = 8000 + (16000 * y) / height + 25 * texture((x + 0.6 * frame) / 3, y / 3);
    const cover = smoothStep(((1 - away) * ball.radius) / 1.2);
    return gain * (floor + cover * (52000 - 5000 * away * away - floor)) + offset;
  });
  return { width, height, data };
}
