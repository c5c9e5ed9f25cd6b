const LEFT_BY_JSON = /[\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g

/** Escapes what JSON lets through but a terminal would act on. The JSON means the same afterwards. */
export function escapeControls(json: string): string {
  return json.replace(
    LEFT_BY_JSON,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}
