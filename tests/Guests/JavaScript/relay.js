// Passes each request on to the process that its metadata names, and answers with what comes back, marked as having been here.
import { getBlob, receive, sendAndAwaitResponse, sendResponse } from 'hyperware:process/standard@1.0.0';

export function init(our) {
    for (;;) {
        const [source, { val: request }] = receive();
        const [processName, packageName, publisherNode] = request.metadata.split(':');
        const target = { node: source.node, process: { processName, packageName, publisherNode } };
        const asked = { inherit: false, expectsResponse: 60n, body: request.body, capabilities: [] };

        let text, blob;
        try {
            const [responder, { val: [response] }] = sendAndAwaitResponse(target, asked, getBlob());
            text = `${responder.process.processName} said ${new TextDecoder().decode(response.body)}`;
            blob = getBlob();
        } catch (error) {
            text = `${error.payload.target.process.processName}: ${error.payload.kind}`;
        }

        const body = new TextEncoder().encode(`${our} → ${text}`);
        sendResponse({ inherit: false, body, metadata: new Date().toISOString(), capabilities: [] }, blob);
    }
}
