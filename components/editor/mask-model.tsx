import { Download, Layers, Settings2 } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import type { ServedModel } from '@/lib/project/api';
import { api } from '../api';
import { Button, IconButton } from '../ui/button';
import { Alert } from '../ui/feedback';
import { CheckField } from '../ui/fields';
import { Modal } from '../ui/modal';
import { useLoaded } from '../ui/use-loaded';
import { CommandButton } from './command-button';
import { ModelCard } from './drafts/model-card';
import { useEditor, useEditorState } from './workbench';

const maskModels = (): Promise<ServedModel[]> => api.modelsFor('masks');

/** For the click tool. */
export function MaskModelOptions(): ReactNode {
  const editor = useEditor();
  const hasModel = useEditorState((state) => state.hasMaskModel);
  const tracksWithModel = useEditorState((state) => state.settings.tracksWithModel);
  const open = (): void => editor.set({ dialog: 'maskModel' });
  if (!hasModel) {
    return (
      <Button isPrimary icon={Download} onClick={open}>
        Get the mask model
      </Button>
    );
  }
  return (
    <>
      <CommandButton command="click.choice" icon={Layers} />
      <CheckField
        label="Track with the model"
        hint="It stops drift and finds a hidden subject again, but takes several times as long"
        checked={tracksWithModel}
        onChange={(checked) => editor.changeSettings({ tracksWithModel: checked })}
      />
      <IconButton icon={Settings2} label="Mask model" onClick={open} />
    </>
  );
}

export function MaskModelDialog(): ReactNode {
  const editor = useEditor();
  const { value: models, error, after } = useLoaded(maskModels);
  useEffect(
    () => models && editor.set({ hasMaskModel: models.some(({ isInstalled }) => isInstalled) }),
    [editor, models],
  );
  return (
    <Modal title="Mask model" width={560} onClose={() => editor.set({ dialog: undefined })}>
      <p>
        With it, a click or two outline a subject, and tracking keeps hold of it. No footage leaves this
        machine.
      </p>
      {error && <Alert>{error}</Alert>}
      {models?.map((model) => (
        <ModelCard key={model.name} {...{ model, after }} />
      ))}
    </Modal>
  );
}
