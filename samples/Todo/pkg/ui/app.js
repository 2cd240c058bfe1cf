import { Todo } from './caller-utils.js';

const [status, problem, title] = ['status', 'problem', 'title'].map(id => document.getElementById(id));

// A call only asks for a change. The list is drawn from what the socket sends, so every open page shows the same.
async function call(answer) {
  problem.textContent = await answer.then(() => '', error => error.message);
  return problem.textContent === '';
}

function row(item) {
  const li = document.querySelector('template').content.firstElementChild.cloneNode(true);
  li.querySelector('span').textContent = item.title;
  Object.assign(li.querySelector('input'), {
    checked: item.done,
    disabled: item.done,
    onchange: async ({ target }) => target.checked = await call(Todo.complete(item.id)),
  });
  Object.assign(li.querySelector('button'), { ariaLabel: `Remove ${item.title}`, onclick: () => call(Todo.remove(item.id)) });
  return li;
}

function connect() {
  const socket = new WebSocket(document.baseURI.replace(/^http/, 'ws'));
  socket.onmessage = ({ data }) => {
    const items = JSON.parse(data);
    const left = items.filter(item => !item.done).length;
    document.querySelector('ul').replaceChildren(...items.map(row));
    status.textContent = left ? `${left} to do` : 'Nothing to do';
  };
  socket.onclose = () => {
    status.textContent = 'Reconnecting…';
    setTimeout(connect, 1000);
  };
}

document.forms[0].onsubmit = async event => {
  event.preventDefault();
  const text = title.value;
  title.value = '';
  if (!await call(Todo.add(text))) title.value ||= text;
};

connect();
