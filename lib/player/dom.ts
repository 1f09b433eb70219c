type Properties<Tag extends keyof HTMLElementTagNameMap> = Partial<
  Omit<HTMLElementTagNameMap[Tag], 'style' | 'part'>
>;

/** Strings among the children become text, never markup. */
export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties<Tag> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const SPEAKER = 'M4 9h4l5-4v14l-5-4H4z';
/** As strokes on a square of 24. */
const ICONS = {
  play: 'M7 4v16l13-8z',
  pause: 'M8 5v14M16 5v14',
  sound: `${SPEAKER}M17 8.5a5 5 0 0 1 0 7`,
  muted: `${SPEAKER}M17 9.5l5 5m0-5l-5 5`,
  reset: 'M5 4v5h5M5.5 9A7.5 7.5 0 1 1 5 14',
  fullScreen: 'M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5',
};

/** Gives a button its name and its picture. */
export function dress(button: HTMLButtonElement, label: string, icon: keyof typeof ICONS): HTMLButtonElement {
  if (button.ariaLabel === label && button.dataset.icon === icon) return button;
  const svg = document.createElementNS('http://www.w3.org/2000/svg', 'svg');
  svg.setAttribute('viewBox', '0 0 24 24');
  svg.ariaHidden = 'true';
  svg.appendChild(document.createElementNS(svg.namespaceURI, 'path')).setAttribute('d', ICONS[icon]);
  button.replaceChildren(svg);
  button.ariaLabel = button.title = label;
  button.dataset.icon = icon;
  return button;
}
