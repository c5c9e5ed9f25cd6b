// What expressions are made of. `{kind}` is a hole for one of that kind.

import { list } from '../choices.js'

const quoted = (text: string): string[] =>
  list(text).map((item) => `'${item.replaceAll("'", "''")}'`)

/** Columns and literals, and the arguments that must be written out. */
export const LEAVES: Readonly<Record<string, readonly string[]>> = {
  bool: list('t ¦ t ¦ TRUE ¦ FALSE'),
  small: list('k ¦ k ¦ 0 ¦ 1 ¦ 2 ¦ 3 ¦ -1 ¦ 7'),
  int: list('ti ¦ si ¦ i ¦ k ¦ b ¦ e ¦ 2 ¦ -3 ¦ 10 ¦ 3000000000'),
  dec: list('p ¦ p ¦ q ¦ w ¦ 1.5 ¦ 0.05 ¦ -2.50 ¦ 3.14'),
  real: list('f ¦ d ¦ d ¦ 1.5e0'),
  num: [],
  exact: [],
  str: list("s ¦ s ¦ u ¦ u ¦ 'a' ¦ ',' ¦ '' ¦ 'lo' ¦ 'é' ¦ ' '"),
  datetext: list('ds'),
  doc: list('js'),
  bytes: list("y ¦ y ¦ X'6869'"),
  date: list("dt ¦ dt ¦ DATE '2024-02-29'"),
  time: list("tm ¦ tm ¦ TIME '12:00:00'"),
  stamp: list("ts ¦ ts ¦ t6 ¦ TIMESTAMP '2024-02-29 13:30:45.120'"),
  instant: list('lt'),
  ints: list('ai'),
  strs: list('sa'),
  map: list('m'),
  any: [],
  top: [],
  compare: list('= ¦ <> ¦ < ¦ <= ¦ > ¦ >='),
  op: list('+ ¦ - ¦ * ¦ /'),
  not: ['', 'NOT'],
  places: list('0 ¦ 1 ¦ 2 ¦ 5 ¦ -1 ¦ -2'),
  group: list('0 ¦ 1 ¦ 1 ¦ 2'),
  side: list('BOTH ¦ LEADING ¦ TRAILING'),
  numtype: list('TINYINT ¦ INT ¦ BIGINT ¦ FLOAT ¦ DOUBLE ¦ DECIMAL(10,2) ¦ DECIMAL(30,12)'),
  field: list(
    'YEAR ¦ QUARTER ¦ MONTH ¦ WEEK ¦ DAY ¦ DOY ¦ DOW ¦ ISODOW ¦ ISOYEAR ¦ DECADE ¦ CENTURY ¦ MILLENNIUM ¦ EPOCH ¦ HOUR ¦ MINUTE ¦ SECOND ¦ MILLISECOND',
  ),
  named: list(
    'YEAR ¦ QUARTER ¦ MONTH ¦ WEEK ¦ DAYOFYEAR ¦ DAYOFMONTH ¦ DAYOFWEEK ¦ HOUR ¦ MINUTE ¦ SECOND',
  ),
  unit: list('YEAR ¦ QUARTER ¦ MONTH ¦ WEEK ¦ DAY ¦ HOUR ¦ MINUTE ¦ SECOND ¦ MILLISECOND'),
  dayunit: list('YEAR ¦ QUARTER ¦ MONTH ¦ WEEK ¦ DAY'),
  round: list('FLOOR ¦ CEIL'),
  interval: list(
    "INTERVAL '1' DAY ¦ INTERVAL '25' HOUR ¦ INTERVAL '-1' MONTH ¦ INTERVAL '1-1' YEAR TO MONTH ¦ INTERVAL '0.5' SECOND ¦ INTERVAL '1 02:03' DAY TO MINUTE ¦ INTERVAL '2' WEEK ¦ k * INTERVAL '90' MINUTE",
  ),
  zone: quoted('UTC ¦ Asia/Tokyo ¦ America/New_York ¦ GMT+05:30 ¦ +08:00 ¦ Europe/London'),
  charset: quoted('UTF-8 ¦ US-ASCII ¦ ISO-8859-1 ¦ UTF-16BE ¦ UTF-16LE ¦ UTF-16'),
  part: quoted('HOST ¦ PATH ¦ QUERY ¦ REF ¦ PROTOCOL ¦ FILE ¦ AUTHORITY ¦ USERINFO ¦ host'),
  like: quoted(
    String.raw`% ¦ _ ¦ a% ¦ %o% ¦ %\_c% ¦ a\b% ¦ %!%% ¦ a_é%z ¦ one_two ¦ %a%a% ¦ _%_ ¦ 100!% ¦ %.% ¦ %!_% ¦ a!b`,
  ),
  similar: quoted(
    String.raw`[a-z]+ ¦ [0-9]+(.[0-9]+)? ¦ %(o|a)% ¦ _{2,3} ¦ [[:ALPHA:]]+ ¦ [^a]% ¦ a\b% ¦ one%two ¦ 4*2 ¦ %$ ¦ ( ¦ [[:DIGIT:] ]*`,
  ),
  regex: quoted(String.raw`
    o ¦ (o)(.) ¦ ^\s+|\s+$ ¦ \w+ ¦ (\d+)(\.\d+)? ¦ H(?i)ELLO ¦ (?i)É|abc ¦ (?iu)É ¦ \p{IsHan} ¦ [a-z&&[^l]]+ ¦ (?s)e.t ¦ e.t ¦ x $ ¦ (?m)^(t)
    \p{Punct} ¦ \P{Alpha}+ ¦ [^\x00-\x7F] ¦ [\x{1F600}-\x{1F64F}] ¦ \b(\w) ¦ \Qa+b\E ¦ a*+a ¦ (?>a+)(a)? ¦ (.)\1 ¦ (?<n>a)\k<n> ¦ (?<=a). ¦ (?<![a-z])[a-z]
    a* ¦ , ¦ ( ¦ [ ¦ *a ¦ a{2} ¦ a{,2} ¦ \h ¦ \R ¦ x\Z ¦ (?x) a \, b # c ¦ [\w-.]+ ¦ []a] ¦ [^\W\d] ¦ \_ ¦ \y ¦ (a|b)+ ¦ \p{Lu} ¦ (?i)[a-c]+ ¦ \u00e9 ¦ $ ¦ [a[0-9]] ¦ (?:(a)|,)+`),
  format: quoted(`
    yyyy-MM-dd HH:mm:ss ¦ yyyy-MM-dd ¦ yyyyMMdd ¦ yyyyMMddHHmmss ¦ yy-MM-dd ¦ y-M-d H:m:s ¦ yyyy-MM-dd'T'HH:mm:ss ¦ yyyy-MM-dd'T'HH:mm:ss.SSSX
    yyyy-MM-dd'T'HH:mm:ssXXX ¦ yyyy-MM-dd hh:mm:ss ¦ MM/dd/yyyy hh:mm a ¦ dd MMM yyyy ¦ EEE, dd MMM yyyy HH:mm:ss Z ¦ MMMM d, yyyy ¦ yyyy-DDD ¦ HH:mm:ss
    YYYY-MM-dd ¦ yyyy-MM-dd[ HH:mm[:ss]] ¦ yyyy-MM-dd HH:mm:ss.SSSSSS ¦ yyyy-MM-dd HH ¦ EEEE w W D ¦ K k 'o''clock' G ¦ u Q QQQ e ¦ S SS ¦ yyyy-MM-ddTHH ¦ yyyy`),
  path: quoted(`
    $ ¦ $.a ¦ a ¦ $.b ¦ $.b.c ¦ $.l[1] ¦ $.l[-1] ¦ $.l[9] ¦ $.f ¦ $.g ¦ $.n ¦ $.s ¦ $.zz ¦ $['a b'] ¦ $[1] ¦ $[1][0] ¦ $.l[*] ¦ $.l[*].c ¦ $.b.* ¦ $..c ¦ $.l[0:2] ¦ $.l[0,1]
    $.l.length() ¦ $.a.b ¦ lax $.a ¦ lax $.zz ¦ lax $.b ¦ lax $.n ¦ lax $.l[9] ¦ lax $.a.b ¦ lax $.l[*] ¦ strict $.zz ¦ strict $.l ¦ $.l[?(@.c)] ¦ $. ¦ $[`),
  printf: quoted('%s|%d ¦ %5s|%05d ¦ %-4.2S|%,d ¦ %2$+d %1$s%% ¦ %s %x ¦ %d ¦ %s %s %s ¦ %b %o'),
}

/** The ways to make each kind from others. */
export const FORMS: Readonly<Record<string, readonly string[]>> = {
  num: list('{int} ¦ {dec} ¦ {real}'),
  exact: list('{int} ¦ {dec}'),
  any: list('{bool} ¦ {num} ¦ {str} ¦ {date} ¦ {stamp} ¦ {ints} ¦ {time} ¦ {instant} ¦ {map}'),
  bool: list(`
    ({bool} AND {bool}) ¦ ({bool} OR {bool}) ¦ (NOT {bool}) ¦ ({bool} IS {not} TRUE) ¦ ({bool} IS {not} FALSE) ¦ ({any} IS {not} NULL)
    ({num} {compare} {num}) ¦ ({num} {compare} {num}) ¦ ({str} {compare} {str}) ¦ ({stamp} {compare} {stamp}) ¦ ({date} {compare} {date}) ¦ ({time} {compare} {time})
    ({instant} {compare} {stamp}) ¦ ({stamp} {compare} '2024-02-29 13:30:45.12') ¦ ({date} {compare} '2024-02-29') ¦ ({bytes} {compare} {bytes})
    ({exact} {not} BETWEEN {exact} AND {exact}) ¦ ({small} BETWEEN SYMMETRIC {small} AND {small}) ¦ ({small} {not} IN ({small}, {small})) ¦ ({str} {not} IN ('a', {str}))
    ({exact} IS {not} DISTINCT FROM {exact}) ¦ (({small}, {str}) = (k, u)) ¦ (({small}, {small}) <> (1, k)) ¦ ({ints} = {ints}) ¦ ({map} = {map})
    ({str} {not} LIKE {like}) ¦ ({str} LIKE {like} ESCAPE '!') ¦ ({str} LIKE {str}) ¦ ({str} {not} SIMILAR TO {similar}) ¦ REGEXP({str}, {regex}) ¦ REGEXP(s, {regex})
    STARTSWITH({str}, {str}) ¦ ENDSWITH({str}, {str}) ¦ STARTSWITH({bytes}, {bytes}) ¦ IS_DECIMAL({str}) ¦ IS_DIGIT({str}) ¦ IS_ALPHA({str}) ¦ IS_DECIMAL({num})
    TRY_CAST({str} AS BOOLEAN) ¦ CAST({num} AS BOOLEAN) ¦ ARRAY_CONTAINS({ints}, {small}) ¦ ARRAY_CONTAINS({strs}, {str}) ¦ (({stamp}, {stamp}) OVERLAPS (ts, INTERVAL '40' DAY))
    ({doc} IS {not} JSON) ¦ ({doc} IS JSON OBJECT) ¦ ({doc} IS JSON ARRAY) ¦ ({doc} IS JSON SCALAR) ¦ JSON_EXISTS({doc}, {path}) ¦ JSON_EXISTS({doc}, {path} UNKNOWN ON ERROR)
    JSON_VALUE({doc}, {path} RETURNING BOOLEAN)`),
  small: list(`
    CHAR_LENGTH({str}) ¦ CHARACTER_LENGTH({str}) ¦ POSITION({str} IN {str}) ¦ LOCATE({str}, {str}, {small}) ¦ INSTR({str}, {str}) ¦ INSTR({str}, {str}, {small}, {small}) ¦ ASCII({str})
    CARDINALITY({ints}) ¦ CARDINALITY({map}) ¦ {ints}[{small}] ¦ m[{str}] ¦ r.x ¦ ARRAY_POSITION({ints}, {small}) ¦ ARRAY_MAX({ints}) ¦ ARRAY_MIN({ints}) ¦ ELEMENT({ints})
    REGEXP_COUNT({str}, {regex}) ¦ REGEXP_INSTR({str}, {regex}) ¦ COALESCE({small}, {small}) ¦ NULLIF({small}, {small}) ¦ SIGN({small}) ¦ ({small} - {small})`),
  int: list(`
    {small} ¦ {small} ¦ ({int} {op} {int}) ¦ ({int} {op} {int}) ¦ ({int} % {int}) ¦ MOD({int}, {int}) ¦ (- {int}) ¦ ABS({int}) ¦ FLOOR({int}) ¦ ROUND({int}, {places}) ¦ TRUNCATE({int}, {places})
    CAST({num} AS INT) ¦ CAST({num} AS BIGINT) ¦ TRY_CAST({str} AS INT) ¦ CAST({bool} AS INT) ¦ IF({bool}, {int}, {int}) ¦ IFNULL({int}, {int}) ¦ GREATEST({int}, {int}) ¦ HASH_CODE({str}) ¦ HASH_CODE({int})
    EXTRACT({field} FROM {stamp}) ¦ EXTRACT({field} FROM {date}) ¦ EXTRACT({field} FROM {instant}) ¦ EXTRACT(MICROSECOND FROM {stamp}) ¦ {named}({stamp}) ¦ {named}({instant}) ¦ MINUTE({time}) ¦ DAYOFWEEK({date})
    TIMESTAMPDIFF({unit}, {stamp}, {stamp}) ¦ TIMESTAMPDIFF({unit}, {date}, {date}) ¦ TIMESTAMPDIFF({unit}, {date}, {stamp}) ¦ TIMESTAMPDIFF({unit}, {instant}, {instant})
    UNIX_TIMESTAMP({datetext}) ¦ UNIX_TIMESTAMP({datetext}, {format}) ¦ UNIX_TIMESTAMP(ds, {format}) ¦ JSON_VALUE({doc}, {path} RETURNING INT) ¦ RAND_INTEGER(k, 10)`),
  dec: list(`
    ({dec} {op} {exact}) ¦ ({int} {op} {dec}) ¦ MOD({dec}, {exact}) ¦ (- {dec}) ¦ ABS({dec}) ¦ SIGN({dec}) ¦ {round}({dec}) ¦ CEILING({dec}) ¦ ROUND({dec}) ¦ ROUND({dec}, {places}) ¦ TRUNCATE({dec}, {places})
    CAST({num} AS DECIMAL(20,4)) ¦ TRY_CAST((s || {str}) AS DECIMAL(10,2)) ¦ COALESCE({dec}, {exact}) ¦ IF({bool}, {exact}, {dec}) ¦ LEAST({dec}, {exact}, {exact})
    CASE WHEN {bool} THEN {dec} ELSE {exact} END ¦ CASE {small} WHEN 1, 2 THEN {dec} WHEN 0 THEN {int} END`),
  real: list(`
    ({real} {op} {num}) ¦ ({num} {op} {real}) ¦ (- {real}) ¦ ABS({real}) ¦ SIGN({real}) ¦ {round}({real}) ¦ ROUND({real}, {places}) ¦ TRUNCATE({real}, {places}) ¦ SQRT({num}) ¦ DEGREES({num}) ¦ RADIANS({num})
    CAST({num} AS FLOAT) ¦ CAST({num} AS DOUBLE) ¦ TRY_CAST({str} AS DOUBLE) ¦ COALESCE({real}, {num}) ¦ IFNULL(f, {num}) ¦ CASE WHEN {bool} THEN f ELSE {num} END ¦ GREATEST({real}, {num})
    (PI() * {num}) ¦ (E() + {num}) ¦ RAND(k)  ¦ ARRAY[f, {num}][1]`),
  str: list(`
    ({str} || {str}) ¦ CONCAT({str}, {str}, {str}) ¦ CONCAT_WS({str}, {str}, {str}) ¦ UPPER({str}) ¦ LOWER({str}) ¦ INITCAP({str}) ¦ TRIM({str}) ¦ TRIM({side} {str} FROM {str}) ¦ LTRIM({str}) ¦ RTRIM({str}, {str}) ¦ BTRIM({str}, {str})
    SUBSTRING({str} FROM {small} FOR {small}) ¦ SUBSTR({str}, {small}) ¦ LEFT({str}, {small}) ¦ RIGHT({str}, {small}) ¦ LPAD({str}, {small}, {str}) ¦ RPAD({str}, {small}, {str}) ¦ REPEAT({str}, {small}) ¦ REVERSE({str})
    REPLACE({str}, {str}, {str}) ¦ OVERLAY({str} PLACING {str} FROM {small} FOR {small}) ¦ OVERLAY({str} PLACING {str} FROM {small}) ¦ TRANSLATE({str}, {str}, {str}) ¦ CHR({int}) ¦ ELT({small}, {str}, {str})
    SPLIT_INDEX({str}, {str}, {small}) ¦ SPLIT_INDEX({str}, 44, {small}) ¦ REGEXP_REPLACE({str}, {regex}, {str}) ¦ REGEXP_REPLACE(s, {regex}, '<$0>') ¦ REGEXP_EXTRACT({str}, {regex}) ¦ REGEXP_EXTRACT(s, {regex}, {group}) ¦ REGEXP_SUBSTR({str}, {regex})
    MD5({str}) ¦ SHA1({str}) ¦ SHA224({bytes}) ¦ SHA256({str}) ¦ SHA384({str}) ¦ SHA512({str}) ¦ SHA2({str}, 256) ¦ TO_BASE64({str}) ¦ TO_BASE64({bytes}) ¦ FROM_BASE64(TO_BASE64({str})) ¦ HEX({str}) ¦ HEX({int}) ¦ BIN({int})
    URL_ENCODE({str}) ¦ URL_DECODE({str}) ¦ PARSE_URL(ur, {part}) ¦ PARSE_URL(ur, 'QUERY', 'y') ¦ DECODE({bytes}, {charset}) ¦ PRINTF({printf}, {str}, {int}) ¦ PRINTF('%.2f|%8.0f', {real}, {real})
    CAST({any} AS STRING) ¦ CAST({num} AS STRING) ¦ CAST({str} AS CHAR(3)) ¦ CAST({str} AS VARCHAR(2)) ¦ CAST(r AS STRING) ¦ COALESCE({str}, {str}) ¦ IF({bool}, {str}, {str}) ¦ NULLIF({str}, {str}) ¦ LEAST({str}, {str})
    CASE WHEN {bool} THEN {str} WHEN {bool} THEN 'other' END ¦ ARRAY_JOIN({strs}, {str}) ¦ ARRAY_JOIN({strs}, '-', {str}) ¦ {strs}[{small}] ¦ STR_TO_MAP({str})['k']
    DATE_FORMAT({stamp}, {format}) ¦ DATE_FORMAT({instant}, {format}) ¦ DATE_FORMAT({datetext}, {format}) ¦ FROM_UNIXTIME(e, {format})
    JSON_VALUE({doc}, {path}) ¦ JSON_VALUE(js, {path}) ¦ JSON_VALUE({doc}, {path} DEFAULT 'e' ON EMPTY DEFAULT 'x' ON ERROR) ¦ JSON_VALUE({doc}, {path} ERROR ON EMPTY) ¦ JSON_QUOTE({str}) ¦ JSON_UNQUOTE({str})
    JSON_QUERY({doc}, {path} WITH CONDITIONAL ARRAY WRAPPER) ¦ JSON_QUERY({doc}, {path} WITH UNCONDITIONAL ARRAY WRAPPER) ¦ JSON_QUERY({doc}, {path} EMPTY ARRAY ON EMPTY EMPTY OBJECT ON ERROR)`),
  datetext: list(
    'FROM_UNIXTIME(e) ¦ CAST({stamp} AS STRING) ¦ CONVERT_TZ({datetext}, {zone}, {zone}) ¦ ds ¦ ds ¦ ds ¦ ds',
  ),
  doc: list(`
    js ¦ js ¦ js ¦ js ¦ JSON_QUERY({doc}, {path}) ¦ JSON_OBJECT('b' VALUE {any}, KEY 'a' VALUE {num}) ¦ JSON_OBJECT('a': {doc} ABSENT ON NULL) ¦ JSON_OBJECT('l' VALUE JSON(js))
    JSON_ARRAY({any}, {str}) ¦ JSON_ARRAY({num}, r NULL ON NULL) ¦ JSON_STRING({any})`),
  bytes: list(
    'ENCODE({str}, {charset}) ¦ UNHEX({str}) ¦ CAST({str} AS BYTES) ¦ CAST({bytes} AS BINARY(3))',
  ),
  date: list(`
    ({date} + {interval}) ¦ ({date} - {interval}) ¦ CAST({stamp} AS DATE) ¦ CAST({instant} AS DATE) ¦ TRY_CAST({datetext} AS DATE) ¦ TO_DATE({datetext}) ¦ TO_DATE({datetext}, {format})
    {round}({date} TO {dayunit}) ¦ TIMESTAMPADD({dayunit}, {small}, {date}) ¦ GREATEST({date}, {date})`),
  time: list(
    "({time} + INTERVAL '11' HOUR) ¦ CAST({stamp} AS TIME) ¦ CAST({instant} AS TIME) ¦ TRY_CAST({datetext} AS TIME) ¦ FLOOR({time} TO HOUR)",
  ),
  stamp: list(`
    ({stamp} + {interval}) ¦ ({stamp} - {interval}) ¦ CAST({date} AS TIMESTAMP(3)) ¦ CAST({instant} AS TIMESTAMP(3)) ¦ CAST({stamp} AS TIMESTAMP(1)) ¦ TRY_CAST({datetext} AS TIMESTAMP(3))
    TO_TIMESTAMP({datetext}) ¦ TO_TIMESTAMP({datetext}, {format}) ¦ TO_TIMESTAMP(ds, {format}) ¦ {round}({stamp} TO {unit}) ¦ TIMESTAMPADD({unit}, {small}, {stamp}) ¦ TIMESTAMPADD(HOUR, {small}, {date})
    COALESCE({stamp}, {stamp}) ¦ IF({bool}, {stamp}, {stamp})`),
  instant: list(`
    ({instant} + {interval}) ¦ CAST({stamp} AS TIMESTAMP_LTZ(3)) ¦ CAST({date} AS TIMESTAMP_LTZ(3)) ¦ TRY_CAST({datetext} AS TIMESTAMP_LTZ(3)) ¦ TO_TIMESTAMP_LTZ({num}, 0) ¦ TO_TIMESTAMP_LTZ({num}, 3) ¦ TO_TIMESTAMP_LTZ(b)
    TO_TIMESTAMP_LTZ({datetext}) ¦ TO_TIMESTAMP_LTZ({datetext}, {format}) ¦ TO_TIMESTAMP_LTZ({datetext}, {format}, {zone}) ¦ {round}({instant} TO {unit}) ¦ TIMESTAMPADD({unit}, {small}, {instant})`),
  ints: list(`
    ARRAY[{small}, {small}] ¦ ARRAY_APPEND({ints}, {small}) ¦ ARRAY_PREPEND({ints}, {small}) ¦ ARRAY_REMOVE({ints}, {small}) ¦ ARRAY_DISTINCT({ints}) ¦ ARRAY_REVERSE({ints}) ¦ ARRAY_CONCAT({ints}, {ints})
    ARRAY_UNION({ints}, {ints}) ¦ ARRAY_INTERSECT({ints}, {ints}) ¦ ARRAY_EXCEPT({ints}, {ints}) ¦ ARRAY_SLICE({ints}, {small}, {small}) ¦ ARRAY_SLICE({ints}, {small}) ¦ ARRAY_SORT({ints}) ¦ ARRAY_SORT({ints}, {bool}, {bool}) ¦ MAP_VALUES(m)`),
  strs: list(`
    ARRAY[{str}, {str}] ¦ SPLIT({str}, {str}) ¦ REGEXP_EXTRACT_ALL({str}, {regex}) ¦ REGEXP_EXTRACT_ALL(s, {regex}, {group}) ¦ MAP_KEYS(m) ¦ ARRAY_SORT({strs}, {bool}) ¦ ARRAY_DISTINCT({strs})
    JSON_QUERY({doc}, {path} RETURNING ARRAY<STRING>)`),
  map: list(
    "MAP['a', {small}, 'k', {small}] ¦ MAP_UNION({map}, {map}) ¦ MAP_FROM_ARRAYS(ARRAY['a', 'k'], {ints})",
  ),
  // The last bit of these may differ, and would spread if they were nested. The rest Flink cannot nest.
  top: list(`
    POWER({num}, {num}) ¦ EXP({num}) ¦ LN({num}) ¦ LOG({num}) ¦ LOG({num}, {num}) ¦ LOG2({num}) ¦ LOG10({num}) ¦ SIN({num}) ¦ COS({num}) ¦ TAN({num}) ¦ COT({num}) ¦ ASIN({num}) ¦ ACOS({num}) ¦ ATAN({num})
    ATAN2({real}, {real}) ¦ SINH({num}) ¦ COSH({num}) ¦ TANH({num}) ¦ MAP_ENTRIES(m) ¦ STR_TO_MAP({str}, {regex}, '=') ¦ ROW({num}, {str}) ¦ CAST({str} AS {numtype}) ¦ CAST({num} AS {numtype}) ¦ ROUND({dec}, k)
    CAST({datetext} AS TIMESTAMP(3)) ¦ CAST({datetext} AS DATE) ¦ FROM_BASE64({str}) ¦ HASH_CODE({real}) ¦ CHAR_LENGTH(UUID()) ¦ JSON_VALUE({doc}, {path} RETURNING DOUBLE)`),
}
