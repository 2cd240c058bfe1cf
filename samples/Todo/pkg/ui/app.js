import { Todo } from './caller-utils.js';
import { $, attempt, connect, make, redraw, showProblem } from './page.js';

// A call only asks for a change. The list is drawn from what the socket sends, so every open page shows the same.
function row({ id, title, done, done_at }) {
  const tick = async ({ target }) => target.checked = (await attempt(done ? Todo.reopen(id) : Todo.complete(id)))?.done ?? done;

  // The second click of a double click lands on the row that has moved up.
  const remove = ({ detail }) => detail <= 1 && attempt(Todo.remove(id));
  return make('li', {},
    make('label', {}, make('input', { id: `done-${id}`, type: 'checkbox', checked: done, onchange: tick }), make('span', {}, title)),
    make('small', {}, done_at ? new Date(done_at).toLocaleDateString() : ''),
    make('button', { id: `remove-${id}`, ariaLabel: `Remove ${title}`, onclick: remove }, '×'));
}

$('form').onsubmit = async event => {
  event.preventDefault();
  const text = $('#title').value;
  $('#title').value = '';
  if (!await attempt(Todo.add(text))) $('#title').value ||= text;
};

connect({
  onOpen: showProblem,
  onMessage: items => {
    const left = items.filter(item => !item.done).length;
    redraw($('ul'), items.map(row));
    $('#status').textContent = left ? `${left} to do` : 'Nothing to do';
  },
  onDown: reason => $('#status').textContent = reason,
});
