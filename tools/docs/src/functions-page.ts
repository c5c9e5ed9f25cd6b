import { type Declaration, FUNCTION_GROUPS, LEFT_OUT, namesOf } from '@rowtail/sql/internal'

/** Operators are declared as calls too, and docs/sql.md lists them as they are written. */
const OPERATOR =
  /^(?:\W|IS |INTERVAL|(?:AND|OR|NOT|CASE|NEGATE|LIKE|SIMILAR TO|OVERLAPS|ARRAY|MAP)\()/

function line(declaration: Declaration): string {
  const { signature } = declaration
  const [name, ...aliases] = namesOf(declaration).map((text) => text.replace(' TO', ''))
  const also =
    aliases.length > 0 ? `, also ${aliases.map((alias) => `\`${alias}\``).join(', ')}` : ''
  return `- \`${name}${signature.slice(signature.indexOf('('))}\`${also}`
}

/** The text of docs/functions.md. */
export function functionsPage(): string {
  const groups = Object.entries(FUNCTION_GROUPS).map(([title, declarations]) =>
    [
      `## ${title}\n`,
      ...declarations.filter(({ signature }) => !OPERATOR.test(signature)).map(line),
    ].join('\n'),
  )
  const leftOut = [...new Set(LEFT_OUT.values())].map(
    (why) =>
      `- ${[...LEFT_OUT].flatMap(([name, own]) => (own === why ? `\`${name}\`` : [])).join(', ')}. ${why}`,
  )
  return `${[
    '# Functions',
    'This page is made from the declarations in `@rowtail/sql`. Each function does what Flink 2.2 does, but for\n[the listed differences](sql.md#differences-from-flink). `T` is any type, `?` marks an argument that may be left\nout, and `...` one that may repeat. `INT` takes any integer, and `DOUBLE` any number.',
    ...groups,
    [
      '## Left out\n',
      'These are refused by name. In a computed column that is only read, they give NULL with a notice.\n',
      ...leftOut,
    ].join('\n'),
  ].join('\n\n')}\n`
}
