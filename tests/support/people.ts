import { readFileSync } from 'node:fs';
import sharp from 'sharp';

/** The `face` or `body` photo that the Human library, which comes with the models, warms them up on. It is moved `left` pixels over grey. */
export async function samplePerson(name, { left = 0, width = 400, height = 300, degrees = 0 } = {}) {
  const source = readFileSync('node_modules/@vladmandic/human/src/sample.ts', 'utf8');
  const jpeg = Buffer.from(new RegExp(`const ${name}[^\`]*\`([^\`]*)`).exec(source)[1], 'base64');
  const background = '#777';
  const turned = await sharp(jpeg).rotate(degrees, { background }).png().toBuffer();
  const input = await sharp(turned).resize(height, height).toBuffer();
  const data = await sharp({ create: { width, height, channels: 4, background } })
    .composite([{ input, left, top: 0 }])
    .raw()
    .toBuffer();
  return { width, height, data: new Uint8ClampedArray(data) };
}
