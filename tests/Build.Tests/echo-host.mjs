// A host for one transpiled component, on Node.js alone: it hands over the requests in a JSON file, and prints what comes back.
// Usage: node echo-host.mjs <folder from `jco transpile --instantiation sync --name guest`> <requests.json>
import { randomBytes } from 'node:crypto';
import { readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const [folder, requestFile] = process.argv.slice(2);
const { instantiate } = await import(pathToFileURL(join(folder, 'guest.js')));
const requests = JSON.parse(readFileSync(requestFile, 'utf8'));
const address = name => ({ node: 'js.os', process: { processName: name, packageName: 'echo', publisherNode: 'template.os' } });
const bytes = base64 => new Uint8Array(Buffer.from(base64, 'base64'));
const base64 = bytes => Buffer.from(bytes).toString('base64');
const responses = [];
const drained = new Error('There are no more requests.');
let blob;

const standard = {
  our: () => address('echo'),
  receive() {
    const next = requests.shift();
    if (!next) throw drained;
    blob = next.blob === null ? undefined : { mime: next.mime ?? undefined, bytes: bytes(next.blob) };
    const request = { inherit: false, expectsResponse: 5n, body: bytes(next.body), metadata: undefined, capabilities: [] };
    return [address('caller'), { tag: 'request', val: request }];
  },
  getBlob: () => blob,
  sendResponse(response, blob) {
    responses.push({ body: base64(response.body), blob: blob ? base64(blob.bytes) : null, mime: blob?.mime ?? null });
  },
};

class OutputStream {
  blockingWriteAndFlush(contents) { writeSync(2, contents); }
}

const unexpected = name => () => { throw new Error(`Echo should not call ${name}.`); };
const provide = known => new Proxy(known, { get: (target, name) => target[name] ?? unexpected(name) });
const guest = instantiate(name => new WebAssembly.Module(readFileSync(join(folder, name))), {
  'hyperware:process/standard': provide(standard),
  'wasi:cli/stderr': { getStderr: () => new OutputStream() },
  'wasi:clocks/monotonic-clock': provide({ now: () => process.hrtime.bigint() }),
  'wasi:clocks/wall-clock': { now: () => ({ seconds: BigInt(Math.floor(Date.now() / 1000)), nanoseconds: 0 }) },
  'wasi:io/error': { Error: class {} },
  'wasi:io/poll': { Pollable: class {} },
  'wasi:io/streams': { OutputStream },
  'wasi:random/random': { getRandomU64: () => randomBytes(8).readBigUInt64LE() },
});

try {
  guest.init('js.os@echo:echo:template.os');
} catch (error) {
  if (error !== drained) throw error;
}
console.log(JSON.stringify(responses));
