// Runs at the end of a timeline page, uses it as a person would, and leaves a report in the page.
// The address names the scenario: page.html?small

const report = [];
const say = (what, text) => report.push(`${what}: ${text}`);
const panelText = () => [...element('panel').querySelectorAll('h2, p, code, button, li')]
    .map(part => part.textContent).join(' | ');

function pointAt(thread, number) {
  const lane = view.laneOf.get(thread), box = canvas.getBoundingClientRect();
  const i = lane.moments.find(k => moments.number[k] === number);
  return {clientX: box.left + xOf(moments.time[i]), clientY: box.top + lane.line, bubbles: true};
}

function type(text) {
  element('filter').value = text;
  element('filter').dispatchEvent(new Event('input'));
}

function isPainted(x, y) {
  paint();
  const ratio = devicePixelRatio;
  return canvas.getContext('2d').getImageData(x * ratio, y * ratio, 1, 1).data[3] > 0;
}

const scenarios = {
  small() {
    say('opens', panelText());
    element('fit').click();
    canvas.dispatchEvent(new MouseEvent('click', pointAt(2, 5)));
    say('click', panelText());
    element('panel').querySelectorAll('button')[1].click();
    say('link', panelText());
    dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowLeft'}));
    say('key', panelText());
    const lane = view.laneOf.get(1), hold = lane.holds[0][0], wait = lane.waits[0];
    const middle = s => xOf((spans.from[s] + spans.to[s]) / 2);
    say('hold', `${tipAt(middle(hold), lane.line - 22)}, ${isPainted(middle(hold), lane.line - 14)}`);
    say('wait', tipAt(middle(wait), lane.line));
    const scale = view.scale;
    element('zoom-in').click();
    say('zoom', view.scale > scale);
    type('BAL');
    say('filter', element('counts').textContent);
  },

  hostile() {
    for (let i = 0; i < run.moments; i++) {
      goTo(i);
      say('title', element('panel').firstChild.textContent);
    }
    say('elements', document.querySelectorAll('img, b').length);
    say('ran', window.ran ?? 'nothing');
  },

  large() {
    say('counts', element('counts').textContent);
    element('fit').click();
    say('painted', isPainted(view.width / 2, view.lanes[1].line + 2));
    location.hash = '#2:123456';
    dispatchEvent(new Event('hashchange'));
    say('address', panelText());
    type('@1');
    say('filter', element('counts').textContent);
  },
};

try {
  scenarios[location.search.slice(1)]();
} catch (error) {
  say('error', error.stack);
}
// Encoded, so that the dump of the page has nothing to escape.
document.documentElement.textContent = `REPORT ${encodeURIComponent(report.join('\n'))} `;
