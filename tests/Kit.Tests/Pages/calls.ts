// Compiled with tsc --strict beside a generated client, then run against a node. Each literal below is both checked against the
// declared type and compared with what the process really sends, so the two agree.
import { ApiError, Map as MapClient, Shop, Tally, parseJson, toJson, withOptions, type ClientOptions } from './caller-utils.js';

declare const process: { argv: string[] };
const [baseUrl, cookie] = process.argv.slice(2);
const options: ClientOptions = { baseUrl, fetch: (url, init) => fetch(url, { ...init, headers: { ...init.headers, cookie } }) };
const [shop, tally] = [withOptions(Shop, options), withOptions(Tally, options)];

const show = (value: unknown) => JSON.stringify(value, (_, part) => typeof part === 'bigint' ? `${part}n` : part);
let checks = 0;

function same<T>(actual: T, expected: NoInfer<T>) {
  if (show(actual) !== show(expected)) throw new Error(`Expected ${show(expected)}, but got ${show(actual)}`);
  checks++;
}

const thrown = (call: Promise<unknown>) => call.then(value => Promise.reject(new Error(`It gave ${show(value)}`)), (error: Error) => error);

async function refusal(call: Promise<unknown>) {
  const error = await thrown(call);
  if (error instanceof ApiError) return error;
  throw error;
}

const address = { node: 'fake.dev', process: { process_name: 'shop', package_name: 'demo', publisher_node: 'test.os' } };
const everything: Shop.Everything = {
  big: 18446744073709551615n,
  huge: -170141183460469231731687303715884105728n,
  price: 19.99,
  ratio: 0.5,
  text: 'é "12345678901234567890" \\ $& 12345678901234567890',
  bytes: [0, 255],
  pair: [true, 'x'],
  gaps: [1, null],
  shapes: { red: 'Point', 'dark-blue': { Box: [1, 2] } },
  color: Shop.Color['dark-blue'],
  tree: { leafName: 'a', children: [{ leafName: 'b', children: [] }] },
  page: { items: ['red'] },
  loose: { name: 'n' },
  beside: [{ t: 'Idle' }, { t: 'Say', c: 'hi' }],
  among: [{ type: 'Idle' }, { type: 'At', x: 1 }],
  circle: { Circle: { radius: 1e21 } },
  outcome: { Ok: null },
  address: 'a.os@b:c:d.os',
  wit_address: address,
  package: { package_name: 'c', publisher_node: 'd.os' },
  blob: { mime: null, bytes: [1] },
  capability: { issuer: 'a.os@b:c:d.os', params: '"messaging"' },
  id: '00000000-0000-0000-0000-000000000001',
  day: '2024-05-06',
  any: [9007199254740993n, { a: null }],
  record: {},
  'odd "name"': null,
};
same(await shop.mirror(everything), everything);
const others: Shop.Everything = { ...everything, big: 7, shapes: { red: { Label: 'l' } }, loose: 3, outcome: { Err: 'no' } };
same(await shop.mirror(others), others);
same((await shop.mirror({ ...everything, skipped: 'kept' })).skipped, 'kept');

// Integers are exact on both sides of 2^53, and a number that may have been rounded is not taken for one.
same(await shop.add(9007199254740990, 1), 9007199254740991);
same(await shop.add(9007199254740991, 1), 9007199254740992n);
same(await shop.add(-9007199254740992n, -1), -9007199254740993n);
same((await refusal(shop.add(2 ** 53 + 1, 0))).status, 400);
same(await shop.half(2 ** 60), 2 ** 59);
same((await thrown(shop.half(NaN))).message, 'JSON cannot hold NaN.');
same(parseJson('[0.50000000000000000000,50000000000000000000e-20,"\\\\",10000000000000000]'), [0.5, 0.5, '\\', 10n ** 16n]);
same(toJson({ id: 2n ** 64n }), '{"id":18446744073709551616}');

// Every Ok is unwrapped, and every Err is thrown.
same(await shop.delete(1, null), null as unknown as void);
same([await shop.new('a'), await shop.new(null)], ['a', null]);
const missing = await refusal(shop.delete(2, 'f'));
same([missing.status, missing.details, missing.message], [200, { Missing: { id: 2 } }, '{"Missing":{"id":2}}']);
same((await refusal(shop.new(''))).message, 'No name.');

const invalid = await refusal(shop.order(' ', 10));
same([invalid.status, Object.keys(invalid.errors)], [400, ['item', 'count']]);
same(invalid.message, 'The item field is required. The field count must be between 1 and 9.');
same(await shop.order('tea', 9), undefined);
same(await shop.get_hours(), [9, 17]);

const refused = await refusal(shop.refuse());
same([refused.status, refused.message, refused.errors], [409, 'Sold out.', {}]);
const crashed = await refusal(shop.crash());
same([crashed.status, crashed.message.includes('secret')], [500, false]);

// Without the login, the node answers 200 with a page. A call that gives nothing must not take that for success.
same((await refusal(withOptions(Shop, { baseUrl }).order('tea', 1))).status, 401);
same((await refusal(withOptions(shop, { path: () => '/elsewhere' }).get_hours())).status, 404);
same((await refusal(withOptions(shop, { fetch: () => Promise.reject(new TypeError('cut')) }).get_hours())).status, 0);
same((await thrown(withOptions(shop, { signal: AbortSignal.abort() }).get_hours())).name, 'AbortError');
same((await thrown(Shop.get_hours())).message.includes('baseUrl'), true);

// A page without types may well pass these.
same(await withOptions(MapClient, options).size(new Map([['a', 1]]) as never, new Uint8Array([1, 2]) as never), 3);

// A contract that is written in WIT.
same(await tally.bump('ann', 2), { scores: { ann: 2 }, pairs: [['ann', 1]], type_: Tally.Mood.Calm, owner: address });
same((await refusal(tally.bump('ann', 0))).details, 'VeryCross');
same(await tally.echo('a.os@b:c:d.os', { a: [1] }), ['a.os@b:c:d.os', { a: [1] }]);
same((await thrown(tally.find('ann'))).message, 'Find has parameters, which a browser cannot send with GET.');

export async function mistakes() {
  // @ts-expect-error A method that is not open to HTTP has no function.
  await shop.hidden();
  // @ts-expect-error Nor has a record of another kind.
  await tally.secret();
  // @ts-expect-error A 64-bit integer may be a bigint.
  Math.abs(await shop.add(1, 2));
  // @ts-expect-error A case without members is a string.
  await shop.mirror({ ...everything, shapes: { red: { Point: null } } });
  // @ts-expect-error An enum has only its members.
  await shop.mirror({ ...everything, color: 'Red' });
  // @ts-expect-error A field that is skipped may be missing.
  return everything.skipped satisfies string | null;
}

console.log(`${checks} checks passed`);
