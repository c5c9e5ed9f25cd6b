/**
 * Runs a `require` of a CommonJS library. A bundle that is an ES module has no `require` with which
 * the library could reach Node's own modules, so one is lent to it while it loads.
 */
export function loadLibrary<T>(load: () => T): T {
  const scope = globalThis as { require?: unknown }
  if ('require' in scope) return load()
  scope.require = (name: string) => process.getBuiltinModule(name)
  try {
    return load()
  } finally {
    delete scope.require
  }
}
