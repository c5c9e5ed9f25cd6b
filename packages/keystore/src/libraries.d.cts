declare const libraries: Readonly<Record<'jks' | 'pkcs12Parser', () => unknown>>
export = libraries
