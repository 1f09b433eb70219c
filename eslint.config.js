import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** A folder of lib/ imports only from those before it. docs/architecture.md says what each is for. */
const PORTABLE = [
  'image',
  'contour',
  'segment',
  'depth',
  'stereo',
  'codec',
  'quality',
  'project',
  'demo',
  'learned',
  'settings',
  'authoring',
  'editor',
];
const ROOMS = [...PORTABLE, 'media', 'pipeline', 'server', 'cli', 'workers', 'player'];

const NODE_ONLY = {
  regex: '^(node:|node-av|sharp$|@prisma|libsql)|/media/node/',
  message: 'This code also runs in a browser.',
};
const NO_PIPELINE = { regex: '/(pipeline|cli)/', message: 'This code runs only in Node.' };
const NO_INTERFACE = {
  regex: '^(react|konva)|/(components|app)/',
  message: 'lib/ knows nothing of the interface.',
};
const RAW_FILE_CALLS = {
  name: 'node:fs/promises',
  importNames: ['mkdir', 'rename', 'rm'],
  message: 'These fail on Windows where they need not. Use lib/media/node/file-system.ts.',
};

function importRules(files, room, isPortable) {
  const later = ROOMS.slice(ROOMS.indexOf(room) + 1);
  const order = {
    regex: `^(\\.\\./)+(${later.join('|')})(/|$)`,
    message: `lib/${room} imports only from the folders above it.`,
  };
  const patterns = [
    NO_INTERFACE,
    ...(later.length > 0 ? [order] : []),
    ...(isPortable ? [NODE_ONLY, NO_PIPELINE] : []),
  ];
  return {
    files: [files],
    rules: { 'no-restricted-imports': ['error', { patterns, paths: [RAW_FILE_CALLS] }] },
  };
}

const ENGINE_DEPENDENT =
  'Its result may differ between JavaScript engines, and a codec must give the same bits in all.';
// prettier-ignore
const INEXACT_MATH = ['exp', 'expm1', 'log', 'log1p', 'log2', 'log10', 'pow', 'cbrt', 'hypot', 'random', 'sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'atan2', 'sinh', 'cosh', 'tanh'];

const PACKED_DECLARATION = {
  selector: 'VariableDeclarator[id.type="ArrayPattern"][init.type="ArrayExpression"]',
  message: 'Declare each on a line of its own. The packed form hides types, and allocates.',
};

export default defineConfig(
  globalIgnores(['.next', 'dist', 'public/learned', 'lib/*/generated', 'next-env.d.ts']),
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } }, rules: { eqeqeq: 'error' } },
  typescript.configs.recommended,
  // Released vectors never change, and nor do the programs that describe them.
  { ignores: ['tests/vectors/**'], rules: { 'no-restricted-syntax': ['error', PACKED_DECLARATION] } },
  {
    rules: {
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['{app,components,lib}/**/*.{ts,tsx}'],
    extends: [typescript.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // The interface passes around plain objects of closures, which have no `this` to lose.
      '@typescript-eslint/unbound-method': 'off',
    },
  },
  {
    files: ['{app,components}/**/*.{ts,tsx}'],
    extends: [reactHooks.configs.flat.recommended],
    rules: { 'no-restricted-imports': ['error', { patterns: [NO_PIPELINE] }] },
  },
  ROOMS.map((room) =>
    importRules(`lib/${room}/**`, room, PORTABLE.includes(room) || room === 'workers' || room === 'player'),
  ),
  importRules('lib/media/web/**', 'media', true),
  {
    files: ['lib/codec/**', 'lib/contour/outline.ts'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...INEXACT_MATH.map((property) => ({ object: 'Math', property, message: ENGINE_DEPENDENT })),
      ],
      'no-restricted-syntax': [
        'error',
        PACKED_DECLARATION,
        { selector: '[operator=/^\\*\\*=?$/]', message: ENGINE_DEPENDENT },
      ],
    },
  },
);
