import { clamp } from '../image/geometry';
import { screenOf } from '../stereo/comfort/screens';
import type { Screen } from './screen';
import { SKIP_SECONDS, type StreamPlayer } from './stream-player';
import { VrScreen } from './vr-screen';

/** In metres. It starts as wide as the screen that a fit for a headset is made for. */
const WIDTHS = { least: 1.5, most: 8 };
/** With the stick held all the way, the screen doubles or halves in this many seconds. */
const SIZING_SECONDS = 1.5;
const SKIP_EVERY_MS = 400;
const BAR_MS = 2000;
/** A stick at rest drifts a little, and one that is pushed one way goes a little the other. */
const PUSHED = 0.5;

export async function hasHeadset(): Promise<boolean> {
  return (await navigator.xr?.isSessionSupported('immersive-vr').catch(() => false)) ?? false;
}

/** Of any controller's stick, or else its touchpad, in the xr-standard mapping. Up is negative. */
function stickOf({ inputSources }: XRSession): { x: number; y: number } {
  const sticks = Array.from(inputSources).flatMap(({ gamepad }) =>
    [2, 0].map((axis) => ({ x: gamepad?.axes[axis] ?? 0, y: gamepad?.axes[axis + 1] ?? 0 })),
  );
  const { x, y } = sticks.find((stick) => Math.hypot(stick.x, stick.y) > PUSHED) ?? { x: 0, y: 0 };
  return Math.abs(x) > Math.abs(y) ? { x, y: 0 } : { x: 0, y };
}

/** The trigger plays or pauses, the stick skips sideways and sizes the screen up and down, and the grip leaves. */
export async function enterVr(player: StreamPlayer, screen: Screen): Promise<XRSession> {
  const gl = document.createElement('canvas').getContext('webgl2', { xrCompatible: true, alpha: false });
  if (!gl || !navigator.xr) throw new Error('This browser lacks WebGL2 or WebXR.');
  const session = await navigator.xr.requestSession('immersive-vr');
  const { layout } = player.store.getState();
  session.addEventListener('end', () => {
    screen.onDrawn = undefined;
    player.change({ layout });
    gl.getExtension('WEBGL_lose_context')?.loseContext();
  });
  try {
    await show(session, gl, player, screen);
  } catch (error) {
    await session.end();
    throw error;
  }
  return session;
}

async function show(
  session: XRSession,
  gl: WebGL2RenderingContext,
  player: StreamPlayer,
  screen: Screen,
): Promise<void> {
  const layer = new XRWebGLLayer(session, gl, { depth: false });
  await session.updateRenderState({ baseLayer: layer });
  const space = await session.requestReferenceSpace('local');
  const scenery = new VrScreen(gl);
  let isPictureNew = false;
  screen.onDrawn = () => (isPictureNew = true);
  player.change({ layout: 'sbs' });
  session.addEventListener('select', () => player.togglePlaying());
  session.addEventListener('squeeze', () => void session.end());

  let width = screenOf('headset').metresWide;
  let skippedAt = -Infinity;
  let mayRepeatAt = -Infinity;
  let before: number | undefined;
  session.requestAnimationFrame(function onFrame(now, frame) {
    session.requestAnimationFrame(onFrame);
    const { x, y } = stickOf(session);
    width = clamp(
      width * 2 ** ((-y * (now - (before ?? now))) / 1000 / SIZING_SECONDS),
      WIDTHS.least,
      WIDTHS.most,
    );
    before = now;
    if (x === 0) mayRepeatAt = now;
    else if (now >= mayRepeatAt) {
      player.skip(Math.sign(x) * SKIP_SECONDS);
      skippedAt = now;
      mayRepeatAt = now + SKIP_EVERY_MS;
    }
    if (isPictureNew && screen.canvas.dataset.layout === 'sbs') scenery.setPicture(screen.canvas);
    isPictureNew = false;
    const { frame: at, isPlaying, stream } = player.store.getState();
    const showsBar = stream && stream.times.length > 2 && (!isPlaying || now - skippedAt < BAR_MS);
    const played = showsBar ? at / (stream.times.length - 2) : undefined;
    scenery.draw(layer, frame.getViewerPose(space)?.views ?? [], { width, played });
  });
}
