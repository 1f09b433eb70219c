/**
 * What the .rld files here were made from: a rounded subject that slides over a sloping floor, with a thin pole, a
 * ridge whose edge fades out, a speck, and a hole. It uses whole numbers only, so it is the same everywhere.
 */
export function slidingDepth(frame, bits = 8, { width, height } = { width: 97, height: 71 }) {
  const data = Uint16Array.from({ length: width * height }, (_, pixel) => {
    const [x, y] = [pixel % width, Math.floor(pixel / width)];
    const [dx, dy] = [x - 30 - 2 * frame, y - 34];
    let level = 6000 + 300 * y + 40 * x;
    if (y > 55 && x > 50) level += 400 * (x - 50);
    if (x === 80 || x === 81) level = 40000 - 100 * y;
    if (dx * dx + dy * dy < 400) level = 58000 - 20 * (dx * dx + dy * dy) + 150 * frame;
    if ((x > 60 && x < 70 && y > 8 && y < 14) || (x === 10 && y === 64)) level = 0;
    return Math.min(level, 65535) >> (16 - bits);
  });
  return { width, height, data };
}

export const slidingDepths = (bits) => Array.from({ length: 6 }, (_, frame) => slidingDepth(frame, bits));
