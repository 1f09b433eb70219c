import { Download, Globe, Play, Trash2 } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { describeSettings } from '@/lib/settings/export-dialog';
import { DEFAULT_EXPORT } from '@/lib/settings/export-options';
import { CUE_FORMAT } from '@/lib/settings/export-schema';
import type { ExportSummary } from '@/lib/project/api';
import { formatBytes } from '@/lib/words';
import { urls } from '../../api';
import { formatDate } from '../../format';
import { buttonStyles, IconButton, Tip } from '../../ui/button';

export function FinishedExport({
  file,
  frameCount,
  onRemove,
}: {
  file: ExportSummary;
  frameCount: number;
  onRemove: () => void;
}): ReactNode {
  const { id, fileName, format, bytes, cueBytes, createdAt, options } = file;
  const extension = fileName.slice(fileName.lastIndexOf('.'));
  const cues = cueBytes > 0 ? `, of which ${formatBytes(cueBytes)} are cues` : '';
  return (
    <li>
      <div>
        <strong>{fileName}</strong>
        {options && (
          <small>
            {describeSettings({ ...DEFAULT_EXPORT, ...options, extension }, frameCount).join(' · ')}
          </small>
        )}
        <small>
          {formatBytes(bytes) + cues} · {formatDate(createdAt)}
        </small>
      </div>
      {format === CUE_FORMAT && (
        <Link href={urls.player(id, fileName)} className={buttonStyles.button}>
          <Play size={14} aria-hidden /> Play in 3D
        </Link>
      )}
      {format === CUE_FORMAT && (
        <Tip text="A folder that plays it in 3D from any web host, as a zip">
          <a href={urls.exportSite(id)} download className={buttonStyles.button}>
            <Globe size={14} aria-hidden /> Publish
          </a>
        </Tip>
      )}
      <a href={urls.exportFile(id)} download={fileName} className={buttonStyles.button}>
        <Download size={14} aria-hidden /> Download
      </a>
      <IconButton icon={Trash2} label={`Delete ${fileName}`} onClick={onRemove} />
    </li>
  );
}
