// For each field that it adds to a message, protobufjs throws away its index of the fields by number and
// builds it again. A message of 5,000 fields then takes seconds to parse. Its parser cannot be given
// another class, so `add` is replaced while our own parse runs. That is synchronous, so no other user
// of the library sees the change.
import type * as Pb from 'protobufjs'

type IndexedType = Pb.Type & { _fieldsById: Pb.Type['fieldsById'] | null }

/** Runs `parse` with a `Type.add` that adds to the index of fields, and keeps it. */
export function keepingFieldIndex<T>({ Type, Field }: typeof Pb, parse: () => T): T {
  const original = Object.getOwnPropertyDescriptor(Type.prototype, 'add')!
  const add = original.value as (this: Pb.Type, member: Pb.ReflectionObject) => Pb.Type
  Type.prototype.add = function (this: IndexedType, member) {
    const index = this.fieldsById
    add.call(this, member)
    if (member instanceof Field && this.fields[member.name] === member) index[member.id] = member
    this._fieldsById = index
    return this
  }
  try {
    return parse()
  } finally {
    Object.defineProperty(Type.prototype, 'add', original)
  }
}
