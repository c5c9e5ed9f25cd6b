declare const libraries: Readonly<Record<'iconv', () => unknown>>
export = libraries
