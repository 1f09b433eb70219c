import type { Command } from 'commander';
import type { ModelStore } from '../../pipeline/models/model-store';
import type { ModelStatus } from '../../project/api';
import { formatBytes } from '../../words';
import { jsonOption, withExample } from '../options';
import { printResult, withTerminal } from '../terminal';

interface Flags {
  readonly json?: boolean;
}

async function openStore(): Promise<ModelStore> {
  return new (await import('../../pipeline/models/model-store')).ModelStore();
}

function describe({
  name,
  label,
  licence,
  source,
  bytes,
  isInstalled,
  downloadedBytes,
}: ModelStatus): string {
  const absence = downloadedBytes > 0 ? `${formatBytes(downloadedBytes)} downloaded` : 'not installed';
  return `${name}: ${isInstalled ? 'installed' : absence}\n  ${label}, ${formatBytes(bytes)}, ${licence}, ${source}`;
}

async function list({ json }: Flags): Promise<void> {
  const store = await openStore();
  const models = await store.list();
  printResult(
    json,
    { folder: store.root, models },
    `${models.map(describe).join('\n')}\nThey are kept in ${store.root}.`,
  );
}

function printInstalled({ root }: ModelStore, name: string, { json }: Flags): void {
  printResult(json, { name, folder: root }, `${name} is installed in ${root}, and has passed its check.`);
}

async function get(name: string, flags: Flags): Promise<void> {
  const store = await openStore();
  await withTerminal((context) => store.get(name, context), 'Stopped. The same command goes on from there.');
  printInstalled(store, name, flags);
}

async function add(name: string, files: string[], flags: Flags): Promise<void> {
  const store = await openStore();
  await store.add(name, files);
  printInstalled(store, name, flags);
}

async function remove(name: string, { json }: Flags): Promise<void> {
  const isRemoved = await (await openStore()).remove(name);
  printResult(json, { name, isRemoved }, isRemoved ? `Removed ${name}.` : `${name} was not installed.`);
}

export function addModels(program: Command): void {
  const models = withExample(program.command('models'), 'models get depth-anything-v2-small').description(
    "the learned models on this machine, kept in $RELIEVO_MODELS or the user's cache folder",
  );
  const command = (usage: string, description: string, isDefault = false): Command =>
    models.command(usage, { isDefault }).description(description).addOption(jsonOption());
  command('list', 'say which models there are, and which are installed', true).action(list);
  command('get <name>', 'download one, from $HF_ENDPOINT if that is set').action(get);
  command('add <name> <files...>', 'install one from files that were fetched elsewhere').action(add);
  command('remove <name>', 'delete one').action(remove);
}
