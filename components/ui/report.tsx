import { Download } from 'lucide-react';
import type { ComponentProps, ReactNode } from 'react';
import { buttonStyles } from './button';
import { Alert } from './feedback';
import { fieldStyles } from './fields';
import styles from './report.module.css';
import { TopBar } from './top-bar';
import type { Loaded } from './use-loaded';

// The parts of a page of results.

export const reportStyles = styles;

export function ReportPage({
  title,
  lead,
  links,
  loaded,
  children,
}: {
  title: string;
  lead?: string;
  links?: ReactNode;
  loaded: Loaded<unknown>;
  children: ReactNode;
}): ReactNode {
  return (
    <>
      <TopBar right={links} />
      <main className={styles.page}>
        <div>
          <h1>{title}</h1>
          <p className={styles.muted}>{lead}</p>
        </div>
        {loaded.error && <Alert onClose={loaded.dismiss}>{loaded.error}</Alert>}
        {children}
      </main>
    </>
  );
}

/** The first `textColumns` hold words, and the rest numbers. */
export function Table({
  title,
  headings,
  rows,
  textColumns,
}: {
  title: string;
  headings: readonly string[];
  rows: readonly (readonly ReactNode[])[];
  textColumns: number;
}): ReactNode {
  if (rows.length === 0) return null;
  return (
    <section className={styles.table} aria-label={title} tabIndex={0}>
      <h2>{title}</h2>
      <table>
        <thead>
          <tr>
            {headings.map((heading, at) => (
              <th key={at} data-text={at < textColumns}>
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((cells, row) => (
            <tr key={row}>
              {cells.map((cell, at) => (
                <td key={at} data-text={at < textColumns}>
                  {cell ?? '–'}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

export function Plots({
  plots,
  urlOf,
}: {
  plots: readonly { file: string; title: string }[];
  urlOf: (file: string) => string;
}): ReactNode {
  return (
    <div className={styles.plots}>
      {plots.map(({ file, title }) => (
        <a key={file} href={urlOf(file)} download>
          <img src={urlOf(file)} alt={`Plot: ${title}`} />
        </a>
      ))}
    </div>
  );
}

export function Downloads({
  files,
  urlOf,
}: {
  files: readonly string[];
  urlOf: (file: string) => string;
}): ReactNode {
  return files.map((file) => (
    <a key={file} href={urlOf(file)} className={buttonStyles.button} download>
      <Download size={14} aria-hidden /> {file}
    </a>
  ));
}

/** A field of a form. It holds a number unless told otherwise. */
export function Entry({ label, ...rest }: ComponentProps<'input'> & { label: string }): ReactNode {
  return (
    <label>
      {label}
      <input type="number" className={fieldStyles.select} required {...rest} />
    </label>
  );
}
