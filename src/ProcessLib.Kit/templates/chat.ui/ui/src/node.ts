import { useEffect, useState } from 'react';

export type Message = { author: string; content: string };

const base = import.meta.env.BASE_URL;

// The development server has a socket of its own at this path, so there the page goes straight to the node.
export const nodeUrl: string = import.meta.env.DEV ? import.meta.env.VITE_NODE_URL ?? 'http://localhost:8080' : location.origin;

/** Resolves once the other node has the message. */
export async function send(target: string, message: string) {
  const response = await fetch(`${base}messages`, { method: 'POST', body: JSON.stringify({ Send: { target, message } }) });
  if (response.status !== 201) throw new Error(response.ok ? 'Log in to your node again.' : await response.text());
}

/** This node's name and its chats, kept up to date over a WebSocket. The name is null while that is not connected. */
export function useChats() {
  const [us, setUs] = useState<string | null>(null);
  const [chats, setChats] = useState(new Map<string, Message[]>());

  useEffect(() => {
    let socket: WebSocket;
    let retry: number;

    function connect() {
      socket = new WebSocket(nodeUrl.replace(/^http/, 'ws') + base);
      socket.onopen = async () => {
        const { History } = await (await fetch(`${base}messages`)).json();
        setChats(new Map(Object.entries(History.messages)));
        setUs(await (await fetch('/our')).text());
      };
      socket.onmessage = ({ data }) => {
        const { chat, ...message } = JSON.parse(data).NewMessage;
        setChats(old => new Map(old).set(chat, [...old.get(chat) ?? [], message]));
      };
      socket.onclose = () => {
        setUs(null);
        retry = setTimeout(connect, 1000);
      };
    }

    connect();
    return () => {
      clearTimeout(retry);
      socket.onclose = null;
      socket.close();
    };
  }, []);

  return { us, chats };
}
