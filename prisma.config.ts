import { defineConfig } from 'prisma/config';

// Generating the client needs no schema engine, but Prisma downloads one unless it is pointed at a file.
process.env.PRISMA_SCHEMA_ENGINE_BINARY ??= process.execPath;

export default defineConfig({ schema: 'prisma/schema.prisma' });
