/** SVT-AV1 prints its settings by itself, unless the environment says not to. Only a process's main thread can change that. */
export function quietenAv1(): void {
  process.env.SVT_LOG ??= '0';
}
