
// What the user's actions do.

const canvas = element('lanes'), overview = element('overview'), scroller = element('scroller');
const ZOOM_STEP = 2, SUGGESTED_LABELS = 500, DRAG_PIXELS = 4;
let framePending = false;

function paint() {
  framePending = false;
  paintLanes(canvas, scroller.scrollTop);
  paintOverview(overview);
}

function repaint() {
  if (!framePending) requestAnimationFrame(paint);
  framePending = true;
}

function resize() {
  const fitted = view.width && view.scale <= narrowestScale();
  element('filler').style.height = `${Math.max(view.height - scroller.clientHeight, 0)}px`;
  view.width = canvas.clientWidth;
  setView(view.left, fitted ? 0 : view.scale);
  paint(); // at once, or the old picture would show stretched
}

function select(i) {
  view.selected = i;
  view.readers = [];
  for (let k = i + 1; i !== NONE && k < run.moments; k++) {
    if (moments.source[k] === i) view.readers.push(k);
  }
  showPanel();
  repaint();
}

// Selects a moment and brings it into view, close enough to read.
function goTo(i) {
  const shown = view.laneOf.get(moments.thread[i]);
  if (!shown || shown.moments[placeAt(shown, moments.time[i])] !== i) setFilter('');
  const lane = view.laneOf.get(moments.thread[i]), x = xOf(moments.time[i]);
  if (view.scale < CAPTION_SPACING) centreOn(moments.time[i], READABLE_TICK);
  else if (x < GUTTER + MARGIN || x > view.width - MARGIN) centreOn(moments.time[i], view.scale);
  scroller.scrollTop = Math.min(lane.top, Math.max(scroller.scrollTop, lane.bottom - scroller.clientHeight));
  select(i);
}

// A whole label picks that object alone. Any other text picks those whose labels contain it.
function setFilter(text) {
  const exact = run.objects.some(([label]) => label === text), part = text.trim().toLowerCase();
  const passes = run.objects.map(([label]) => exact ? label === text : label.toLowerCase().includes(part));
  if (element('filter').value !== text) element('filter').value = text;
  layOut(text ? [false, ...passes] : null);
  measureActivity();
  const events = view.lanes.reduce((sum, lane) => lane.moments.reduce(
      (count, i) => moments.flags[i] & NO_EVENT ? count : count + moments.count[i], sum), 0);
  element('counts').textContent = [
    counted(run.threads, 'thread'),
    (text ? `${grouped(events)} of ` : run.omitted ? 'the last ' : '') + counted(moments.events, 'event'),
  ].join(' \u00b7 ');
  resize();
}

function step(along, across) {
  if (!view.lanes.length) return;
  const current = view.selected === NONE ? undefined : view.laneOf.get(moments.thread[view.selected]);
  const lane = current ? view.lanes[view.lanes.indexOf(current) + across] : laneAt(scroller.scrollTop);
  if (!lane) return;
  const place = current ? placeAt(lane, moments.time[view.selected]) + along : placeAt(lane, view.left);
  goTo(lane.moments[Math.max(0, Math.min(place, lane.moments.length - 1))]);
}

function zoom(factor) {
  const x = view.selected === NONE ? NONE : xOf(moments.time[view.selected]);
  zoomAt(x >= GUTTER && x <= view.width ? x : GUTTER + plotWidth() / 2, factor);
  repaint();
}

function goToNextFailure() {
  const {failures} = moments;
  if (failures.length) goTo(failures[(failures.indexOf(view.selected) + 1) % failures.length]);
}

// "#2:17" in the address stands for event 17 of thread 2.
function momentInAddress() {
  const [, thread, number] = (/^#(\d+):(\d+)$/.exec(location.hash) ?? []).map(Number);
  let i = moments.first[thread] ?? NONE;
  while (i !== NONE && moments.number[i] + moments.count[i] <= number) i = moments.next[i];
  return i;
}

function pointOf(event) {
  const box = canvas.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top + scroller.scrollTop];
}

function showTip(event) {
  const tip = element('tip'), [x, y] = pointOf(event);
  tip.textContent = tipAt(x, y);
  tip.hidden = !tip.textContent;
  tip.style.left = '0';
  tip.style.left = `${Math.max(0, Math.min(x + 12, view.width - tip.offsetWidth - 4))}px`;
  const top = y - scroller.scrollTop;
  tip.style.top = `${top + tip.offsetHeight + 24 > scroller.clientHeight ? top - tip.offsetHeight - 12 : top + 16}px`;
  canvas.style.cursor = momentNear(x, y) === NONE ? 'grab' : 'pointer';
}

function listenToLanes() {
  let press = null, dragged = false;
  canvas.onpointerdown = event => {
    press = {x: event.clientX, y: event.clientY, left: view.left, scroll: scroller.scrollTop};
    dragged = false;
  };
  addEventListener('pointermove', event => {
    if (!event.buttons) press = null;
    if (!press) return event.target === canvas ? showTip(event) : element('tip').hidden = true;
    dragged ||= Math.hypot(event.clientX - press.x, event.clientY - press.y) > DRAG_PIXELS;
    if (!dragged) return;
    element('tip').hidden = true;
    setView(press.left - (event.clientX - press.x) / view.scale, view.scale);
    scroller.scrollTop = press.scroll - (event.clientY - press.y);
    repaint();
  });
  canvas.onclick = event => dragged || select(momentNear(...pointOf(event)));
  canvas.ondblclick = event => {
    zoomAt(pointOf(event)[0], event.shiftKey ? 1 / 4 : 4);
    repaint();
  };
  canvas.addEventListener('wheel', event => {
    const sideways = event.deltaX || (event.shiftKey ? event.deltaY : 0);
    const zooms = event.ctrlKey || event.metaKey || (!sideways && view.height <= scroller.clientHeight);
    if (!zooms && Math.abs(sideways) < Math.abs(event.deltaY)) return;
    event.preventDefault();
    if (zooms) zoomAt(pointOf(event)[0], 2 ** Math.max(-1, Math.min(-event.deltaY / 150, 1)));
    else setView(view.left + sideways / view.scale, view.scale);
    repaint();
  }, {passive: false});
  scroller.onscroll = repaint;
}

function listenToControls() {
  overview.onpointerdown = overview.onpointermove = event => {
    if (!event.buttons) return;
    const share = (event.offsetX - GUTTER) / (overview.clientWidth - GUTTER);
    centreOn(firstTime + share * (lastTime - firstTime), view.scale);
    repaint();
  };
  const zoomIn = element('zoom-in').onclick = () => zoom(ZOOM_STEP);
  const zoomOut = element('zoom-out').onclick = () => zoom(1 / ZOOM_STEP);
  const fit = element('fit').onclick = () => zoom(0);
  element('failure').onclick = goToNextFailure;
  element('filter').oninput = event => setFilter(event.target.value);
  const keys = new Map(Object.entries({
    '+': zoomIn, '=': zoomIn, '-': zoomOut, '0': fit, 'f': goToNextFailure,
    'ArrowLeft': () => step(-1, 0), 'ArrowRight': () => step(1, 0),
    'ArrowUp': () => step(0, -1), 'ArrowDown': () => step(0, 1),
    'Escape': () => select(NONE), '/': () => element('filter').focus(),
  }));
  addEventListener('keydown', event => {
    if (event.target === element('filter') || event.ctrlKey || event.metaKey || event.altKey) return;
    if (!keys.has(event.key)) return;
    event.preventDefault();
    keys.get(event.key)();
  });
  addEventListener('hashchange', () => momentInAddress() === NONE || goTo(momentInAddress()));
  new ResizeObserver(resize).observe(scroller);
  matchMedia('(prefers-color-scheme: dark)').onchange = () => {
    readTheme();
    repaint();
  };
}

function showHeader() {
  document.title = `${run.command} \u2013 librr timeline`;
  element('command').textContent = element('command').title = run.command;
  element('ending').textContent = run.ending;
  element('ending').classList.toggle('failed', run.failed);
  element('failure').hidden = !moments.failures.length;
  for (const [label] of run.objects.slice(0, SUGGESTED_LABELS)) {
    add(element('labels'), 'option').value = label;
  }
}

readTheme();
showHeader();
setFilter('');
setView(0, 0);
listenToLanes();
listenToControls();
const opening = momentInAddress() === NONE ? moments.failures[0] : momentInAddress();
if (opening === undefined) showPanel(); else goTo(opening);
paint();
