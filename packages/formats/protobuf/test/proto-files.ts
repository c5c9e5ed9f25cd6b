// Generates a `.proto` file and one that it imports. Few names are used, so that they shadow each other.
import fc from 'fast-check'

const TYPE_NAMES = ['A', 'B', 'C', 'p', 'q']
const PACKAGES = ['', 'p', 'p.q', 'q', 'q.p']
const SYNTAXES = ['proto2', 'proto3', '2023', '2024']
const DEFAULTS = {
  int32: ['-5', '0x1F', '017'],
  sint64: ['-9223372036854775808'],
  uint64: ['18446744073709551615'],
  fixed32: ['7'],
  double: ['1.5', '-inf', 'nan', '1e3', '.25'],
  float: ['2', 'inf'],
  bool: ['true', 'false'],
  string: ['"a\\n\\"b"', `'x' "y"`, '"\\u00e9\\303\\251"', '"// no comment"'],
  bytes: ['"\\000\\xff\\a"', '""'],
}

/** Draws from a list of numbers, so that fast-check can shrink a failure. */
function drawer(numbers) {
  let at = 0
  const below = (count) => numbers[at++ % numbers.length] % count
  return { below, oneOf: (list) => list[below(list.length)] }
}

/** The types of one scope, with those inside them. */
function declareTypes(draw, scope, depth, taken = []) {
  const names = TYPE_NAMES.filter((name) => !taken.includes(name) && draw.below(depth + 2) === 0)
  return names.map((name) => {
    const fullName = scope ? `${scope}.${name}` : name
    const isEnum = draw.below(4) === 0
    return {
      name,
      fullName,
      isEnum,
      inner: isEnum || depth > 1 ? [] : declareTypes(draw, fullName, depth + 1),
    }
  })
}

const withInner = (types) => types.flatMap((type) => [type, ...withInner(type.inner)])

/** A type's name in full or by any ending, which may well stand for another type. */
function spell(draw, { fullName }) {
  const parts = fullName.split('.')
  const from = draw.below(3) === 0 ? draw.below(parts.length) : parts.length
  return from >= parts.length ? `.${fullName}` : parts.slice(from).join('.')
}

function fieldText(draw, { syntax, visible, hasClosedEnums }, number) {
  const isEdition = !syntax.startsWith('proto')
  const name = `${draw.oneOf(['f', 'some_field', 'map', 'option_'])}${number}`
  const scalar = draw.oneOf(Object.keys(DEFAULTS))
  // A proto3 file cannot use a proto2 file's enum.
  const usable = visible.filter(({ isEnum }) => !isEnum || syntax !== 'proto3' || !hasClosedEnums)
  const named = draw.below(2) === 0 ? draw.oneOf(usable) : undefined
  const type = named ? spell(draw, named) : scalar
  const options = draw.below(4) === 0 ? [`json_name = "j ${number}"`] : []
  const end = () => `${name} = ${number}${options.length > 0 ? ` [${options.join(', ')}]` : ''};`
  const single = syntax === 'proto2' ? 'optional ' : ''
  switch (draw.below(8)) {
    case 0:
      return `map<${draw.oneOf(['string', 'int64', 'bool'])}, ${type}> ${end()}`
    case 1:
      if (!named && !/string|bytes/.test(scalar))
        options.push(
          isEdition
            ? `features.repeated_field_encoding = ${draw.oneOf(['PACKED', 'EXPANDED'])}`
            : `packed = ${draw.oneOf(['true', 'false'])}`,
        )
      return `repeated ${type} ${end()}`
    case 2:
      return `oneof choice${number} { /* two */ ${type} ${end()} bool other${number} = ${number + 10}; }`
    case 3:
      if (syntax === 'proto2')
        return `${draw.oneOf(['optional', 'repeated'])} group G${number} = ${number} { required ${type} ${end()} }`
      if (isEdition && named && !named.isEnum) options.push('features.message_encoding = DELIMITED')
      return `${type} ${end()}`
    case 4:
      if (syntax !== 'proto3' && !named) options.push(`default = ${draw.oneOf(DEFAULTS[scalar])}`)
      return `${single}${type} ${end()}`
    case 5:
      if (isEdition && !named)
        options.push(`features.field_presence = ${draw.oneOf(['IMPLICIT', 'LEGACY_REQUIRED'])}`)
      return `${isEdition ? '' : 'optional '}${type} ${end()}`
    default:
      return `${single}${type} ${end()}`
  }
}

function typeText(draw, file, { name, isEnum, inner }) {
  if (isEnum)
    return `enum ${name} { ${name}_ZERO = 0; ${name}_LESS = -1 [deprecated = true]; reserved 5 to 9; }`
  const parts = inner.map((type) => typeText(draw, file, type))
  for (let number = draw.below(4); number > 0; number--) parts.push(fieldText(draw, file, number))
  if (draw.below(4) === 0) {
    // A registry spells a map out like this.
    parts.push(
      'repeated SpeltEntry spelt = 9; message SpeltEntry { option map_entry = true; KEY_AND_VALUE }',
    )
  }
  return `message ${name} { // }\n${parts.join('\n')}\n}`
}

function fileText(draw, file, imports) {
  const { syntax, packageName, types } = file
  const head = syntax.startsWith('proto') ? `syntax = "${syntax}";` : `edition = "${syntax}";`
  const label = syntax === 'proto2' ? 'optional ' : ''
  const body = types.map((type) => typeText(draw, file, type)).join('\n')
  const anyNames = syntax === '2024' ? 'option features.enforce_naming_style = STYLE_LEGACY;' : ''
  return [head, anyNames, packageName && `package ${packageName};`, imports, body]
    .join('\n')
    .replaceAll('KEY_AND_VALUE', `${label}string key = 1; ${label}int32 value = 2;`)
}

/** `protoc` refuses `map_entry` in a file, so it is given the map that the option stands for. */
export function forProtoc(text) {
  return text.replace(
    /repeated SpeltEntry spelt = 9; message SpeltEntry \{[^}]*\}/g,
    'map<string, int32> spelt = 9;',
  )
}

export const protoFiles = fc
  .array(fc.nat(5039), { minLength: 300, maxLength: 300 })
  .map((numbers) => {
    const draw = drawer(numbers)
    const packages = [draw.oneOf(PACKAGES), draw.oneOf(PACKAGES)]
    const declare = (packageName, taken) => ({
      packageName,
      syntax: draw.oneOf(SYNTAXES),
      types: declareTypes(draw, packageName, 0, [
        ...taken,
        ...packages.flatMap((name) => name.split('.')),
      ]),
    })
    const lib = declare(packages[0], [])
    const main = declare(
      packages[1],
      packages[0] === packages[1] ? lib.types.map(({ name }) => name) : [],
    )
    const libTypes = withInner(lib.types)
    return {
      'lib.proto': fileText(draw, { ...lib, visible: libTypes }, ''),
      'main.proto': fileText(
        draw,
        {
          ...main,
          hasClosedEnums: lib.syntax === 'proto2',
          visible: [...libTypes, ...withInner(main.types)],
        },
        'import "lib.proto";',
      ),
    }
  })
