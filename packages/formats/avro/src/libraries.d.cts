declare const libraries: Readonly<Record<'avsc' | 'snappy', () => unknown>>
export = libraries
