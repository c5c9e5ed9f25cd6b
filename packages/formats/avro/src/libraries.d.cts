declare const libraries: Readonly<Record<'avsc', () => unknown>>
export = libraries
