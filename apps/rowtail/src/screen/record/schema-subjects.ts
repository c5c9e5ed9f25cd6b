import type { RegisteredSchema } from '@rowtail/core'
import { detailsOf } from '@rowtail/registry/internal'

/** Where schemas are registered. The registry is asked once for each, when its record is first opened. */
export class SchemaSubjects {
  private readonly texts = new WeakMap<RegisteredSchema, string>()
  private readonly onAnswer: () => void

  constructor(onAnswer: () => void) {
    this.onAnswer = onAnswer
  }

  /** The subjects in words, or why they are not known. */
  describe(schema: RegisteredSchema): string {
    if (!this.texts.has(schema)) {
      const { findSubjects } = detailsOf(schema)
      this.texts.set(
        schema,
        findSubjects ? 'asking the registry…' : 'not known without the registry',
      )
      if (findSubjects) void this.ask(schema, findSubjects)
    }
    return this.texts.get(schema)!
  }

  private async ask(
    schema: RegisteredSchema,
    findSubjects: () => Promise<string[]>,
  ): Promise<void> {
    try {
      const subjects = await findSubjects()
      this.texts.set(schema, subjects.join('; ') || 'the registry names none')
    } catch (error) {
      this.texts.set(schema, (error as Error).message)
    }
    this.onAnswer()
  }
}
