import type { Subtitle, TextTrack } from '../../media/node/text-tracks';

export const PLAYER_FOLDER = 'player';
const GENERATOR = '<meta name="generator" content="Relievo">';

interface Page {
  readonly title: string;
  readonly layout?: string;
  /** Names of files beside the page. */
  readonly film: string;
  readonly poster?: string;
  readonly subtitles: readonly (TextTrack & { readonly file: string })[];
}

/** For text and for quoted attributes alike. */
function escaped(text: string): string {
  return text
    .toWellFormed()
    .replace(/\p{Cc}/gu, ' ')
    .replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

function attributes(all: Readonly<Record<string, string | undefined>>): string {
  return Object.entries(all)
    .map(([name, value]) => (value ? ` ${name}="${escaped(value)}"` : ''))
    .join('');
}

export const isPublishedPage = (html: string): boolean => html.includes(GENERATOR);

/** If its script cannot run, the video inside the element shows. */
export function pageOf({ title, layout, film, poster, subtitles }: Page): string {
  const tracks = subtitles.map(
    ({ file, name, language }) =>
      `    <track kind="subtitles"${attributes({ src: file, label: name, srclang: language })}>\n`,
  );
  return `<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  ${GENERATOR}
  <title>${escaped(title)}</title>
  <link rel="icon" href="data:,">
  <style>
    body { margin: 0; background: #000; color: #e6e6e6; font: 14px system-ui, sans-serif; }
    main { display: flex; flex-direction: column; height: 100dvh; }
    h1 { margin: 0; padding: 10px 14px; overflow: hidden; font-size: 16px; font-weight: 500; text-overflow: ellipsis; white-space: nowrap; }
    relievo-player { display: block; flex: 1; aspect-ratio: auto; }
    relievo-player p { margin: 0 14px 10px; }
    video { width: 100%; max-height: 80dvh; }
  </style>
  <script type="module" src="${PLAYER_FOLDER}/relievo-player.js"></script>
</head>
<body>
<main>
  <h1 dir="auto">${escaped(title)}</h1>
  <relievo-player autofocus${attributes({ src: film, label: title, poster, layout })}>
${tracks.join('')}    <p>This plays flat until the 3D player has loaded. That needs JavaScript, and a web server: it cannot run from a disk.</p>
    <video controls playsinline preload="none"${attributes({ src: film, poster })}></video>
  </relievo-player>
</main>
</body>
</html>
`;
}

function timestampOf(seconds: number): string {
  const milliseconds = Math.max(0, Math.round(1000 * seconds));
  const minutesOn = new Date(milliseconds % 3_600_000).toISOString().slice(14, 23);
  return `${String(Math.floor(milliseconds / 3_600_000)).padStart(2, '0')}:${minutesOn}`;
}

/** A blank line would end a cue, and a tag or an arrow would be read as one. */
export function webVttOf(subtitles: readonly Subtitle[]): string {
  const cues = subtitles.map(({ start, end, text }) => {
    const plain = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
    return `\n${timestampOf(start)} --> ${timestampOf(end)}\n${plain.replace(/[\r\n]+/g, '\n')}\n`;
  });
  return `WEBVTT\n${cues.join('')}`;
}
