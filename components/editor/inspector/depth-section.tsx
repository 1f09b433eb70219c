import type { ReactNode } from 'react';
import type { DepthModel } from '@/lib/depth/model';
import { depthModels, modelOf } from '@/lib/depth/models';
import type { Param, Value, Mesh } from '@/lib/depth/params';
import {
  keyStateOf,
  placesIn,
  setFollowsCamera,
  setModel,
  setValues,
  toggleValueKey,
} from '@/lib/editor/depth-edits';
import { selectedAnimation, selectedDepth, selectedRegion } from '@/lib/editor/state';
import { importedDepthAt } from '@/lib/project/document';
import { Segmented, Tip } from '../../ui/button';
import { CheckField, NumberField } from '../../ui/fields';
import { Fold } from '../../ui/fold';
import { FitToDepth } from '../assistant/fit';
import { PlaceOnPerson } from '../assistant/people';
import { DraftButton } from '../drafts/draft-section';
import { PanelSection } from '../panel-section';
import { useEditor, useEditorState } from '../workbench';
import { DepthImport } from './depth-import';
import styles from './inspector.module.css';
import { MeshField } from './mesh-field';
import { PaintField } from './paint-field';

/** How near it is and how round: what is set most often comes first, whatever the model. */
const LEADING = ['onGround', 'depth', 'far', 'near', 'pull', 'rounding'];

function KeyButton({ name, label }: { name: string; label: string }): ReactNode {
  const editor = useEditor();
  const keyState = useEditorState((state) => keyStateOf(state, name));
  const text = keyState === 'keyed' ? `Remove this key of ${label}` : `Key ${label} on this frame`;
  return (
    <Tip text={text} side="left">
      <button
        type="button"
        className={styles.key}
        data-key={keyState}
        aria-label={text}
        onClick={() => toggleValueKey(editor, name)}
      />
    </Tip>
  );
}

function ParamField({
  name,
  param,
  value,
  isOnGround,
}: {
  name: string;
  param: Param;
  value: Value;
  isOnGround: boolean;
}): ReactNode {
  const editor = useEditor();
  const standsAt = useEditorState(({ shapes, selection }) =>
    isOnGround ? shapes.find(({ id }) => id === selection)?.standsAt : undefined,
  );
  const onChange = (changed: Value, gesture?: object): void =>
    setValues(editor, { ...(isOnGround && { onGround: false }), [name]: changed }, { gesture });
  const keyButton = <KeyButton name={name} label={param.label} />;
  if (param.kind === 'mesh')
    return <MeshField mesh={value as Mesh} names={param.cornerNames} keyButton={keyButton} />;
  if (param.kind === 'number')
    return (
      <NumberField value={standsAt ?? (value as number)} {...{ param, onChange }}>
        {keyButton}
      </NumberField>
    );
  return (
    <div className={styles.row}>
      <CheckField label={param.label} hint={param.hint} checked={value as boolean} onChange={onChange} />
      {keyButton}
    </div>
  );
}

export function DepthSection(): ReactNode {
  const editor = useEditor();
  const regionName = useEditorState((state) => selectedRegion(state)?.name);
  const { model: id, values } = useEditorState(selectedDepth);
  const followsCamera = useEditorState((state) => selectedAnimation(state).followsCamera);
  const isPainted = useEditorState((state) => Boolean(selectedAnimation(state).paint?.length));
  const hasMap = useEditorState(({ project, frame }) => importedDepthAt(project, frame) !== undefined);
  const isOffered = (choice: DepthModel): boolean =>
    !choice.needsOutline || choice.id === id || (hasMap && regionName !== undefined);
  const model = modelOf(id);
  const idle = model.idleParams?.(values, regionName === undefined) ?? [];
  // The ground's depth is on show too, and moving it takes the region off the ground.
  const isStanding = regionName !== undefined && values.onGround === true;
  const active = Object.keys(model.params).filter(
    (name) => !idle.includes(name) || (isStanding && name === 'depth'),
  );
  const rare = active.filter((name) => model.rareParams?.includes(name));
  const usual = [
    ...LEADING.filter((name) => active.includes(name)),
    ...active.filter((name) => !LEADING.includes(name) && !rare.includes(name)),
  ];
  const hasPlaces = placesIn(id, values).length > 0;
  const fieldsOf = (names: readonly string[]): ReactNode =>
    names.map((name) => (
      <ParamField
        key={`${id} ${name}`}
        name={name}
        param={model.params[name]}
        value={values[name]}
        isOnGround={isStanding && name === 'depth'}
      />
    ));
  return (
    <PanelSection title={`Depth of ${regionName ?? 'the background'}`}>
      <div className={styles.models}>
        <Segmented
          label="Depth model"
          choices={depthModels.filter(isOffered).map((choice) => ({ ...choice, hint: choice.summary }))}
          value={id}
          onChange={(chosen) => setModel(editor, chosen)}
        />
      </div>
      <div className={styles.fields}>
        {fieldsOf(usual)}
        <PaintField />
        {(rare.length > 0 || hasPlaces) && (
          <Fold label="More depth settings">
            {fieldsOf(rare)}
            {hasPlaces && (
              <CheckField
                label="Follow the camera"
                hint="Places set on the picture move with it as the camera pans, zooms or rolls"
                checked={followsCamera}
                onChange={(checked) => setFollowsCamera(editor, checked)}
              />
            )}
          </Fold>
        )}
        <div className={styles.imported}>
          {model.readsPixels && !model.needsOutline && <DepthImport />}
          {regionName === undefined && <DraftButton />}
          {(model.readsPixels ?? isPainted) && <FitToDepth />}
          <PlaceOnPerson />
        </div>
      </div>
    </PanelSection>
  );
}
