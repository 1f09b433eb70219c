// Holds that no modules import each other in a circle, even for types. ESLint holds the order of the folders.
export default {
  forbidden: [{ name: 'no-circles', severity: 'error', from: {}, to: { circular: true } }],
  options: {
    includeOnly: '^(app|components|kernels|lib)/',
    exclude: '/generated/',
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
  },
};
