import type {
  Declarations,
  EnumDescriptor,
  FieldDescriptor,
  FileDescriptor,
  MessageDescriptor,
} from './descriptor.js'

/** A message or an enum, under its full name. */
export type TypeSymbol = { readonly name: string; readonly file: FileDescriptor } & (
  | { readonly kind: 'message'; readonly descriptor: MessageDescriptor }
  | { readonly kind: 'enum'; readonly descriptor: EnumDescriptor }
)

/** A field, with the file and the package or message in which it is declared. */
export interface ScopedField {
  readonly descriptor: FieldDescriptor
  readonly scope: string
  readonly file: FileDescriptor
}

export const qualify = (scope: string, name: string): string => (scope ? `${scope}.${name}` : name)

/** A scope and each one around it, down to the root, whose name is empty. */
function outward(scope: string): string[] {
  const scopes = [scope]
  for (let end = scope.length; end > 0;) {
    end = Math.max(0, scope.lastIndexOf('.', end - 1))
    scopes.push(scope.slice(0, end))
  }
  return scopes
}

/** The names that a set of files declares. Where two files declare one name, the first counts. */
export class Symbols {
  readonly types: Map<string, TypeSymbol> = new Map()
  readonly extensions: ScopedField[] = []
  /** The files that are in each package, or in one below it. */
  private readonly packages = new Map<string, FileDescriptor[]>()
  private readonly filesByName = new Map<string | undefined, FileDescriptor>()
  private readonly imported = new Map<FileDescriptor, Set<FileDescriptor>>()

  constructor(files: readonly FileDescriptor[]) {
    for (const file of files) {
      this.filesByName.set(file.name, file)
      for (const name of outward(file.packageName)) {
        if (!this.packages.has(name)) this.packages.set(name, [])
        this.packages.get(name)!.push(file)
      }
      this.declare(file, file.packageName, file)
    }
  }

  private declare(
    { messages, enums, extensions }: Declarations,
    scope: string,
    file: FileDescriptor,
  ): void {
    for (const descriptor of messages) {
      const name = qualify(scope, descriptor.name)
      if (this.types.has(name)) continue
      this.types.set(name, { kind: 'message', name, file, descriptor })
      this.declare(descriptor, name, file)
    }
    for (const descriptor of enums) {
      const name = qualify(scope, descriptor.name)
      if (!this.types.has(name)) this.types.set(name, { kind: 'enum', name, file, descriptor })
    }
    for (const descriptor of extensions) this.extensions.push({ descriptor, scope, file })
  }

  /**
   * The type that a name stands for where it is used. It is sought as `protoc` does, among the files that this
   * one imports. A name that `protoc` would refuse is then sought in all files, and at last by its ending.
   */
  resolve(name: string, { scope, file }: Omit<ScopedField, 'descriptor'>): TypeSymbol | undefined {
    if (name.startsWith('.')) return this.types.get(name.slice(1))
    const imported = this.importedBy(file)
    return (
      this.resolveIn(name, scope, (other) => other.name === undefined || imported.has(other)) ??
      this.resolveIn(name, scope, () => true) ??
      this.onlyEndingIn(name)
    )
  }

  /** The first part of the name is sought from the innermost scope outward. The rest must then lie within what was found. */
  private resolveIn(
    name: string,
    scope: string,
    isVisible: (file: FileDescriptor) => boolean,
  ): TypeSymbol | undefined {
    const [first] = name.split('.', 1) as [string]
    for (const outer of outward(scope)) {
      const start = qualify(outer, first)
      const type = this.types.get(start)
      const isPackage = first !== name && this.packages.get(start)?.some(isVisible)
      if (!isPackage && !(type && isVisible(type.file))) continue
      const found = this.types.get(qualify(outer, name))
      return found && isVisible(found.file) ? found : undefined
    }
    return undefined
  }

  private onlyEndingIn(name: string): TypeSymbol | undefined {
    const found = [...this.types.values()].filter((type) => `.${type.name}`.endsWith(`.${name}`))
    return found.length === 1 ? found[0] : undefined
  }

  /** The file itself, its imports, and whatever those import as `public`. */
  private importedBy(file: FileDescriptor): ReadonlySet<FileDescriptor> {
    if (!this.imported.has(file)) {
      const files = new Set([file])
      for (const importer of files) {
        for (const { name, isPublic } of importer.imports) {
          const other = this.filesByName.get(name)
          if (other && (importer === file || isPublic)) files.add(other)
        }
      }
      this.imported.set(file, files)
    }
    return this.imported.get(file)!
  }
}
