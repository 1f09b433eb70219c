/** Whether the focused element has a use of its own for a key. */
export function isKeyTaken({ target, key, defaultPrevented }: KeyboardEvent): boolean {
  const element = target as Element;
  if (
    defaultPrevented ||
    element.closest(
      '[role=dialog], [role=menu], select, input:not([type=range], [type=checkbox], [type=color])',
    )
  )
    return true;
  if (element.matches('input[type=range], [role=separator]') && /^(Arrow|Home|End|Page)/.test(key))
    return true;
  return (
    element.matches('button, a, input[type=checkbox], input[type=color]') && (key === ' ' || key === 'Enter')
  );
}
