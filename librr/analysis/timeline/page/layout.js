
// Where things are: the lanes that pass the filter, and the stretch of time in view.

const GUTTER = 84, MARGIN = 16;
const ROW_HEIGHT = 17, ROWS = 4, LINE_OFFSET = 18, CAPTION_HEIGHT = 13;
const WIDEST_TICK = 160, READABLE_TICK = 64;

const view = {
  lanes: [], laneOf: new Map(), height: 0,
  left: 0, scale: 1, // the time at the left edge, and pixels for a tick
  width: 0, selected: NONE, readers: [],
};

// The first index for which `isPast` holds, given that it holds for all after it too.
function firstWhere(length, isPast, low = 0) {
  for (let high = length; low < high;) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle; else low = middle + 1;
  }
  return low;
}

// `passes` is true at the index of each object to show; null shows all. Failures always stay.
function layOut(passes) {
  const lanes = new Map();
  for (let thread = 0; thread < run.threads; thread++) {
    const shown = [];
    for (let i = moments.first[thread]; i !== NONE; i = moments.next[i]) {
      if (!passes || passes[moments.object[i]] || moments.flags[i] & FAILURE) shown.push(i);
    }
    if (shown.length) lanes.set(thread, {thread, moments: shown, holds: [], waits: []});
  }
  for (let s = 0; s < spans.kind.length; s++) {
    const lane = lanes.get(spans.thread[s]);
    if (!lane || (passes && !passes[spans.object[s]])) continue;
    if (spans.kind[s] >= WAIT) lane.waits.push(s);
    else if (spans.row[s] < ROWS) (lane.holds[spans.row[s]] ??= []).push(s);
  }
  view.height = 0;
  for (const lane of lanes.values()) {
    lane.holds = lane.holds.filter(Boolean);
    lane.top = view.height;
    lane.line = lane.top + 6 + lane.holds.length * ROW_HEIGHT + LINE_OFFSET;
    lane.bottom = view.height = lane.line + 17 + 3 * CAPTION_HEIGHT;
  }
  view.laneOf = lanes;
  view.lanes = [...lanes.values()];
}

const xOf = time => GUTTER + (time - view.left) * view.scale;
const timeAt = x => view.left + (x - GUTTER) / view.scale;
const plotWidth = () => Math.max(view.width - GUTTER, 2 * MARGIN + 1);
const laneAt = y => view.lanes[firstWhere(view.lanes.length, k => view.lanes[k].bottom > y)];

// The place in the lane of its first moment at or after a time.
function placeAt(lane, time, low = 0) {
  return firstWhere(lane.moments.length, k => moments.time[lane.moments[k]] >= time, low);
}

// Half a tick before the run, and a tick and a half after it, leave room for captions.
const firstTime = moments.start - 0.5, lastTime = moments.end + 1.5;

function narrowestScale() {
  return Math.min((plotWidth() - 2 * MARGIN) / (lastTime - firstTime), WIDEST_TICK);
}

function setView(left, scale) {
  view.scale = Math.max(narrowestScale(), Math.min(scale, WIDEST_TICK));
  const latest = lastTime - (plotWidth() - MARGIN) / view.scale;
  view.left = Math.max(firstTime - MARGIN / view.scale, Math.min(left, latest));
}

function zoomAt(x, factor) {
  const time = timeAt(x);
  setView(view.left, view.scale * factor);
  setView(time - (x - GUTTER) / view.scale, view.scale);
}

function centreOn(time, scale) {
  setView(view.left, scale);
  setView(time - plotWidth() / 2 / view.scale, view.scale);
}

function momentNear(x, y) {
  const lane = laneAt(y);
  if (!lane || x < GUTTER || y < lane.line - LINE_OFFSET) return NONE;
  const place = placeAt(lane, timeAt(x));
  const distance = i => i === undefined ? Infinity : Math.abs(xOf(moments.time[i]) - x);
  const [before, after] = [lane.moments[place - 1], lane.moments[place]];
  const nearest = distance(before) < distance(after) ? before : after;
  return distance(nearest) <= Math.max(10, Math.min(view.scale / 2, 30)) ? nearest : NONE;
}

function spanNear(x, y) {
  const lane = laneAt(y);
  if (!lane || x < GUTTER) return NONE;
  const row = Math.floor((lane.line - LINE_OFFSET + 6 - y) / ROW_HEIGHT), time = timeAt(x);
  const list = (Math.abs(y - lane.line) < 8 ? lane.waits : lane.holds[row]) ?? [];
  const s = list[firstWhere(list.length, k => spans.to[list[k]] >= time)];
  return s !== undefined && spans.from[s] <= time ? s : NONE;
}
