import type { ReactNode } from 'react';
import type { Sample } from '@/lib/project/api';
import { formatBytes } from '@/lib/words';
import styles from './export.module.css';

/** Where a sample's bytes went, and what `frameCount` frames like its own would come to. */
export function ByteShares({ sample, frameCount }: { sample: Sample; frameCount: number }): ReactNode {
  const { bytes, from, frames } = sample;
  const shares = Object.entries({
    Picture: bytes.picture,
    Outlines: bytes.outlines,
    'Depth maps': bytes.depth,
    'Depth models': bytes.cues - bytes.outlines - bytes.depth,
    Sound: bytes.sound,
    Container: bytes.container,
  });
  return (
    <table className={styles.shares} aria-label="Where the bytes go">
      <caption>
        Frames {from} to {from + frames - 1}
      </caption>
      <tbody>
        {shares.map(
          ([name, count]) =>
            count > 0 && (
              <tr key={name}>
                <th scope="row">
                  {name}
                  <i style={{ width: `${(100 * count) / bytes.total}%` }} />
                </th>
                <td>{formatBytes(count)}</td>
                <td>{((100 * count) / bytes.total).toFixed(1)}%</td>
              </tr>
            ),
        )}
      </tbody>
      <tfoot>
        <tr>
          <th scope="row">Whole export</th>
          <td colSpan={2}>about {formatBytes(Math.round((bytes.total * frameCount) / frames))}</td>
        </tr>
      </tfoot>
    </table>
  );
}
