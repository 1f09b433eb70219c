import { castDraft, type Draft } from 'immer';
import { backgroundFootprint, type Footprint } from '../depth/footprint';
import type { Mesh } from '../depth/mesh';
import { fitMesh, type MeshPreset } from '../depth/mesh-presets';
import type { Gizmo } from '../depth/model';
import { createDepth, modelOf } from '../depth/models';
import { snapToGrid, type Values } from '../depth/params';
import { stereoParams, type Depth, type StereoSettings } from '../depth/scene';
import { MAX_MESH_CORNERS, MAX_MESH_FACES } from '../limits';
import type { Editor, EditOptions } from './editor';
import { pixelSizeOf, selectedDepth, selectedRegion, type EditorState } from './state';

function editSelectedDepth(
  editor: Editor,
  label: string,
  change: (depth: Draft<Depth>) => void,
  options?: EditOptions,
): void {
  const { selection } = editor.state;
  editor.editShot(
    label,
    (shot) => change(shot.regions.find(({ id }) => id === selection)?.depth ?? shot.background),
    options,
  );
}

/** Undefined for a region that has no pixels on this frame. */
function selectedFootprint(state: EditorState): Footprint | undefined {
  const region = selectedRegion(state);
  return region
    ? state.shapes.find(({ id }) => id === region.id)?.footprint
    : backgroundFootprint(state.project.footage);
}

function fitToSelection(state: EditorState, mesh: Mesh): Mesh {
  const { width, height } = state.project.footage;
  const bounds = selectedFootprint(state)?.bounds;
  if (!bounds) return mesh;
  return fitMesh(mesh, {
    left: bounds.left / width,
    top: bounds.top / height,
    width: bounds.width / width,
    height: bounds.height / height,
  });
}

export function setValues(editor: Editor, values: Partial<Values>, options?: EditOptions): void {
  const { params } = modelOf(selectedDepth(editor.state).model);
  const label = `Change ${Object.keys(values)
    .map((name) => params[name].label.toLowerCase())
    .join(' and ')}`;
  editSelectedDepth(
    editor,
    label,
    (depth) => {
      for (const [name, value] of Object.entries(values)) {
        const param = params[name];
        if (value !== undefined)
          depth.values[name] =
            param.kind === 'number' ? snapToGrid(param, value as number) : castDraft(value);
      }
    },
    options,
  );
}

export function setModel(editor: Editor, id: string): void {
  if (selectedDepth(editor.state).model === id) return;
  const meshes = Object.entries(modelOf(id).params).flatMap(([name, param]) =>
    param.kind === 'mesh' ? [[name, fitToSelection(editor.state, param.initial)] as const] : [],
  );
  editSelectedDepth(
    editor,
    'Change depth model',
    (depth) => void Object.assign(depth, createDepth(id, Object.fromEntries(meshes))),
  );
  editor.set({ pickedCorner: undefined });
  editor.pickTool('select');
}

/** The selection's mesh, if its model has one. */
export function selectedMesh(state: EditorState): { name: string; mesh: Mesh } | undefined {
  const { model, values } = selectedDepth(state);
  const [name] = Object.entries(modelOf(model).params).find(([, param]) => param.kind === 'mesh') ?? [];
  return name === undefined ? undefined : { name, mesh: values[name] as Mesh };
}

/** `change` may decline by returning nothing. */
export function editMesh(
  editor: Editor,
  change: (mesh: Mesh) => Mesh | undefined,
  options?: EditOptions,
): Mesh | undefined {
  const selected = selectedMesh(editor.state);
  const mesh = selected && change(selected.mesh);
  if (!selected || !mesh) return undefined;
  if (mesh.corners.length > MAX_MESH_CORNERS || mesh.faces.length > MAX_MESH_FACES) {
    editor.set({
      notice: `A shape holds up to ${MAX_MESH_CORNERS} corners and ${MAX_MESH_FACES} faces. Delete some first.`,
    });
    return undefined;
  }
  setValues(editor, { [selected.name]: mesh }, options);
  return mesh;
}

export function applyPreset(editor: Editor, preset: MeshPreset): void {
  editMesh(editor, () => fitToSelection(editor.state, preset.mesh));
  editor.set({ pickedCorner: undefined });
  editor.pickTool('select');
}

export function setStereo(
  editor: Editor,
  name: keyof StereoSettings,
  value: number,
  options?: EditOptions,
): void {
  editor.editShot(
    `Change ${name}`,
    ({ stereo }) => void (stereo[name] = snapToGrid(stereoParams[name], value)),
    options,
  );
}

export function selectedGizmo(state: EditorState): Gizmo {
  const footprint = selectedFootprint(state);
  if (!footprint) return { handles: [], guides: [] };
  const { model, values } = selectedDepth(state);
  return modelOf(model).gizmo(values, {
    footprint,
    size: state.project.footage,
    isBackground: !selectedRegion(state),
    pixelSize: pixelSizeOf(state),
    pickedCorner: state.pickedCorner,
  });
}
