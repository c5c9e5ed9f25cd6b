import { RowtailError } from '@rowtail/core'
import { loadLibrary } from '@rowtail/core/internal'
import type * as Iconv from 'iconv-lite'
import libraries from './libraries.cjs'

/** The part of a `TextDecoder` that is used here. It throws for bytes that are not in its encoding. */
export interface StrictDecoder {
  readonly encoding: string
  decode(bytes?: Uint8Array, options?: { readonly stream: boolean }): string
}

/** Windows' own names for its code pages, where the standard has others. */
const STANDARD_NAMES = new Map([
  ['932', 'shift_jis'],
  ['936', 'gbk'],
  ['949', 'euc-kr'],
  ['950', 'big5'],
])

/** Node's decoder lacks the syllables that Windows adds to EUC-KR, and gives other characters for them. */
function koreanDecoder(): StrictDecoder {
  const decoder = (loadLibrary(libraries.iconv) as typeof Iconv).getDecoder('cp949')
  return {
    encoding: 'euc-kr',
    decode(bytes = new Uint8Array(), options) {
      const text =
        decoder.write(Buffer.from(bytes)) + (options?.stream ? '' : (decoder.end() ?? ''))
      if (text.includes('\ufffd')) throw new TypeError('the bytes are not Korean text')
      return text
    },
  }
}

export function strictDecoder(name: string): StrictDecoder {
  const codePage = /^(?:cp|windows|ms)-?(\d+)$/i.exec(name)?.[1] ?? ''
  let decoder: StrictDecoder
  try {
    decoder = new TextDecoder(STANDARD_NAMES.get(codePage) ?? name, { fatal: true })
  } catch {
    throw new RowtailError('INVALID_OPTION', `unknown encoding '${name}'`, {
      hint: 'Try utf-8, gbk, shift_jis or windows-1252.',
    })
  }
  return decoder.encoding === 'euc-kr' ? koreanDecoder() : decoder
}
