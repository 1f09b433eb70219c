// PXR24: floats lose their lowest byte. Each row holds differences, a byte at a time from the highest, and all is deflated.
import { inflated, sampleOf, type Decompressor } from './block';
import { FLOAT, sampleBytes, type Channel } from './header';

const keptBytes = (channel: Channel): number => (channel.type === FLOAT ? 3 : sampleBytes(channel));
const keptBytesOf = (channels: readonly Channel[]): number =>
  channels.reduce((sum, channel) => sum + keptBytes(channel), 0);

export const decompressPxr24: Decompressor = (data, { width, height, channels }, wanted) => {
  const stride = width * keptBytesOf(channels);
  const bytes = inflated(data, height * stride);
  return wanted.map((index) => {
    const { type } = channels[index];
    const kept = keptBytes(channels[index]);
    const start = width * keptBytesOf(channels.slice(0, index));
    const plane = new Float32Array(width * height);
    for (let y = 0; y < height; y++) {
      let bits = 0;
      for (let x = 0; x < width; x++) {
        let difference = 0;
        for (let byte = 0; byte < kept; byte++)
          difference = (difference << 8) | bytes[y * stride + start + byte * width + x];
        bits = (bits + (type === FLOAT ? difference << 8 : difference)) | 0;
        plane[y * width + x] = sampleOf(bits, type);
      }
    }
    return plane;
  });
};
