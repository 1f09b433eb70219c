import { castDraft, type Draft } from 'immer';
import { backgroundFootprint, type Footprint } from '../depth/footprint';
import { fitMeshTo, type MeshPreset } from '../depth/mesh-presets';
import type { Gizmo } from '../depth/model';
import { createDepth, modelOf } from '../depth/models';
import { relief } from '../depth/models/relief';
import { snapToGrid, snapValues, type Value, type Values, type Mesh } from '../depth/params';
import { MAX_MESH_CORNERS, MAX_MESH_FACES } from '../limits';
import { animate, shotIndexAt, type AnimatedDepth, type ImportedDepth } from '../project/document';
import type { Editor, EditOptions } from './editor';
import { pixelSizeOf, selectedAnimation, selectedDepth, selectedRegion, type EditorState } from './state';

export function editSelectedDepth(
  editor: Editor,
  label: string,
  change: (depth: Draft<AnimatedDepth>) => void,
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

export function putKey(depth: Draft<AnimatedDepth>, name: string, frame: number, value: Value): void {
  const others = (depth.keys[name] ?? []).filter((key) => key.frame !== frame);
  depth.keys[name] = [...others, castDraft({ frame, value })].sort((a, b) => a.frame - b.frame);
}

/** Unkeyed places share one frame on which they are right, so before one is set, all are brought to this frame. */
function placeAt(depth: Draft<AnimatedDepth>, state: EditorState): void {
  depth.values = castDraft({ ...selectedDepth(state).values });
  depth.placedAt = state.frame;
}

/** A value that has keys gets one on this frame. */
export function setValues(editor: Editor, edit: Partial<Values>, options?: EditOptions): void {
  const { state } = editor;
  const { model, values } = selectedDepth(state);
  const { params } = modelOf(model);
  const footprint = selectedFootprint(state);
  const standsAt = state.shapes.find(({ id }) => id === state.selection)?.standsAt;
  const changes = Object.entries({
    // Taken off the ground, it stays where it is.
    ...(edit.onGround === false && standsAt !== undefined && { depth: standsAt }),
    ...(footprint && modelOf(model).knockOn?.(edit, values, footprint, state.project.footage)),
    ...edit,
  })
    .map(
      ([name, value = values[name]]) =>
        [name, params[name].kind === 'number' ? snapToGrid(params[name], value as number) : value] as const,
    )
    .filter(([name, value]) => value !== values[name]);
  if (changes.length === 0) return;
  const label = `Change ${Object.keys(edit)
    .map((name) => params[name].label.toLowerCase())
    .join(' and ')}`;
  editSelectedDepth(
    editor,
    label,
    (depth) => {
      const places = placesIn(model, values);
      if (places.length === 0) depth.placedAt = state.frame;
      const movesPlace = changes.some(([name]) => places.includes(name));
      if (movesPlace) placeAt(depth, state);
      for (const name of places)
        if (movesPlace && depth.keys[name]?.length) putKey(depth, name, state.frame, values[name]);
      for (const [name, value] of changes) {
        if (depth.keys[name]?.length) putKey(depth, name, state.frame, value);
        else depth.values[name] = castDraft(value);
      }
    },
    options,
  );
}

/** Names of the values that the camera carries. */
export function placesIn(model: string, values: Values): string[] {
  return Object.keys(modelOf(model).carried?.(values, (point) => point) ?? {});
}

export function keyStateOf(state: EditorState, name: string): 'none' | 'keyed' | 'between' {
  const keys = selectedAnimation(state).keys[name] ?? [];
  return keys.some(({ frame }) => frame === state.frame) ? 'keyed' : keys.length > 0 ? 'between' : 'none';
}

/** Keys a value on this frame as it stands, or takes that key away. With its last key gone, it stays as it is here. */
export function toggleValueKey(editor: Editor, name: string): void {
  const { state } = editor;
  const { model, values } = selectedDepth(state);
  const isKeyed = keyStateOf(state, name) === 'keyed';
  // A point's x and y are carried by the camera as one, so they are keyed as one.
  const names = placesIn(model, values).includes(name) ? placesIn(model, values) : [name];
  editSelectedDepth(editor, isKeyed ? 'Remove key' : 'Add key', (depth) => {
    for (const each of names) {
      if (isKeyed) depth.keys[each] = (depth.keys[each] ?? []).filter(({ frame }) => frame !== state.frame);
      else putKey(depth, each, state.frame, values[each]);
      if (depth.keys[each].length > 0) continue;
      delete depth.keys[each];
      placeAt(depth, state);
    }
  });
}

/** What is on the screen stays as it is. */
export function setFollowsCamera(editor: Editor, followsCamera: boolean): void {
  editSelectedDepth(editor, 'Follow the camera', (depth) => {
    placeAt(depth, editor.state);
    depth.followsCamera = followsCamera;
  });
}

export function setModel(editor: Editor, id: string): void {
  if (selectedDepth(editor.state).model === id) return;
  const { state } = editor;
  const { bounds } = selectedFootprint(state) ?? backgroundFootprint(state.project.footage);
  const placed = snapValues(modelOf(id).params, modelOf(id).placedIn?.(bounds, state.project.footage) ?? {});
  const chosen = createDepth(id, {
    ...placed,
    rounding: id === relief.id ? 0 : selectedDepth(state).values.rounding,
  });
  editSelectedDepth(
    editor,
    'Change depth model',
    (depth) => void Object.assign(depth, animate(chosen, state.frame)),
  );
  editor.set({ pickedCorner: undefined });
  editor.pickTool('select');
}

/** The selection's mesh, if its model has one. A figure's joints are one too, but `isFree` only if corners may come and go. */
export function selectedMesh(state: EditorState): { name: string; mesh: Mesh; isFree: boolean } | undefined {
  const { model, values } = selectedDepth(state);
  for (const [name, param] of Object.entries(modelOf(model).params))
    if (param.kind === 'mesh') return { name, mesh: values[name] as Mesh, isFree: !param.cornerNames };
  return undefined;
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
  const { footage } = editor.state.project;
  const { bounds } = selectedFootprint(editor.state) ?? backgroundFootprint(footage);
  editMesh(editor, () => fitMeshTo(preset.mesh, bounds, footage));
  editor.set({ pickedCorner: undefined });
  editor.pickTool('select');
}

export function selectedGizmo(state: EditorState): Gizmo {
  const footprint = selectedFootprint(state);
  if (!footprint || selectedRegion(state)?.isLocked) return { handles: [], guides: [] };
  const { model, values } = selectedDepth(state);
  return modelOf(model).gizmo(values, {
    footprint,
    size: state.project.footage,
    isBackground: !selectedRegion(state),
    pixelSize: pixelSizeOf(state),
    pickedCorner: state.pickedCorner,
  });
}

/**
 * It takes the place of any that it covers, and the layer that it is for reads it. For a background, it also stands
 * in for the automatic one of each shot that it covers and that is not approved.
 */
export function addImportedDepth(
  editor: Editor,
  imported: ImportedDepth,
  { frame, regionId, gesture }: { frame: number; regionId?: string; gesture?: object } = {
    frame: editor.state.frame,
    regionId: selectedRegion(editor.state)?.id,
  },
): void {
  const isForBackground = regionId === undefined;
  const index = shotIndexAt(editor.state.project, frame);
  editor.edit(
    'Import depth',
    (project) => {
      const others = (project.depths ?? []).filter(
        ({ first, last }) => first < imported.first || last > imported.last,
      );
      project.depths = [...others, castDraft(imported)];
      for (const shot of isForBackground ? project.shots : []) {
        const isCovered = shot.start >= imported.first && shot.start <= imported.last;
        if (isCovered && shot.status !== 'approved' && shot.background.model === 'automatic')
          Object.assign(shot.background, animate(createDepth('pixels'), shot.start));
      }
      const { background, regions } = project.shots[index];
      const layer = isForBackground ? background : regions.find(({ id }) => id === regionId)?.depth;
      if (layer && !modelOf(layer.model).readsPixels)
        Object.assign(layer, animate(createDepth('pixels'), frame));
    },
    { frame, gesture },
  );
}
