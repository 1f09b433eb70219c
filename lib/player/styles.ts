export const STYLES = `
:host {
  display: block;
  position: relative;
  aspect-ratio: 16 / 9;
  min-height: 220px;
  background: #000;
  color: #e6e6e6;
  font: 13px/1.4 system-ui, sans-serif;
  color-scheme: dark;
}
:host([hidden]), [hidden] { display: none !important; }
* { box-sizing: border-box; }
:focus-visible { outline: 2px solid #f5a33c; outline-offset: -2px; }

.frame { position: absolute; inset: 0; display: flex; flex-direction: column; container-type: inline-size; }
.frame:focus-visible { outline: none; }
.picture { position: relative; display: flex; flex: 1; justify-content: center; min-height: 0; overflow: hidden; touch-action: manipulation; }
.picture :is(canvas, video, img) { flex: none; width: 100%; height: 100%; object-fit: contain; }
.picture img { position: absolute; background: #000; }
.picture p { position: absolute; max-width: calc(100% - 24px); margin: 0; padding: 8px 12px; border-radius: 6px; background: #202020e6; overflow-wrap: anywhere; }
.picture [role='status'] { align-self: center; }
.picture [role='alert'] { top: 12px; }

.controls { padding: 2px 10px 6px; background: #282828; }
.row { display: flex; flex-wrap: wrap; gap: 2px 10px; align-items: center; }
.time { margin-right: auto; font-variant-numeric: tabular-nums; white-space: nowrap; }
label { display: flex; gap: 6px; align-items: center; }
label input { width: 90px; }
label output { min-width: 3.2em; font-variant-numeric: tabular-nums; }
input { height: 24px; margin: 0; accent-color: #f5a33c; }
.controls > input { display: block; width: 100%; }
button, select { min-width: 32px; height: 32px; border: 0; border-radius: 5px; background: none; color: inherit; font: inherit; cursor: pointer; }
select, .text { max-width: 150px; padding: 0 8px; background: #141414; }
button { display: grid; place-items: center; padding: 0; }
button:hover:enabled { background: #474747; }
button:disabled { opacity: 0.35; cursor: default; }
svg { width: 18px; height: 18px; fill: none; stroke: currentColor; stroke-width: 2; stroke-linecap: round; stroke-linejoin: round; }

@container (width < 760px) { .rare { display: none; } }
@media (pointer: coarse) { button, select { min-width: 44px; height: 44px; } input { height: 32px; } }

/* In full screen the picture has it all, as a 3D TV splits the whole screen. The controls go when the viewer rests. */
:host(:fullscreen) .controls { position: absolute; inset: auto 0 0; transition: opacity 0.3s; }
:host(:fullscreen) .resting { cursor: none; }
:host(:fullscreen) .resting .controls:not(:hover, :has(:focus-visible)) { opacity: 0; pointer-events: none; }
`;
