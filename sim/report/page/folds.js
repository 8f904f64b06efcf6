// Sections that stay shut, and empty, until the reader or a link opens them.

/** For each folded section's id, the function that opens it. */
const openers = new Map();

/** Adds a folded section, and a link to it in `contents`. `fill(body)` runs at its first opening. */
function addFold(contents, id, title, fill) {
  const body = element('div', {});
  const fold = element('details', {}, element('summary', {}, element('h2', {}, title)), body);
  let filled = false;
  const open = () => {
    fold.open = true;
    if (!filled) fill(body);
    filled = true;
  };
  fold.ontoggle = () => fold.open && open();
  openers.set(id, open);
  // A second click on a link changes no address, so the link opens the section itself.
  contents.append(element('a', {href: `#${id}`, onclick: open}, title));
  document.body.append(element('section', {id, className: 'fold'}, fold));
}

/** Opens the section that the page's address names, now and whenever that changes. */
function followLinks() {
  const follow = () => {
    const id = location.hash.slice(1);
    if (!openers.has(id)) return;
    openers.get(id)();
    document.getElementById(id).scrollIntoView();
  };
  addEventListener('hashchange', follow);
  follow();
}
