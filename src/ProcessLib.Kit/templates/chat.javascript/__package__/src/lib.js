import { getState, our, printToTerminal, receive, sendRequest, sendResponse, setState } from "hyperware:process/standard@1.0.0";

// The bodies are those of the C# and Rust templates, so the three can chat:
//   {"Send": {"target": "fake2.dev", "message": "Hello"}} is answered with "Send"
//   {"History": "fake2.dev"} is answered with {"History": [{"author": "fake.dev", "content": "Hello"}]}
const toJson = (value) => new TextEncoder().encode(JSON.stringify(value));
const fromJson = (bytes) => JSON.parse(new TextDecoder().decode(bytes));

// The node calls this once, and the process ends when it returns.
export function init() {
  // Each other node's name, with the lines of its chat.
  const saved = getState();
  const chats = new Map(saved ? fromJson(saved) : []);
  for (;;) {
    const [source, message] = next();
    if (message.tag === "response") {
      const answer = new TextDecoder().decode(message.val[0].body);
      if (answer !== '"Send"') printToTerminal(0, `${source.node} did not take a message: ${answer}`);
      continue;
    }

    let response;
    try {
      response = handle(chats, source.node, fromJson(message.val.body));
    } catch (error) {
      response = { Refused: error.message };
    }

    if (message.val.expectsResponse !== undefined) sendResponse({ inherit: false, body: toJson(response), capabilities: [] });
  }
}

function next() {
  for (;;) {
    try {
      return receive();
    } catch (error) {
      // It throws for a request of ours that got no response.
      if (!error.payload) throw error;
      const [{ target, kind }] = error.payload;
      printToTerminal(0, `A message may not have reached ${target.node}: ${kind}`);
    }
  }
}

function handle(chats, caller, request) {
  const us = our();
  if (typeof request?.History === "string") {
    // Another node can read only its own.
    return { History: ((caller === us.node || caller === request.History) && chats.get(request.History)) || [] };
  }

  const { target, message } = request?.Send ?? {};
  if (typeof target !== "string" || !/^[a-z0-9.-]+$/.test(target) || typeof message !== "string" || message.length > 10_000) {
    throw new Error("Send takes the name of a node as its target, and a message of up to 10,000 characters.");
  }

  if (target === us.node || (caller === us.node && target === "our")) {
    add(chats, caller, { author: caller, content: message });
    printToTerminal(0, `${caller}: ${message.replace(/[\r\n]+/g, " ")}`);
  } else if (caller === us.node) {
    add(chats, target, { author: us.node, content: message });
    const sent = { inherit: false, expectsResponse: 30n, body: toJson({ Send: { target, message } }), capabilities: [] };
    sendRequest({ node: target, process: us.process }, sent);
  } else {
    // Otherwise any node could write in our name.
    throw new Error(`${caller} may not have ${us.node} write to ${target}. Only ${us.node} itself can ask for that.`);
  }

  return "Send";
}

function add(chats, node, line) {
  chats.set(node, [...(chats.get(node) ?? []), line]);
  setState(toJson([...chats]));
}
