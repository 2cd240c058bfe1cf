import { useEffect, useState } from 'react';
import { ChatPage } from '../../target/ui/caller-utils'; // Written by `pkit build`.

const base = import.meta.env.BASE_URL;

// The development server has a socket of its own at this path, so there the page goes straight to the node.
export const nodeUrl: string = import.meta.env.DEV ? import.meta.env.VITE_NODE_URL ?? 'http://localhost:8080' : location.origin;

/** Resolves once the other node has the message. */
export const send = (target: string, message: string) => ChatPage.post({ target, message });

/** This node's name and its chats, kept up to date over a WebSocket. The name is null while that is not connected. */
export function useChats() {
  const [us, setUs] = useState<string | null>(null);
  const [chats, setChats] = useState(new Map<string, ChatPage.ChatMessage[]>());

  useEffect(() => {
    let socket: WebSocket;
    let retry: number;

    function connect() {
      socket = new WebSocket(nodeUrl.replace(/^http/, 'ws') + base);
      socket.onopen = async () => {
        setChats(new Map(Object.entries(await ChatPage.get_chats())));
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
