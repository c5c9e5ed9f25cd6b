import { isUtf8 } from 'node:buffer'
import { Readable } from 'node:stream'
import { openFile } from '@rowtail/files'
import { propertyRuns } from '@rowtail/test-support'
import fc from 'fast-check'
import iconv from 'iconv-lite'
import { expect, test } from 'vitest'

const WORDS = {
  cp1251:
    'Москва заказ оплачен Иван Петрова в и ООО РОМАШКА улица Ленина доставка №5 ёлка Київ я до',
  cp932: '東京 注文 支払い済み 山田太郎 さくら カタカナ ｶﾀｶﾅ ｻﾞｲｺ 配送 株式会社 ①番 大阪府 を 髙橋',
  cp949: '서울 주문 결제완료 김민수 배송 주식회사 부산광역시 감사합니다 이 똠방 사과 고객 상품명',
  gbk: '北京 订单 已支付 张三 配送 有限公司 上海市 谢谢 的 苹果 客户 商品名称，',
  cp1252: 'café crème Zürich São Paulo à niño Œuvre 20€ garçon Ångström it’s Straße',
}

async function read(bytes, encoding) {
  const notices = []
  const tell = ({ message }) => notices.push(message)
  const file = await openFile(Readable.from([bytes]), { name: 'f', format: 'json', encoding, tell })
  const values = []
  for await (const batch of file)
    values.push(...batch.map(({ value }) => Buffer.from(value).toString()))
  return { text: values.join('\n'), notice: notices.join('\n') }
}

const linesOf = (words) => words.map((word) => JSON.stringify({ note: word })).join('\n')

test.each(Object.entries(WORDS))(
  'text in %s is read rightly, or the guess is called weak',
  async (codePage, words) => {
    const samples = fc.array(fc.constantFrom(...words.split(' ')), { minLength: 1, maxLength: 30 })
    await fc.assert(
      fc.asyncProperty(samples, async (sample) => {
        const text = linesOf(sample)
        const bytes = iconv.encode(text, codePage)
        // A few short texts are valid UTF-8 by chance, and nothing shows that they are not.
        fc.pre(!isUtf8(bytes))
        const found = await read(bytes)
        if (found.text !== text) expect(found.notice).toMatch(/weak guess; --encoding/)
      }),
      { seed: 1, numRuns: propertyRuns(500) },
    )
  },
)

test.each(Object.entries(WORDS))(
  'a page of %s is read rightly, and so under its name',
  async (codePage, words) => {
    const text = linesOf(`${words} ${words}`.split(' '))
    const bytes = iconv.encode(text, codePage)
    expect(await read(bytes)).toEqual({ text, notice: expect.not.stringContaining('weak') })
    expect(await read(bytes, codePage)).toEqual({ text, notice: '' })
  },
)

test.each([
  ['gbk', ['北京', '成都', '广东', '大连', '南京', '福建']],
  ['gbk', Array(100).fill(['男', '女']).flat()],
  ['cp1252', Array(40).fill('it’s 0 m³')],
])('text in %s that another code page could hold stays what it is', async (codePage, words) => {
  const text = linesOf(words)
  expect((await read(iconv.encode(text, codePage))).text).toBe(text)
})

test('Korean with some Chinese characters is a weak guess', async () => {
  const text = linesOf(['서울특별시 강남구 테헤란로 김철수 金哲洙'])
  expect((await read(iconv.encode(text, 'cp949'))).notice).toContain('weak guess')
})
