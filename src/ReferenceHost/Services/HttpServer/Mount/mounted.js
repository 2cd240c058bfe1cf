// Runs first in each page that MapProcessNode serves. It points the URLs that the page's scripts make at the page's own root,
// which has the program's prefix and the page's pass.
(() => {
  const { src, dataset: { prefix } } = document.currentScript;
  const [, root, id] = new URL(src).pathname.match(/^(.*)\/([^/]+)\/~node\/page\.js$/);
  const packageOf = path => path.split('/')[1]?.replace(/%3a/gi, ':').replace(/^[^:]*/, '');
  const isOwn = path => packageOf(path) === packageOf(`/${id}`);

  function moved(link, to = root) {
    let url;
    try {
      url = new URL(link, document.baseURI);
    } catch {
      return link;
    }
    const path = url.pathname;
    const from = [root, prefix, ''].find(start => path.startsWith(`${start}/`) && isOwn(path.slice(start.length)));
    if (url.host !== location.host || from === undefined) return link;
    url.pathname = to + path.slice(from.length);
    return url.href;
  }

  function wrap(owner, name, index, change) {
    const changed = values => values.map((value, i) => i === index && value != null ? change(value) : value);
    owner[name] = new Proxy(owner[name], {
      apply: (target, self, values) => Reflect.apply(target, self, changed(values)),
      construct: (target, values, made) => Reflect.construct(target, changed(values), made),
    });
  }

  const unlessRequest = input => input instanceof Request ? input : moved(input);
  for (const name of ['fetch', 'Request', 'WebSocket', 'EventSource']) wrap(window, name, 0, unlessRequest);
  wrap(XMLHttpRequest.prototype, 'open', 1, moved);
  wrap(Navigator.prototype, 'sendBeacon', 0, moved);

  // The pass stays out of the address bar.
  const shown = location.pathname.startsWith(`${root}/`) ? root : prefix;
  for (const name of ['pushState', 'replaceState'])
    wrap(History.prototype, name, 2, link => /^([?#]|$)/.test(link) ? new URL(link, location.href).href : moved(link, shown));

  function aim(form) {
    form.setAttribute('action', moved(form.getAttribute('action') || location.href));
  }

  const submit = HTMLFormElement.prototype.submit;
  HTMLFormElement.prototype.submit = function () {
    aim(this);
    submit.call(this);
  };
  addEventListener('submit', ({ target }) => aim(target), true);

  // After the page's own listeners, which may route the click themselves.
  addEventListener('click', event => {
    const anchor = event.target.closest?.('a[href]');
    if (!anchor || event.defaultPrevented) return;
    const link = anchor.getAttribute('href');
    if (link.startsWith('#')) {
      event.preventDefault();
      location.hash = link;
    } else if (moved(link) !== link && moved(link) !== anchor.href) {
      anchor.setAttribute('href', moved(link));
    }
  });
})();
