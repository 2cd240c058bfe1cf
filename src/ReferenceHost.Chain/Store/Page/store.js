// Publishers choose most of this page's words, so they only ever become text nodes.

const find = id => document.getElementById(id);
const nameOf = id => `${id.package_name}:${id.publisher_node}`;

let apps = [];
let isBusy = false;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

function say(text, isError = false) {
  Object.assign(find('status'), { textContent: text, className: isError ? 'danger' : '' });
}

async function ask(request) {
  let response;
  do {
    response = await fetch('/store:app-store:sys/api', { method: 'POST', body: JSON.stringify(request) }).catch(() => {
      throw new Error('Your node did not answer. Check that it is running.');
    });
  } while (response.status === 202);
  if (!response.headers.get('Content-Type')?.startsWith('application/json'))
    throw new Error(response.ok || response.status === 401 ? 'Your login has ended. Reload to log in again.' : await response.text());
  const answer = await response.json();
  if ('Err' in answer) throw new Error(answer.Err);
  return Object.values(answer)[0];
}

// Does one thing at a time, and then shows the list as it has become.
async function act(doing, work) {
  if (isBusy) return;
  const focused = document.activeElement.id;
  let outcome;
  isBusy = true;
  say(doing);
  draw();
  try {
    outcome = await work();
    apps = await ask('List');
    say(outcome ?? (apps.length ? '' : 'No app is published yet.'));
  } catch (error) {
    say(error.message, true);
  }
  isBusy = false;
  draw();
  if (focused) find(focused)?.focus();
}

function agreesTo(offer) {
  find('offer-title').textContent = `Install ${nameOf(offer.package)} ${offer.version}?`;
  find('offer-hash').textContent = offer.hash;
  find('offer-rights').replaceChildren(...offer.askers.flatMap(({ name, is_script, rights }) => [
    element('h3', {}, `The ${is_script ? 'script' : 'process'} ${name} asks to:`),
    element('ul', {}, ...(rights.length ? rights : [{ text: 'Nothing beyond its own package' }]).map(({ text, is_powerful }) =>
      element('li', { className: is_powerful ? 'danger' : '' }, is_powerful && 'Warning: ', text))),
  ]));
  const dialog = find('offer');
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise(resolve => { dialog.onclose = () => resolve(dialog.returnValue === 'install'); });
}

async function install(id) {
  const offer = await ask({ Download: { package: id } });
  say('');
  if (!await agreesTo(offer)) return 'Nothing was installed.';
  say(`Installing ${nameOf(id)}…`);
  return ask({ Install: { package: id, hash: offer.hash } });
}

function card(app) {
  const id = app.package;
  const button = (label, className, doing, work) =>
    element('button', { id: `${label} ${nameOf(id)}`, className, disabled: isBusy, onclick: () => act(doing, work) }, label);
  const toggle = (label, checked, action) => element('label', {}, element('input', {
    id: `${action} ${nameOf(id)}`,
    type: 'checkbox',
    checked,
    disabled: isBusy,
    onchange: () => act('Saving…', () => ask({ [action]: { package: id, is_on: !checked } })),
  }), ` ${label}`);
  const isOffered = !app.problem && (!app.is_installed || app.has_update);
  return element('li', {},
    element('h2', {}, app.name || id.package_name),
    element('p', { className: 'muted' }, [nameOf(id), app.version, app.is_installed && 'installed'].filter(Boolean).join(' · ')),
    element('p', { className: app.problem ? 'danger' : '' }, app.problem ?? app.description),
    element('div', { className: 'actions' },
      isOffered && button(app.is_installed ? 'Update' : 'Install', 'primary', `Downloading ${nameOf(id)}…`, () => install(id)),
      app.is_installed && button('Uninstall', '', `Removing ${nameOf(id)}…`, () => ask({ Uninstall: { package: id } })),
      app.is_installed && toggle('Update automatically', app.auto_update, 'SetAutoUpdate'),
      (app.is_installed || app.is_mirrored) && toggle('Serve to other nodes', app.is_mirrored, 'SetMirroring')));
}

function draw() {
  const sought = find('search').value.toLowerCase();
  const matches = app => [nameOf(app.package), app.name, app.description].some(text => text?.toLowerCase().includes(sought));
  find('apps').replaceChildren(...apps.filter(matches).map(card));
}

find('search').oninput = draw;
find('refresh').onclick = () => act('Reading the list…', () => undefined);
find('refresh').click();
