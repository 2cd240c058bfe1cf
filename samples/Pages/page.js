// What most pages of a node need: a socket that comes back, errors in words, and drawing that keeps the focus.

export const loggedOut = 'Your login has ended. Reload to log in again.';

// A node answers with its login page, and 200, once the login has ended.
const isLoginPage = response => response.ok && !!response.headers.get('Content-Type')?.startsWith('text/html');

export function connect({ url = document.baseURI, onOpen, onMessage, onDown }) {
  let socket, retry, isClosed;

  function open() {
    socket = new WebSocket(url.split('#')[0].replace(/^http/, 'ws'));
    socket.onopen = () => onOpen?.();
    socket.onmessage = ({ data }) => onMessage(JSON.parse(data));
    socket.onclose = async () => {
      // A socket does not say why it was refused, so ask for this script, which is behind the same login.
      const check = fetch(import.meta.url, { cache: 'no-store', signal: AbortSignal.timeout(2000) });
      const reason = await check.then(isLoginPage, () => false) ? loggedOut : 'Reconnecting…';
      if (isClosed) return;
      onDown(reason);
      retry = setTimeout(open, 1000);
    };
  }

  open();
  return {
    send(message) {
      if (socket.readyState !== WebSocket.OPEN) throw new Error('Your node is not connected. Try again in a moment.');
      socket.send(JSON.stringify(message));
    },
    close() {
      isClosed = true;
      clearTimeout(retry);
      socket.close();
    },
  };
}

export async function request(url, options) {
  const response = await fetch(url, options).catch(() => {
    throw new Error('The node did not answer. Check that it is running.');
  });
  if (isLoginPage(response)) throw new Error(loggedOut);
  if (!response.ok) throw new Error(await response.text() || `The node answered ${response.status}.`);
  return response.json();
}

export const place = {
  get: () => new URLSearchParams(location.hash.slice(1)).get('open') ?? undefined,
  set: open => history.replaceState(null, '', `${location.href.split('#')[0]}#${new URLSearchParams({ open })}`),
};

export const $ = selector => document.querySelector(selector);

export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function redraw(parent, children) {
  const focused = document.activeElement?.id;
  parent.replaceChildren(...children);
  if (focused) document.getElementById(focused)?.focus();
}

export function showProblem(text = '') {
  $('#problem').textContent = text;
}

export async function attempt(call) {
  try {
    const result = await call;
    showProblem();
    return result;
  } catch (error) {
    showProblem(error.message);
  }
}
