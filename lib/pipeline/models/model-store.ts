import { randomBytes } from 'node:crypto';
import { copyFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import envPaths from 'env-paths';
import { InputError } from '../../errors';
import type { PinnedFile, PublishedModel, Purpose } from '../../learned/catalogue';
import { checkOnDemo, describeFailure } from '../../learned/depth/self-check';
import { presetNamed } from '../../learned/depth/settings';
import { LEAST_DEMO_IOU, maskCheckOnDemo } from '../../learned/masks/self-check';
import { makeFolder, move, remove, syncTree } from '../../media/node/file-system';
import { roomIn, statInput } from '../../media/node/folders';
import type { ModelStatus } from '../../project/api';
import { formatBytes } from '../../words';
import type { JobContext } from '../job-context';
import { download, sha256Of, sizeOf } from './download';
import { openMaskNetwork } from './mask-files';
import { knownModels } from './model-list';
import { openModelFile } from './onnx';

const DEFAULT_ENDPOINT = 'https://huggingface.co';
/** No model's name starts with a dot. */
const DOWNLOADS_FOLDER = '.downloads';

const bytesOf = ({ files }: PublishedModel): number => files.reduce((sum, { bytes }) => sum + bytes, 0);

function pageOf({ repository }: PublishedModel): string {
  return `${(process.env.HF_ENDPOINT || DEFAULT_ENDPOINT).replace(/\/+$/, '')}/${repository}`;
}

function addressOf(model: PublishedModel, { path }: PinnedFile): URL {
  const address = `${pageOf(model)}/resolve/${model.revision}/${path}`;
  if (/^https?:\/\//i.test(address) && URL.canParse(address)) return new URL(address);
  throw new InputError(
    `HF_ENDPOINT is "${process.env.HF_ENDPOINT}". Set it to an http or https address, or unset it.`,
  );
}

async function checkMaskModel({ label }: PublishedModel, folder: string): Promise<void> {
  const network = await openMaskNetwork(folder);
  const overlap = await maskCheckOnDemo(network).finally(() => network.release());
  if (overlap >= LEAST_DEMO_IOU) return;
  throw new InputError(
    `${label} fails the check on the demo shot: its mask has an IoU of ${overlap.toFixed(2)} with the true one. It was not installed.`,
  );
}

async function checkDepthModel(model: PublishedModel, path: string): Promise<void> {
  const { settings } = presetNamed(model.preset);
  const opened = await openModelFile(path);
  const check = await checkOnDemo(opened, settings).finally(() => opened.session.release());
  if (check.output === settings.output) return;
  const fault = check.output
    ? `${model.label} gives ${check.output} on the demo shot, where it should give ${settings.output}.`
    : describeFailure(model.label, check);
  throw new InputError(`${fault} It was not installed.`);
}

/** The models on this machine. Each has a folder, which appears only once its files are whole, right and tried. */
export class ModelStore {
  readonly root: string;

  constructor(
    root = process.env.RELIEVO_MODELS || join(envPaths('relievo', { suffix: '' }).cache, 'models'),
  ) {
    this.root = resolve(root);
  }

  async list(): Promise<ModelStatus[]> {
    return Promise.all(
      (await knownModels()).map(async (model) => ({
        name: model.name,
        purpose: model.purpose,
        label: model.label,
        licence: model.licence,
        source: pageOf(model),
        bytes: bytesOf(model),
        isInstalled: await this.has(model),
        downloadedBytes: await this.downloadedOf(model),
      })),
    );
  }

  async named(name: string, purpose?: Purpose): Promise<PublishedModel> {
    const models = (await knownModels()).filter((model) => model.purpose === (purpose ?? model.purpose));
    const model = models.find((each) => each.name === name);
    if (model) return model;
    throw new InputError(
      `There is no model "${name}"${purpose ? ` for ${purpose}` : ''}. Choose from ${models.map((each) => each.name).join(', ')}.`,
    );
  }

  /** The one to use when none is named. */
  async firstInstalled(purpose: Purpose): Promise<PublishedModel | undefined> {
    for (const model of await knownModels())
      if (model.purpose === purpose && (await this.has(model))) return model;
    return undefined;
  }

  /** Of an installed model's graph. */
  async pathOf(model: PublishedModel): Promise<string> {
    if (await this.has(model)) return this.installedPath(model, model.files[0]);
    throw new InputError(
      `${model.label} is not installed. Get it with \`relievo models get ${model.name}\`.`,
    );
  }

  async folderOf(model: PublishedModel): Promise<string> {
    return dirname(await this.pathOf(model));
  }

  /** Downloads it, unless it is here already. Its progress is in bytes. */
  async get(name: string, { signal, onProgress }: JobContext = {}): Promise<void> {
    const model = await this.named(name);
    if (await this.isIntact(model)) return;
    const urls = model.files.map((file) => addressOf(model, file));
    await makeFolder(join(this.root, DOWNLOADS_FOLDER));
    // The download stays until its copy is in place.
    await this.checkRoom(model, 2 * bytesOf(model) - (await this.downloadedOf(model)));
    let before = 0;
    for (const [at, file] of model.files.entries()) {
      const onBytes = (held: number): void => onProgress?.(before + held, bytesOf(model), 'bytes');
      await download({ url: urls[at], file, path: this.downloadPath(file), signal, onBytes });
      before += file.bytes;
    }
    const paths = model.files.map((file) => this.downloadPath(file));
    await this.install(model, paths).finally(() => Promise.all(paths.map(remove)));
  }

  /** Takes files that were fetched elsewhere. They are known by their checksums, whatever they are called. */
  async add(name: string, paths: readonly string[]): Promise<void> {
    const model = await this.named(name);
    const given = new Map<string, string>();
    for (const path of paths) {
      const sha256 = (await statInput(path)).isFile() ? await sha256Of(path) : '';
      if (!model.files.some((file) => file.sha256 === sha256))
        throw new InputError(
          `${basename(path)} is not a file of ${model.label}: its SHA-256 differs. Fetch ${addressOf(model, model.files.find((file) => basename(file.path) === basename(path)) ?? model.files[0]).href} again, or run it as a model of your own.`,
        );
      given.set(sha256, path);
    }
    const ordered = model.files.map((file) => {
      const path = given.get(file.sha256);
      if (!path)
        throw new InputError(`${model.label} also needs ${addressOf(model, file).href}. Give all its files.`);
      return path;
    });
    await makeFolder(this.root);
    await this.checkRoom(model, bytesOf(model));
    await this.install(model, ordered);
  }

  /** With any download that was begun. Returns whether there was anything. */
  async remove(name: string): Promise<boolean> {
    const model = await this.named(name);
    const wasThere = (await this.has(model)) || (await this.downloadedOf(model)) > 0;
    for (const path of [join(this.root, name), ...model.files.map((file) => this.downloadPath(file))])
      await remove(path);
    return wasThere;
  }

  private installedPath({ name }: PublishedModel, { path }: PinnedFile): string {
    return join(this.root, name, basename(path));
  }

  private downloadPath({ sha256 }: PinnedFile): string {
    return join(this.root, DOWNLOADS_FOLDER, sha256);
  }

  private async has(model: PublishedModel): Promise<boolean> {
    for (const file of model.files)
      if ((await sizeOf(this.installedPath(model, file))) !== file.bytes) return false;
    return true;
  }

  private async isIntact(model: PublishedModel): Promise<boolean> {
    if (!(await this.has(model))) return false;
    for (const file of model.files)
      if ((await sha256Of(this.installedPath(model, file))) !== file.sha256) return false;
    return true;
  }

  private async downloadedOf({ files }: PublishedModel): Promise<number> {
    const sizes = await Promise.all(files.map((file) => sizeOf(this.downloadPath(file))));
    return sizes.reduce((sum, size) => sum + size, 0);
  }

  private async checkRoom({ label }: PublishedModel, bytes: number): Promise<void> {
    const room = await roomIn(this.root);
    if (room >= bytes) return;
    throw new InputError(
      `Installing ${label} needs ${formatBytes(bytes)}, but the disk of ${this.root} has ${formatBytes(room)} free. Make some room, or set RELIEVO_MODELS to another folder.`,
    );
  }

  /** `paths` are in the order of the model's files. */
  private async install(model: PublishedModel, paths: readonly string[]): Promise<void> {
    const scratch = join(this.root, `.installing-${randomBytes(6).toString('hex')}`);
    const copies = model.files.map(({ path }) => join(scratch, basename(path)));
    try {
      await makeFolder(scratch);
      for (const [at, path] of paths.entries()) await copyFile(path, copies[at]);
      await (model.purpose === 'masks' ? checkMaskModel(model, scratch) : checkDepthModel(model, copies[0]));
      await syncTree(scratch);
      await remove(join(this.root, model.name));
      await move(scratch, join(this.root, model.name));
    } catch (error) {
      // Another process may have installed it meanwhile, and taken the download away.
      if (!(await this.isIntact(model))) throw error;
    } finally {
      await remove(scratch);
    }
  }
}
