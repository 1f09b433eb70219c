import { useCallback, useEffect, useState } from 'react';
import { messageOf } from '@/lib/errors';

export interface Loaded<Value> {
  readonly value?: Value;
  readonly error?: string;
  /** Loads again once a change has been made, or shows why it could not be. */
  after(change?: Promise<unknown>): void;
  dismiss(): void;
}

/** Something that the server holds. `load` must stay the same function. */
export function useLoaded<Value>(load: () => Promise<Value>): Loaded<Value> {
  const [value, setValue] = useState<Value>();
  const [error, setError] = useState<string>();
  const after = useCallback(
    (change?: Promise<unknown>) =>
      void Promise.resolve(change)
        .then(load)
        .then(setValue, (failure: unknown) => setError(messageOf(failure))),
    [load],
  );
  useEffect(() => after(), [after]);
  return { value, error, after, dismiss: () => setError(undefined) };
}
