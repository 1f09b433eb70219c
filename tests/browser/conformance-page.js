import { openContourFile } from '@/lib/codec/contour-file';
import { sceneOfCues } from '@/lib/codec/cues/frame-cues';
import { depthMethods } from '@/lib/codec/depth';
import { openDepthFile } from '@/lib/codec/depth-file';
import { fillOutlines } from '@/lib/contour/outline';
import { labelMap } from '@/lib/depth/scene';
import { using } from '@/lib/image/frame';
import { CueDecoder } from '@/lib/media/web/cue-decoder';
import { CueTrack } from '@/lib/media/web/cue-track';
import { indexVideo } from '@/lib/media/web/video-index';
import { layoutOf } from '@/lib/stereo/layouts';
import { Views } from '@/lib/stereo/views';

async function* streamFrames(file, wantsDepth) {
  const index = await indexVideo(file, 'The stream');
  const track = await CueTrack.open(index, 'The stream', async (...parts) => new CueDecoder(...parts));
  for (const frame of index.positions.keys()) {
    const { cues, fault } = await track.cuesAt(frame);
    if (fault) throw new Error(`Frame ${frame} is flat, as ${fault}.`);
    const scene = sceneOfCues(cues, track.size);
    if (!wantsDepth) yield labelMap(scene).data;
    else {
      const views = using(await track.video.source.frameAt(frame), (source) => Views.of(source, scene));
      yield using(views, () =>
        layoutOf('depth')
          .compose(views)[0]
          .bytes()
          .filter((_, at) => at % 4 === 0),
      );
    }
  }
}

async function* fileFrames(name, bytes) {
  if (name.endsWith('.rlc')) {
    const file = openContourFile(bytes, name);
    for (const outlines of file.frames()) yield fillOutlines(outlines, file.size).data;
  } else {
    for await (const { data } of openDepthFile(bytes, name, depthMethods()).frames()) yield data;
  }
}

/** The SHA-256 of all that a conformance file decodes to. A stream without a `url` is opened as a viewer's own file. */
window.hashOf = async ({ name, base64, url }) => {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const frames = name.includes('.mp4')
    ? streamFrames(url ?? new Blob([bytes]), name.endsWith(' depth'))
    : fileFrames(name, bytes);
  const parts = [];
  for await (const data of frames) parts.push(data.slice());
  const hash = await crypto.subtle.digest('SHA-256', await new Blob(parts).arrayBuffer());
  return Array.from(new Uint8Array(hash), (byte) => byte.toString(16).padStart(2, '0')).join('');
};
