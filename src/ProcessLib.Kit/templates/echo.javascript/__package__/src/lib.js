import { printToTerminal, receive, sendResponse } from "hyperware:process/standard@1.0.0";

// The node calls this once, and the process ends when it returns.
export function init() {
  for (;;) {
    const [, message] = receive();
    if (message.tag !== "request") continue;

    printToTerminal(0, new TextDecoder().decode(message.val.body));
    if (message.val.expectsResponse !== undefined) {
      sendResponse({ inherit: false, body: new TextEncoder().encode('"Ack"'), capabilities: [] });
    }
  }
}
