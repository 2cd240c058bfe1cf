import { printToTerminal, receive, sendResponse } from "hyperware:process/standard@1.0.0";

// The node calls this once, and the process ends when it returns. The bodies are those of api/*.wit.
export function init() {
  for (;;) {
    const [source, message] = receive();
    if (message.tag !== "request") continue;

    let response;
    try {
      response = answer(JSON.parse(new TextDecoder().decode(message.val.body)));
    } catch (error) {
      printToTerminal(0, `A request from ${source.node} failed: ${error.message}`);
      response = JSON.stringify({ Err: error.message });
    }

    if (message.val.expectsResponse !== undefined) {
      sendResponse({ inherit: false, body: new TextEncoder().encode(response), capabilities: [] });
    }
  }
}

// It gives JSON as text, since JSON.stringify takes no BigInt.
function answer(request) {
  if (request?.Number !== undefined) return `{"Number":${fibonacci(request.Number)}}`;
  if (!Array.isArray(request?.Numbers)) throw new Error('Send {"Number": N} or {"Numbers": [N, TRIALS]}.');

  const [n, trials] = request.Numbers;
  if (!Number.isInteger(trials) || trials < 1 || trials > 100_000) throw new Error("Ask for 1 to 100,000 trials.");
  const start = Date.now();
  let result;
  for (let trial = 0; trial < trials; trial++) result = fibonacci(n);
  printToTerminal(0, `fibonacci(${n}) = ${result}; ${Math.round(((Date.now() - start) * 1e6) / trials)} ns each, over ${trials} trials`);
  return `{"Numbers":[${result},${trials}]}`;
}

function fibonacci(n) {
  if (!Number.isInteger(n) || n < 0 || n > 93) throw new Error("Ask for a number from 0 to 93, as later ones do not fit in 64 bits.");
  let [previous, current] = [1n, 0n];
  for (let i = 0; i < n; i++) [previous, current] = [current, previous + current];
  return current;
}
