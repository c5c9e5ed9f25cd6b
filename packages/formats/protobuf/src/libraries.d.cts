declare const libraries: Readonly<Record<'protobufjs' | 'descriptors', () => unknown>>
export = libraries
