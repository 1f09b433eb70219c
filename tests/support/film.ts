import { onTestFinished } from 'vitest';
import { encodeMask } from '@/lib/codec/stored-mask';
import { createDepth } from '@/lib/depth/models';
import { commandOf } from '@/lib/editor/commands';
import { Editor } from '@/lib/editor/editor';
import { ComfortSurvey } from '@/lib/editor/survey';
import { toolOf } from '@/lib/editor/tools';
import { Assets } from '@/lib/project/assets';
import { createProject } from '@/lib/project/document';
import { keyedSceneAt } from '@/lib/project/scene-at';
import { readDepth } from '@/lib/stereo/comfort/reading';
import { maskOf, rectangle } from './pictures';

const SHOT_FRAMES = 20;
export const boxAt = (left) => maskOf(80, 48, rectangle(left, 10, 20, 24));
export const storedBoxAt = (left) => encodeMask(boxAt(left));
export const cardAt = (depth) => createDepth('planar', { onGround: false, depth });

/** An editor with no page, on shots of 20 frames. */
export function filmEditor(shotCount, project = undefined) {
  const footage = { width: 80, height: 48, frameCount: SHOT_FRAMES * shotCount, framesPerSecond: 24 };
  const cuts = Array.from({ length: shotCount - 1 }, (_, at) => SHOT_FRAMES * (at + 1));
  const editor = new Editor(project ?? createProject('Film', footage, cuts), new Assets(), undefined, toolOf);
  return {
    editor,
    run: (...ids) => ids.forEach((id) => editor.run(commandOf(id))),
    shots: () => editor.state.project.shots,
    sceneAt: (frame) => keyedSceneAt(editor.state.project, frame, editor.assets),
    startSurvey() {
      const survey = new ComfortSurvey(editor, async (frame) =>
        readDepth(frame, keyedSceneAt(editor.state.project, frame, editor.assets)),
      );
      onTestFinished(() => survey.close());
    },
  };
}
