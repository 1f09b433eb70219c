import { AV_LOG_QUIET, AVERROR_EAGAIN, AVERROR_EOF } from 'node-av/constants';
import { FFmpegError, Frame, Log, Packet } from 'node-av/lib';
import { quietenAv1 } from './quiet-av1';

// Failures come back as codes and become messages of our own.
Log.setLevel(AV_LOG_QUIET);
quietenAv1();

export function check(code: number, doing: string): void {
  if (code < 0) throw new Error(`Could not ${doing}: ${FFmpegError.strerror(code)}.`);
}

/** True for the codes that mean "nothing more for now" and "nothing more at all". */
export function isDrained(code: number): boolean {
  return code === AVERROR_EAGAIN || code === AVERROR_EOF;
}

export function newFrame(): Frame {
  const frame = new Frame();
  frame.alloc();
  return frame;
}

export function newPacket(): Packet {
  const packet = new Packet();
  packet.alloc();
  return packet;
}

export function asBuffer({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

/** FFmpeg would read `a:b.mp4` as a URL. */
export function fileUrl(path: string): string {
  return `file:${path}`;
}
