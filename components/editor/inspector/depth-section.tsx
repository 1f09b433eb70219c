import type { ReactNode } from 'react';
import type { Mesh } from '@/lib/depth/mesh';
import { depthModels, modelOf } from '@/lib/depth/models';
import type { Param, Value } from '@/lib/depth/params';
import { setModel, setValues } from '@/lib/editor/depth-edits';
import { selectedDepth, selectedRegion } from '@/lib/editor/state';
import { Segmented } from '../../ui/button';
import { CheckField, NumberField } from '../../ui/fields';
import { PanelSection } from '../panel-section';
import { useEditor, useEditorState } from '../workbench';
import styles from './inspector.module.css';
import { MeshField } from './mesh-field';

function ParamField({
  name,
  param,
  value,
  disabled,
}: {
  name: string;
  param: Param;
  value: Value;
  disabled: boolean;
}): ReactNode {
  const editor = useEditor();
  const onChange = (changed: Value, gesture?: object): void =>
    setValues(editor, { [name]: changed }, { gesture });
  if (param.kind === 'mesh') return <MeshField mesh={value as Mesh} />;
  if (param.kind === 'toggle')
    return (
      <CheckField
        label={param.label}
        hint={param.hint}
        checked={value as boolean}
        {...{ disabled, onChange }}
      />
    );
  return <NumberField value={value as number} {...{ param, disabled, onChange }} />;
}

export function DepthSection(): ReactNode {
  const editor = useEditor();
  const regionName = useEditorState((state) => selectedRegion(state)?.name);
  const { model: id, values } = useEditorState(selectedDepth);
  const model = modelOf(id);
  const idle = model.idleParams?.(values, regionName === undefined) ?? [];
  return (
    <PanelSection title={`Depth of ${regionName ?? 'the background'}`}>
      <Segmented
        label="Depth model"
        choices={depthModels.map((choice) => ({ ...choice, hint: choice.summary }))}
        value={id}
        onChange={(chosen) => setModel(editor, chosen)}
      />
      <div className={styles.fields}>
        {Object.entries(model.params).map(([name, param]) => (
          <ParamField
            key={`${id} ${name}`}
            {...{ name, param }}
            value={values[name]}
            disabled={idle.includes(name)}
          />
        ))}
      </div>
    </PanelSection>
  );
}
