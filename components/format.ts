import type { FootageInfo } from '@/lib/project/document';

export function formatBytes(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  const power = Math.min(3, Math.floor(Math.log10(bytes) / 3));
  return `${(bytes / 1000 ** power).toFixed(1)} ${['kB', 'MB', 'GB'][power - 1]}`;
}

export function formatSeconds(seconds: number, decimals = 0): string {
  const rounded = Number(Math.max(seconds, 0).toFixed(decimals));
  return `${Math.floor(rounded / 60)}:${(rounded % 60).toFixed(decimals).padStart(decimals ? decimals + 3 : 2, '0')}`;
}

export function formatFootage({ width, height, frameCount, framesPerSecond }: FootageInfo): string {
  const length =
    frameCount === 1 ? 'photo' : `${frameCount} frames at ${Number(framesPerSecond.toFixed(3))} fps`;
  return `${width} × ${height} · ${length}`;
}

export function formatDate(iso: string): string {
  return new Date(iso).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}
