import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'

/** Each published package's name and public entry. */
function packagesIn(root: string): { name: string; entry: string }[] {
  return ['packages', 'packages/formats']
    .filter((parent) => existsSync(join(root, parent)))
    .flatMap((parent) => readdirSync(join(root, parent)).map((name) => join(root, parent, name)))
    .filter((folder) => existsSync(join(folder, 'package.json')))
    .map((folder) => {
      const manifest = readFileSync(join(folder, 'package.json'), 'utf8')
      const { name } = JSON.parse(manifest) as { name: string }
      return { name, entry: join(folder, 'src/index.ts') }
    })
}

const alternativesOf = (type: ts.Type): readonly ts.Type[] => (type.isUnion() ? type.types : [type])

function literalsOf(type: ts.Type): string[] {
  return alternativesOf(type).flatMap((one) =>
    one.isStringLiteral() || one.isNumberLiteral() ? JSON.stringify(one.value) : [],
  )
}

/** What a string, an array or an `Error` has by nature is not ours to keep. Nor is what is private. */
function isOursAndPublic({ declarations = [] }: ts.Symbol): boolean {
  return declarations.some(
    (node) =>
      !node.getSourceFile().fileName.includes('/node_modules/') &&
      !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private),
  )
}

/**
 * A type's literal values, the members of each of its alternatives, and those members' literal values.
 * The compiler works them out, so it does not matter whether a member is inherited or a union has a name.
 */
function contentsOf(checker: ts.TypeChecker, path: string, type: ts.Type): string[] {
  const members = alternativesOf(type)
    .flatMap((one) => checker.getPropertiesOfType(one))
    .filter(isOursAndPublic)
    .filter(({ name }) => !/^(?:__@|#)/.test(name))
  return [
    ...literalsOf(type).map((literal) => `${path} = ${literal}`),
    ...members.flatMap((member) => [
      `${path}.${member.name}`,
      ...literalsOf(checker.getTypeOfSymbol(member)).map(
        (literal) => `${path}.${member.name} = ${literal}`,
      ),
    ]),
  ]
}

function namesOfExport(checker: ts.TypeChecker, exported: ts.Symbol): string[] {
  const isAlias = exported.flags & ts.SymbolFlags.Alias
  const symbol = isAlias ? checker.getAliasedSymbol(exported) : exported
  const isTypeOnly = exported.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration)
  const names: string[] = []
  if (symbol.flags & ts.SymbolFlags.Type) {
    const path = `type ${exported.name}`
    names.push(path, ...contentsOf(checker, path, checker.getDeclaredTypeOfSymbol(symbol)))
  }
  if (symbol.flags & ts.SymbolFlags.Value && !isTypeOnly) {
    const path = `value ${exported.name}`
    names.push(path, ...contentsOf(checker, path, checker.getTypeOfSymbol(symbol)))
  }
  return names
}

/** What each package in a checkout exports, with the members, one name a line. It reads the source. */
export function exportedNames(root: string): string[] {
  const tsconfig = ts.readConfigFile(join(root, 'tsconfig.source.json'), (path) =>
    ts.sys.readFile(path),
  )
  const { options } = ts.parseJsonConfigFileContent(tsconfig.config, ts.sys, root)
  const packages = packagesIn(root)
  const host = ts.createCompilerHost(options)
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseNone
  const entries = packages.map(({ entry }) => entry)
  const program = ts.createProgram(entries, { ...options, types: [] }, host)
  const checker = program.getTypeChecker()
  return packages.flatMap(({ name, entry }) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)!)!)
      .flatMap((exported) => namesOfExport(checker, exported))
      .map((line) => `${name} ${line}`),
  )
}
