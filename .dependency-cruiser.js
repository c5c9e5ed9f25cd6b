// ESLint holds the packages to their layers. This finds circles of files, types included.
export default {
  forbidden: [{ name: 'no-import-circle', severity: 'error', from: {}, to: { circular: true } }],
  options: {
    includeOnly: '^(apps|packages|tools)/.*/src/',
    exclude: '/(dist|node_modules)/',
    tsPreCompilationDeps: true,
  },
}
