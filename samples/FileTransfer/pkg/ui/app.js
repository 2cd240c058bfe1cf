import { $, attempt, connect, loggedOut, make, redraw, request, showProblem } from './page.js';

// What a node takes in one upload by default, and what the app gives in one response.
const limit = 64 * 2 ** 20;
const transfers = new Map();
let searches = 0;

// Each route of files answers with a list of them.
const list = async (url, options) => (await request(url, options)).ListFiles.map(file => ({ ...file, name: file.name.split('/').pop() }));
const urlOf = name => `file?name=${encodeURIComponent(name)}`;
const tooLarge = name => `${name} is over 64 MiB, the most that this page moves. Use the vfs folder in the node's home.`;
const action = (verb, name, onclick) => make('button', { id: `${verb}-${name}`, ariaLabel: `${verb} ${name}`, onclick }, verb);

function row({ name, size }, ...actions) {
  const power = Math.min(4, Math.floor(Math.log10(size || 1) / 3));
  const amount = `${+(size / 1000 ** power).toFixed(1)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
  return make('li', {}, make('span', {}, name), make('small', {}, amount), ...actions);
}

async function showOurs(listing = list('files')) {
  const files = await attempt(listing);
  if (!files) return;
  redraw($('#ours'), files.map(({ name, size }) => row(
    { name, size },
    size > limit ? action('Save', name, () => showProblem(tooLarge(name))) : make('a', { href: urlOf(name) }, 'Save'),
    action('Remove', name, () => confirm(`Remove ${name}?`) && showOurs(list(urlOf(name), { method: 'DELETE' }))))));
  return files;
}

function showTransfer({ name, progress, error }) {
  const item = transfers.get(name)?.item ?? $('#transfers').appendChild(make('li'));
  transfers.set(name, { item, isRunning: !error && progress < 100 });
  item.replaceChildren(make('span', {}, name), ...error
    ? [make('strong', { role: 'alert' }, error)]
    : [make('progress', { max: 100, value: progress, ariaLabel: name }), make('small', {}, `${progress}%`)]);
  if (error || progress === 0) item.scrollIntoView({ block: 'nearest' });
  if (progress === 100) showOurs();
}

async function download(name, node) {
  // Another tab may have added such a file since this one looked.
  const ours = await showOurs();
  if (!ours || (ours.some(file => file.name === name) && !confirm(`Replace your ${name}?`))) return;
  try {
    socket.send({ Download: { name, target: `${node}@file-transfer:file-transfer:template.os` } });
    showTransfer({ name, progress: 0 });
  } catch (error) {
    showTransfer({ name, error: error.message });
  }
}

// Unlike fetch, this tells how much has been sent.
const post = (file, mayReplace) => new Promise(resolve => {
  const [sending, form] = [new XMLHttpRequest(), new FormData()];
  form.append('file', file);
  sending.upload.onprogress = ({ loaded, total }) => showTransfer({ name: file.name, progress: Math.floor(99 * loaded / total) });
  sending.onloadend = () => resolve(sending);
  sending.open('POST', 'files');
  if (!mayReplace) sending.setRequestHeader('If-None-Match', '*');
  showTransfer({ name: file.name, progress: 0 });
  sending.send(form);
});

async function upload(file) {
  if (file.size > limit) return tooLarge(file.name);
  let { status, response } = await post(file, false);
  if (status === 412 && confirm(`Replace your ${file.name}?`)) ({ status, response } = await post(file, true));
  if (status === 200) return response.startsWith('{') ? undefined : loggedOut;
  return response || (status === 413 ? 'It is more than this node takes in one upload.' : 'The node did not answer.');
}

$('#upload').onchange = async ({ target }) => {
  const files = [...target.files];
  target.value = '';
  for (const file of files) {
    const error = await upload(file);
    showTransfer({ name: file.name, error, progress: error ? 0 : 100 });
  }
};

$('form').onsubmit = async event => {
  event.preventDefault();
  const [node, search] = [event.target.elements.node.value.trim(), ++searches];
  $('#theirs').dataset.empty = `Asking ${node}…`;
  $('#theirs').replaceChildren();
  const listing = list(`files?node=${encodeURIComponent(node)}`);
  await Promise.allSettled([listing]);
  if (search !== searches) return;
  const files = await attempt(listing);
  $('#theirs').dataset.empty = files ? `${node} has no files.` : 'Search a node to see its files.';
  redraw($('#theirs'), (files ?? []).map(file => row(file, action('Download', file.name, () => download(file.name, node)))));
};

const socket = connect({
  onOpen: () => {
    $('#node').textContent = `On ${our.node}`;
    showOurs();
  },
  onMessage: push => showTransfer(push.data),
  onDown: reason => {
    $('#node').textContent = reason;
    const error = 'The connection to your node broke. If this does not go on, start it again.';
    transfers.forEach(({ isRunning }, name) => isRunning && showTransfer({ name, error }));
  },
});
