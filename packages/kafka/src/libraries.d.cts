declare const libraries: Readonly<
  Record<
    'requests' | 'apiKeys' | 'connection' | 'encoder' | 'errors' | 'lz4' | 'snappy',
    () => unknown
  > & { native: (name: string) => unknown }
>
export = libraries
