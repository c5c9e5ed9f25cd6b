import { join } from 'node:path'
import { findWorkspaces, ROOT } from '../workspaces.js'

/** Vite's aliases from `@rowtail/x` and `@rowtail/x/internal` to their source. */
export function sourceAliases() {
  return findWorkspaces().flatMap(({ name, folder }) => [
    { find: new RegExp(`^${name}$`), replacement: join(ROOT, folder, 'src/index.ts') },
    { find: `${name}/internal`, replacement: join(ROOT, folder, 'src/internal.ts') },
  ])
}
