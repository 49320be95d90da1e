
// The side panel. Whatever came from the run goes in as text, never as markup.

const LISTED_READERS = 12;

function add(parent, tag, text = '', className = '') {
  const child = Object.assign(document.createElement(tag), {textContent: text});
  if (className) child.className = className;
  return parent.appendChild(child);
}

function whereOf(i) {
  const thread = `thread ${moments.thread[i]}`, first = moments.number[i];
  if (moments.flags[i] & NO_EVENT) return `${thread}, when the run ended`;
  if (moments.count[i] === 1) return `${thread}, event ${first}`;
  return `${thread}, events ${first} to ${first + moments.count[i] - 1}`;
}

function addLink(panel, i) {
  add(panel, 'button', `${whereOf(i)}: ${titleOf(i)}`).onclick = () => goTo(i);
}

function addStack(panel, i) {
  const stack = stackOf(i);
  add(panel, 'h3', 'Stack');
  if (!stack) return add(panel, 'p', run.lack ? `None: ${run.lack}.` : 'None.');
  const list = add(panel, 'ol');
  stack.frames.forEach((frame, depth) => {
    add(add(list, 'li', frame.function || '??', depth >= stack.user ? 'user' : ''), 'span',
        placeOf(frame));
  });
}

function addValue(panel, i) {
  const object = moments.object[i], version = moments.version[i];
  if (!object || moments.flags[i] & NO_EVENT) return;
  if (valueOf(i)) {
    add(panel, 'h3', 'Value');
    add(panel, 'code', valueOf(i), 'value');
  }
  add(panel, 'h3', run.objects[object - 1][1]);
  const versions = moments.flags[i] & WRITE ? `${version} \u2192 ${version + 1}` : version;
  const link = add(panel, 'button', `${labelOf(object)}, version ${versions}`);
  link.title = 'Show only this object';
  link.onclick = () => setFilter(labelOf(object));
}

function addOrder(panel, i) {
  const source = moments.source[i];
  if (source !== NONE) {
    add(panel, 'h3', isVariable(moments.object[source]) ? 'Written by' : 'Comes after');
    addLink(panel, source);
  }
  if (!view.readers.length) return;
  add(panel, 'h3', isVariable(moments.object[i]) ? 'Read in other threads by' : 'Comes before');
  for (const reader of view.readers.slice(0, LISTED_READERS)) addLink(panel, reader);
  const more = view.readers.length - LISTED_READERS;
  if (more > 0) add(panel, 'p', `and ${grouped(more)} more`);
}

function showHelp(panel) {
  add(panel, 'h2', 'Click an event');
  add(panel, 'p', 'to see its value, its stack and what it depends on.');
  add(panel, 'h3', 'Moving about');
  add(panel, 'p', 'Drag to pan. Ctrl and the wheel, a double click, or + and \u2212 zoom. ' +
      'The arrow keys step through events.');
  add(panel, 'h3', 'Time');
  add(panel, 'p', run.serial ? 'One thread ran at a time: this is the exact order.' :
      'Time is logical: each event stands just after the last thing that it depends on.');
  if (run.lack) add(panel, 'p', `Stacks and values are missing: ${run.lack}.`);
}

function showPanel() {
  const panel = element('panel'), i = view.selected;
  panel.replaceChildren();
  if (i === NONE) return showHelp(panel);
  add(panel, 'h2', titleOf(i), moments.flags[i] & FAILURE ? 'failed' : '');
  add(panel, 'p', whereOf(i));
  addValue(panel, i);
  addOrder(panel, i);
  addStack(panel, i);
  if (moments.flags[i] & NO_EVENT) return;
  add(panel, 'h3', 'Stop here in gdb');
  add(panel, 'code', `rrreplay --gdb --stop-at ${moments.thread[i]}:${moments.number[i]} ${run.file}`);
}

function tipAt(x, y) {
  const i = momentNear(x, y);
  if (i !== NONE) {
    const stack = stackOf(i), value = valueOf(i);
    return [titleOf(i) + (value && ` = ${value}`), whereOf(i), stack && placeOf(stack.frames[stack.user])]
        .filter(Boolean).join('\n');
  }
  const s = spanNear(x, y);
  if (s === NONE) return '';
  const verb = ['holds', 'shares', 'waits for', 'is stuck on'][spans.kind[s]];
  return `thread ${spans.thread[s]} ${verb} ${labelOf(spans.object[s]) || 'another thread'}`;
}
