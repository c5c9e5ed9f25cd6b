import { Cursor } from '../binlog/parse-event.js'

const TYPES = [
  'Point',
  'LineString',
  'Polygon',
  'MultiPoint',
  'MultiLineString',
  'MultiPolygon',
  'GeometryCollection',
]

interface Shape {
  readonly type: string
  readonly coordinates?: unknown
  readonly geometries?: readonly Shape[]
}

/** An SRID and well-known binary, as the JSON that Flink CDC writes. */
export function geometryText(bytes: Buffer): string | null {
  if (bytes.length === 0) return null
  const cursor = new Cursor(bytes, 4)

  function shape(): Shape {
    const little = cursor.uint(1) === 1
    const uint = (): number => bytes[little ? 'readUInt32LE' : 'readUInt32BE'](cursor.skip(4))
    const point = (): number[] =>
      [0, 1].map(() => bytes[little ? 'readDoubleLE' : 'readDoubleBE'](cursor.skip(8)))
    const list = <T>(item: () => T): T[] => {
      const length = uint()
      if (length > bytes.length) throw new RangeError('a geometry has more parts than bytes')
      return Array.from({ length }, item)
    }
    const code = uint()
    const type = TYPES[code - 1]
    if (!type) throw new RangeError(`a geometry has the unknown type ${code}`)
    if (code === 7) return { type, geometries: list(shape) }
    const coordinates =
      code === 1
        ? point()
        : code === 2
          ? list(point)
          : code === 3
            ? list(() => list(point))
            : list(() => shape().coordinates)
    return { type, coordinates }
  }

  const { type, ...parts } = shape()
  return JSON.stringify({ ...parts, type, srid: bytes.readUInt32LE(0) })
}
