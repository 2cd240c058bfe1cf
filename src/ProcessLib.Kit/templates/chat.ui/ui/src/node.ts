import { useEffect, useEffectEvent, useState } from 'react';
import { ChatPage } from '../../target/ui/caller-utils'; // Written by `pkit build`.
import { connect } from './page';

type Push = 'Settled' | { NewMessage: { chat: string } };

// The development server has a socket of its own at this path, so there the page goes straight to the node.
export const nodeUrl: string = import.meta.env.DEV ? import.meta.env.VITE_NODE_URL ?? 'http://localhost:8080' : location.origin;

export const send = (target: string, message: string) => ChatPage.post({ target, message });

/** This node's name and its chats, kept up to date over a WebSocket. While that is down, `trouble` says why. */
export function useChats(listeners: { onOpen: () => void; onMessage: (chat: string) => void }) {
  const [us, setUs] = useState('');
  const [trouble, setTrouble] = useState('Connecting…');
  const [chats, setChats] = useState(new Map<string, ChatPage.Line[]>());
  const [onOpen, onMessage] = [useEffectEvent(listeners.onOpen), useEffectEvent(listeners.onMessage)];

  useEffect(() => {
    // One at a time, so that an older answer cannot replace a newer. If one fails, the socket is about to say why.
    let loading = Promise.resolve();
    const load = () => loading = loading.then(async () => setChats(new Map(Object.entries(await ChatPage.get_chats())))).catch(() => {});

    return connect<Push>({
      url: nodeUrl + import.meta.env.BASE_URL,
      onOpen: async () => {
        await load();
        setUs(await fetch('/our').then(response => response.text(), () => ''));
        setTrouble('');
        onOpen();
      },
      onMessage: push => {
        load();
        if (push !== 'Settled') onMessage(push.NewMessage.chat);
      },
      onDown: setTrouble,
    }).close;
  }, []);

  return { us, trouble, chats };
}
