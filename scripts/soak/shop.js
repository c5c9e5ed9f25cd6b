// The tables of the MySQL soak: how they are filled, written, selected and folded.

const KEYS = { orders: ['id'], stock: ['place', 'item'] }
export const TABLES = Object.keys(KEYS)

const place = (number) => `'${['Oslo', 'åre', '北京', "l''Aquila"][number % 4]}'`

export async function createShop(sql, rows) {
  await sql(`CREATE DATABASE shop CHARSET utf8mb4;
    CREATE TABLE shop.orders (id INT PRIMARY KEY, total DECIMAL(50,2), note VARCHAR(40));
    CREATE TABLE shop.stock (place VARCHAR(9), item INT, note TEXT, PRIMARY KEY (place, item))`)
  for (let first = 0; first < rows; first += 1000) {
    const some = (count, row) => Array.from({ length: count }, (_, at) => `(${row(first + at)})`)
    await sql(`INSERT INTO shop.orders VALUES ${some(1000, (id) => `${id}, ${id}.5, 'n'`)};
      INSERT INTO shop.stock VALUES ${some(100, (id) => `${place(id)}, ${id}, NULL`)}`)
  }
}

/** One transaction, which may roll back, or else a change of schema. */
export async function writeOnce(session, draw, rows) {
  const id = () => draw(rows + rows / 10)
  const statement = () =>
    [
      () =>
        `REPLACE INTO shop.orders (id, total, note) VALUES (${id()}, ${draw(1e6)}.25, '😀${draw(99)}')`,
      () =>
        `UPDATE shop.orders SET total = total + 1e-2 * ${draw(999)} WHERE id >= ${id()} ORDER BY id LIMIT ${1 + draw(40)}`,
      () => `UPDATE IGNORE shop.orders SET id = ${id()} WHERE id = ${id()}`,
      () => `DELETE FROM shop.orders WHERE id = ${id()}`,
      () =>
        `REPLACE INTO shop.stock (place, item, note) VALUES (${place(draw(4))}, ${id()}, 'r${draw(99)}')`,
      () =>
        `UPDATE IGNORE shop.stock SET place = ${place(draw(4))} WHERE place = ${place(draw(4))} AND item > ${id()} ORDER BY item LIMIT 2`,
      () =>
        `DELETE FROM shop.stock WHERE place = ${place(draw(4))} AND item > ${id()} ORDER BY item LIMIT 1`,
    ][draw(7)]()
  const body = Array.from({ length: 1 + draw(3) }, statement).join(';')
  const [kind, end] = [draw(400), draw(5) === 0 ? 'ROLLBACK' : 'COMMIT']
  const sql =
    kind === 0
      ? `ALTER TABLE shop.stock ${draw(2) ? 'ADD extra INT AFTER place' : 'DROP extra'}`
      : `BEGIN; ${body}; ${end}`
  // A deadlock or a column that is there already is no fault.
  await session
    .query(sql)
    .catch((error) =>
      error.fatal || !error.errno ? Promise.reject(error) : session.query('ROLLBACK'),
    )
}

const keyOf = (row, table) => KEYS[table].map((name) => row[name]).join()
/** Every value as text. The column that comes and goes is always NULL. */
const spelled = (row) =>
  Object.fromEntries(
    Object.entries(row).flatMap(([name, value]) => (value === null ? [] : [[name, String(value)]])),
  )

export async function selectAll(sql, table) {
  return new Map(
    (await sql(`SELECT * FROM shop.${table}`)).map((row) => [keyOf(row, table), spelled(row)]),
  )
}

/** Each key's last record decides. */
export function fold(values, table) {
  const rows = new Map()
  for (const { before, after, data, type } of values.map((value) => JSON.parse(value))) {
    const row = data?.[0] ?? after ?? before
    if (data ? type !== 'DELETE' : after) rows.set(keyOf(row, table), spelled(row))
    else rows.delete(keyOf(row, table))
  }
  return rows
}
