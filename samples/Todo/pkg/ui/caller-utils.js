// Written by pkit build from the package's contracts. Change those, and not this file.

const errorsOf = problem => problem?.errors && typeof problem.errors === "object" ? problem.errors : {};

export class ApiError extends Error {
  constructor(message, status, details, options) {
    super(message, options);
    Object.assign(this, { name: "ApiError", status, details, errors: status >= 400 ? errorsOf(details) : {} });
  }
}

// JSON.parse and JSON.stringify know only doubles, so other numbers pass through them as strings that begin with a random mark.
const newMark = () => `number-${Math.random().toString(36).slice(2)}:`;

export function parseJson(text) {
  if (!/\d{16}/.test(text)) return JSON.parse(text);
  const mark = newMark();
  const marked = text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g, token =>
    /^-?[1-9]\d{15,}$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${mark}${token}"` : token);
  return JSON.parse(marked, (_, value) => typeof value === "string" && value.startsWith(mark) ? BigInt(value.slice(mark.length)) : value);
}

export function toJson(value) {
  const mark = newMark();
  const text = JSON.stringify(value ?? null, (_, part) => {
    if (typeof part === "bigint") return mark + part;
    if (typeof part === "number" && !Number.isFinite(part)) throw new RangeError(`JSON cannot hold ${part}.`);

    // Such a number may have lost digits already. With an exponent it is still read as a float, and refused as an integer.
    if (Number.isInteger(part) && !Number.isSafeInteger(part)) return mark + part.toExponential();
    if (part instanceof Map) return Object.fromEntries(part);
    return part instanceof Set || ArrayBuffer.isView(part) ? [...part] : part;
  });
  return text.replace(new RegExp(`"${mark}([^"]*)"`, "g"), "$1");
}

// The page's own address shows what comes before a process id: nothing on a node, or the prefix of a program that serves it.
function rootOf({ process, package: id }) {
  const pages = [globalThis.document?.baseURI, globalThis.location?.href].filter(href => href?.startsWith("http"));
  for (const page of pages) {
    const found = /^(.*?)\/([^/:]+):([^/:]+:[^/:]+)(?:\/|$)/.exec(new URL(page).pathname.replace(/%3a/gi, ":"));
    if (found) return `${new URL(page).origin}${found[1]}/${process ?? found[2]}:${id ?? found[3]}`;
  }
  if (pages.length > 0 && process && id) return `${new URL(pages[0]).origin}/${process}:${id}`;
  throw new TypeError('No page shows where the process is. Use withOptions(client, { baseUrl: "http://localhost:8080/PROCESS-ID" }).');
}

function refusal(status, text) {
  let details = text;
  try {
    details = parseJson(text);
  } catch {
    // It is plain text.
  }
  const reason = Object.values(errorsOf(details)).flat().join(" ") || details?.detail || details?.title || text;
  return new ApiError(String(reason || `The node answered ${status}.`), status, details);
}

async function call(home, options, { tag, method, path, arity, gives }, args) {
  const hasBody = method !== "GET" && method !== "HEAD";
  if (!hasBody && arity > 0) throw new TypeError(`${tag} has parameters, which a browser cannot send with ${method}.`);
  const url = String(options.baseUrl ?? rootOf(home)).replace(/\/$/, "") + (options.path?.(path) ?? path);
  const payload = arity === 0 ? null : arity === 1 ? args[0] ?? null : Array.from({ length: arity }, (_, i) => args[i]);
  const content = hasBody && { headers: { "Content-Type": "application/json" }, body: toJson({ [tag]: payload }) };

  let response, text;
  try {
    response = await (options.fetch ?? fetch)(url, { method, signal: options.signal, ...content });
    text = await response.text();
  } catch (cause) {
    throw options.signal?.aborted ? cause : new ApiError("The node did not answer. Check that it is running.", 0, undefined, { cause });
  }
  if (!response.ok) throw refusal(response.status, text);

  // A node answers with its login page, and 200, once the login has ended. So does a server that has only a page at that path.
  if (/^\s*</.test(text)) throw new ApiError("The answer is a web page. Reload to log in again.", 401, text);
  if (gives === "nothing") return undefined;
  let answer;
  try {
    answer = parseJson(text);
  } catch (cause) {
    throw new ApiError(`The answer to ${tag} is not JSON.`, response.status, text, { cause });
  }
  if (gives === "value") return answer;
  if (answer?.Ok !== undefined) return answer.Ok;
  if (answer?.Err === undefined) throw new ApiError(`The answer to ${tag} is neither Ok nor Err.`, response.status, answer);
  throw new ApiError(typeof answer.Err === "string" ? answer.Err : toJson(answer.Err), response.status, answer.Err);
}

const origins = new WeakMap();

// A list in the table is the members of an enum.
function client(home, table, options = {}) {
  const made = Object.fromEntries(Object.entries(table).map(([name, entry]) => [
    name,
    Array.isArray(entry) ? Object.fromEntries(entry.map(member => [member, member])) : (...args) => call(home, options, entry, args),
  ]));
  origins.set(made, { home, table, options });
  return made;
}

export function withOptions(contract, more) {
  const { home, table, options } = origins.get(contract);
  return client(home, table, { ...options, ...more });
}

const _Todo = client({ process: "todo", package: "todo:template.os" }, {
  add: { tag: "Add", method: "POST", path: "/api", arity: 1, gives: "value" },
  complete: { tag: "Complete", method: "POST", path: "/api", arity: 1, gives: "result" },
  reopen: { tag: "Reopen", method: "POST", path: "/api", arity: 1, gives: "result" },
  remove: { tag: "Remove", method: "POST", path: "/api", arity: 1, gives: "value" },
  get_all: { tag: "GetAll", method: "POST", path: "/api", arity: 0, gives: "value" },
});
export { _Todo as Todo };
