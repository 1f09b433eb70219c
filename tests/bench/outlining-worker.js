import { expose } from 'comlink';
import { Outliner } from '@/lib/authoring/outliner';

const picture = fetch('/picture').then(async (response) => ({
  width: 1920,
  height: 1080,
  data: new Uint8ClampedArray(await response.arrayBuffer()),
}));
expose(Object.assign(new Outliner(() => picture), { ready: async () => void (await picture) }));
