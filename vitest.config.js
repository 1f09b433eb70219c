import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  resolve: { alias: { '@': import.meta.dirname } },
  test: {
    include: ['tests/**/*.test.ts'],
    // Vitest would leave one of two cores idle.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    globalSetup: 'tests/support/announce-skips.ts',
    setupFiles: [
      'tests/support/seed.ts',
      'tests/support/restless-pool.ts',
      'tests/support/quick-equality.ts',
    ],
    // No test may use a model that happens to be installed, or reach the real hub: this endpoint is refused unasked.
    env: {
      RELIEVO_MODELS: join(tmpdir(), `relievo-no-models-${process.pid}`),
      RELIEVO_MODEL_LIST: '',
      HF_ENDPOINT: 'none',
    },
    // Generous, as these only catch hangs: no test judges speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 20_000 } },
  },
});
