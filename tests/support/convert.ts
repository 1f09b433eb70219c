import { runExportJob } from '@/lib/pipeline/export/job';
import { DEFAULT_EXPORT } from '@/lib/settings/export-options';

/** What `relievo convert` does, in this process, which saves starting one. It writes the left eye quickly unless told otherwise. */
export async function convert(path, output, options = {}, recipe = {}) {
  const said = { notices: [], remarks: [] };
  const context = {
    onNotice: (text) => said.notices.push(text),
    onRemark: (text) => said.remarks.push(text),
  };
  const threads = process.env.RELIEVO_THREADS;
  process.env.RELIEVO_THREADS = '1';
  try {
    const result = await runExportJob(
      {
        kind: 'masks',
        path,
        masks: [],
        framesPerSecond: 25,
        keepsBars: false,
        reading: { fields: 'auto' },
        ...recipe,
      },
      output,
      { ...DEFAULT_EXPORT, format: 'left', preset: 'ultrafast', ...options },
      context,
    );
    return { ...result, ...said };
  } finally {
    if (threads === undefined) delete process.env.RELIEVO_THREADS;
    else process.env.RELIEVO_THREADS = threads;
  }
}
