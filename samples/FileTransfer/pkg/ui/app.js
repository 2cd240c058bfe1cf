const $ = selector => document.querySelector(selector);
const downloads = new Map();
let ours = [];
let socket;

// Names come from other nodes, so they only ever become text nodes and properties, never HTML.
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function row({ name, size }, action) {
  const power = Math.min(4, Math.floor(Math.log10(size || 1) / 3));
  const amount = `${+(size / 1000 ** power).toFixed(1)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
  return make('li', {}, make('span', {}, name), make('small', {}, amount), action);
}

// Both routes answer with a list of files.
async function list(url, options) {
  try {
    const response = await fetch(url, options);
    if (response.ok) return (await response.json()).ListFiles.map(file => ({ ...file, name: file.name.split('/').pop() }));
    $('#problem').textContent = response.status === 413 ? 'That is more than the node takes in one upload.' : await response.text();
  } catch {
    $('#problem').textContent = 'That did not go through. Check that the node is running, and reload.';
  }
}

async function showOurs(options) {
  ours = await list('files', options) ?? ours;
  $('#ours').replaceChildren(...ours.map(file => row(file, make('a', { href: `file?name=${encodeURIComponent(file.name)}` }, 'Save'))));
}

const mayReplace = name => !ours.some(file => file.name === name) || confirm(`Replace your ${name}?`);

function showDownload({ name, progress, error }) {
  if (!downloads.has(name)) downloads.set(name, $('#downloads').appendChild(make('li')));
  downloads.get(name).replaceChildren(make('span', {}, name), ...error
    ? [make('strong', { role: 'alert' }, error)]
    : [make('progress', { max: 100, value: progress, ariaLabel: name }), make('small', {}, `${progress}%`)]);
  if (progress === 100) showOurs();
}

function download(name, node) {
  if (socket.readyState !== WebSocket.OPEN) return showDownload({ name, error: 'Your node is not connected. Try again in a moment.' });
  if (!mayReplace(name)) return;
  socket.send(JSON.stringify({ Download: { name, target: `${node}@file-transfer:file-transfer:template.os` } }));
  showDownload({ name, progress: 0 });
}

function connect() {
  socket = new WebSocket(document.baseURI.replace(/^http/, 'ws'));
  socket.onopen = () => {
    $('#node').textContent = `On ${our.node}`;
    showOurs();
  };
  socket.onmessage = message => showDownload(JSON.parse(message.data).data);
  socket.onclose = () => {
    $('#node').textContent = 'Reconnecting…';
    setTimeout(connect, 1000);
  };
}

$('#upload').onchange = async ({ target }) => {
  const files = [...target.files].filter(file => mayReplace(file.name));
  $('#problem').textContent = target.value = '';
  for (const file of files) {
    const body = new FormData();
    body.append('file', file);
    await showOurs({ method: 'POST', body });
  }
};

$('form').onsubmit = async event => {
  event.preventDefault();
  $('#problem').textContent = '';
  const node = event.target.elements.node.value.trim();
  const files = await list(`files?node=${encodeURIComponent(node)}`);
  $('#theirs').dataset.empty = files ? `${node} has no files.` : 'Search a node to see its files.';
  $('#theirs').replaceChildren(...(files ?? []).map(file =>
    row(file, make('button', { ariaLabel: `Download ${file.name}`, onclick: () => download(file.name, node) }, 'Download'))));
};

connect();
