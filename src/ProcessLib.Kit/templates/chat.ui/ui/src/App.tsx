import { useState } from 'react';
import { nodeUrl, send, useChats } from './node';

export function App() {
  const { us, chats } = useChats();
  const [chosen, choose] = useState<string>();
  const [draft, setDraft] = useState('');
  const [problem, setProblem] = useState('');
  const nodes = [...new Set([...chats.keys(), ...chosen ? [chosen] : []])];
  const node = chosen ?? nodes[0];

  async function submit() {
    setDraft('');
    setProblem('');
    try {
      await send(node, draft);
    } catch (error) {
      setDraft(typed => typed || draft);
      setProblem((error as Error).message);
    }
  }

  return (
    <main>
      <nav>
        <h1>Chat</h1>
        <p role="status">{us ?? <>Connecting… <a href={nodeUrl}>Log in</a></>}</p>
        {nodes.map(name => <button key={name} aria-pressed={name === node} onClick={() => choose(name)}>{name}</button>)}
        <form action={form => choose(String(form.get('node')).trim() || undefined)}>
          <input name="node" aria-label="New chat" placeholder="Add a node" autoComplete="off" autoCapitalize="off" required />
        </form>
      </nav>
      <section>
        <h2>{node ?? 'Add a node to start a chat'}</h2>
        <div role="log">
          <ol>
            {chats.get(node)?.map(({ author, content }, index) => <li key={index} className={author === us ? 'ours' : ''} title={author}>{content}</li>)}
          </ol>
        </div>
        {problem && <p role="alert">{problem}</p>}
        <form onSubmit={event => { event.preventDefault(); submit(); }}>
          <input aria-label="Message" placeholder="Message" value={draft} onChange={event => setDraft(event.target.value)} disabled={!node} required />
          <button disabled={!node}>Send</button>
        </form>
      </section>
    </main>
  );
}
