import { useState } from 'react';
import { nodeUrl, send, useChats } from './node';
import { place } from './page';

export function App() {
  const [chosen, setChosen] = useState(place.get);
  const [drafts, setDrafts] = useState(new Map<string, string>());
  const [unread, setUnread] = useState<string[]>([]);
  const [problem, setProblem] = useState('');
  const { us, trouble, chats } = useChats({
    onOpen: () => setProblem(''),
    onMessage: chat => chat !== (node ?? chat) && setUnread(old => [...old, chat]),
  });
  const nodes = [...new Set([...chats.keys(), ...chosen ? [chosen] : []])];
  const node: string = chosen ?? nodes[0];
  const draft = drafts.get(node) ?? '';
  const edit = (change: (typed: string) => string) => setDrafts(old => new Map(old).set(node, change(old.get(node) ?? '')));

  function choose(name: string) {
    if (!name) return;
    place.set(name);
    setChosen(name);
    setUnread(old => old.filter(other => other !== name));
    setProblem('');
  }

  async function submit() {
    edit(() => '');
    setProblem('');
    try {
      await send(node, draft);
    } catch (error) {
      edit(typed => typed || draft);
      setProblem((error as Error).message);
    }
  }

  return (
    <main>
      <nav>
        <h1>Chat</h1>
        <p role="status">{trouble || us} {trouble && import.meta.env.DEV && <a href={nodeUrl}>Log in</a>}</p>
        {nodes.map(name => (
          <button key={name} aria-pressed={name === node} className={unread.includes(name) ? 'unread' : ''} onClick={() => choose(name)}>{name}</button>
        ))}
        <form action={form => choose(String(form.get('node')).trim())}>
          <input name="node" aria-label="New chat" placeholder="Add a node" autoComplete="off" autoCapitalize="off" required />
        </form>
      </nav>
      <section>
        <h2>{node ?? 'Add a node to start a chat'}</h2>
        <div role="log">
          <ol>
            {chats.get(node)?.map(({ author, content, pending, refusal }, index) => (
              <li key={index} className={author === us ? 'ours' : ''} title={author}>
                {content}
                {pending != null && <small>Sending…</small>}
                {refusal != null && <small>Not delivered: {refusal}</small>}
              </li>
            ))}
          </ol>
        </div>
        {problem && <p role="alert">{problem}</p>}
        <form onSubmit={event => { event.preventDefault(); submit(); }}>
          <input aria-label="Message" placeholder="Message" value={draft} onChange={({ target: { value } }) => edit(() => value)} disabled={!node} required />
          <button disabled={!node}>Send</button>
        </form>
      </section>
    </main>
  );
}
