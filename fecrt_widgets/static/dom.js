// Helpers put in front of every element's script.

/** Make an element. Strings among the children become text, never markup. */
function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  // JupyterLab would otherwise take Enter and the arrow keys as its own shortcuts.
  if (element.matches("input, select, button")) element.dataset.lmSuppressShortcuts = "true";
  element.append(...children);
  return element;
}

/** Call `draw` now, and whenever one of the named traits changes. */
function follow(model, names, draw) {
  for (const name of names) model.on(`change:${name}`, draw);
  draw();
}

function uniqueId() {
  return `fecrt-${Math.random().toString(36).slice(2)}`;
}

/** Save the file in a message from `send_file`. */
function saveFile(message, buffers) {
  const url = URL.createObjectURL(new Blob([buffers[0]], { type: message.type }));
  make("a", { href: url, download: message.file }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
