declare const libraries: Readonly<Record<'msgpack', () => unknown>>
export = libraries
