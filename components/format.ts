import type { FootageInfo } from '@/lib/project/document';

export function formatFootage({ width, height, frameCount, framesPerSecond }: FootageInfo): string {
  const length =
    frameCount === 1 ? 'photo' : `${frameCount} frames at ${Number(framesPerSecond.toFixed(3))} fps`;
  return `${width} × ${height} · ${length}`;
}

export function formatDate(iso: string): string {
  return new Date(iso).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

export function formatRoughly(seconds: number): string {
  if (seconds < 55) return `about ${Math.max(5, 5 * Math.round(seconds / 5))} s`;
  return seconds < 5400
    ? `about ${Math.round(seconds / 60)} min`
    : `about ${Math.round(seconds / 1800) / 2} h`;
}
