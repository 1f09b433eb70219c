import { selectedGizmo } from '@/lib/editor/depth-edits';
import { Editor } from '@/lib/editor/editor';
import { commandFor } from '@/lib/editor/keys';
import { Outliner } from '@/lib/authoring/outliner';
import { shapesOf } from '@/lib/authoring/shapes';
import { SpanRunner } from '@/lib/authoring/span-runner';
import { currentShot } from '@/lib/editor/state';
import { toolOf } from '@/lib/editor/tools';
import { claimsIn, Tracking } from '@/lib/editor/tracking';
import { createProject } from '@/lib/project/document';
import { Assets } from '@/lib/project/assets';
import { keyedSceneAt } from '@/lib/project/scene-at';
import { spansOfShot } from '@/lib/project/tracks';

/** Plays gestures into an editor with no page, at 100% zoom. Points are [x, y]. */
export class TestArtist {
  constructor(plate, frameCount = 20, assets = new Assets(), model = undefined) {
    this.model = model;
    this.pictureAt = typeof plate === 'function' ? plate : () => plate;
    const { width, height } = this.pictureAt(0);
    const project = createProject('Test', { width, height, frameCount, framesPerSecond: 24 });
    this.editor = new Editor(project, assets, new Outliner(this.pictureAt, model), toolOf);
    this.editor.set({ viewport: { left: 0, top: 0, zoom: 1 }, hasMaskModel: model !== undefined });
    this.isAltHeld = false;
  }

  get state() {
    return this.editor.state;
  }

  get regions() {
    return currentShot(this.state).regions;
  }

  get overlay() {
    return toolOf(this.state.tool).overlay(this.state.toolState, this.state);
  }

  scene(frame = this.state.frame) {
    const { project, assets } = this.state;
    const tracked = spansOfShot(project, frame).flatMap(({ id }) => assets.tracks.at(id, frame) ?? []);
    return keyedSceneAt(project, frame, assets, tracked);
  }

  mask(index = 0, frame = this.state.frame) {
    return this.scene(frame).regions[index].mask;
  }

  handle(id) {
    const { x, y } = selectedGizmo(this.state).handles.find((handle) => handle.id === id).at;
    return [x, y];
  }

  /** Starts tracking, and counts the frames that it is asked for. */
  startTracking() {
    const runner = new SpanRunner(this.pictureAt, claimsIn(this.editor), this.model);
    this.asked = [];
    const next = async (span) => {
      // As a worker would, so that the test gets its turn.
      await new Promise((resolve) => setTimeout(resolve));
      const tracked = await runner.next(span);
      if (tracked) this.asked.push(tracked.frame);
      return tracked;
    };
    return new Tracking(this.editor, { next }, 0);
  }

  setting(change) {
    this.editor.set({ settings: { ...this.state.settings, ...change } });
  }

  /** Waits for the tools, and does the preview's job of reporting shapes. */
  async settle() {
    await this.editor.settled();
    while (this.state.pendingEdits.length > 0) await new Promise((resolve) => setTimeout(resolve));
    this.editor.set({ shapes: shapesOf(this.scene(), currentShot(this.state)) });
  }

  send(type, [x, y]) {
    if (type === 'press') this.trail = [];
    this.trail?.push({ x, y });
    this.editor.input({
      type,
      at: { x, y },
      isAltHeld: this.isAltHeld,
      trail: this.trail && [...this.trail],
    });
    if (type === 'release') this.trail = undefined;
  }

  async pointer(type, ...points) {
    for (const point of points) {
      this.send(type, point);
      await this.settle();
    }
  }

  async click(...points) {
    for (const point of points) await this.drag(point);
  }

  async drag(first, ...rest) {
    await this.pointer('move', first);
    await this.pointer('press', first);
    await this.pointer('move', ...rest);
    await this.pointer('release', rest.at(-1) ?? first);
  }

  async withAlt(action) {
    this.isAltHeld = true;
    await action();
    this.isAltHeld = false;
  }

  async press(...chords) {
    for (const chord of chords) {
      this.editor.run(
        commandFor({
          key: chord.replace(/(Mod|Shift)\+/g, ''),
          ctrlKey: chord.includes('Mod+'),
          shiftKey: chord.includes('Shift+'),
        }),
      );
      await this.settle();
    }
  }
}
