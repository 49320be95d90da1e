
// Drawing. Its cost follows the pixels in view, not the size of the run: where moments or bars are
// closer than a pixel, a binary search skips to the next pixel.

const HUES = [217, 28, 158, 282, 190, 328, 48, 95];
const MARK_SPACING = 5, CAPTION_SPACING = 34, ARROW_LIMIT = 1500;

let theme;

function readTheme() {
  const style = getComputedStyle(document.documentElement);
  const names = ['paper', 'shade', 'rule', 'ink', 'faint', 'accent', 'danger', 'mono'];
  theme = Object.fromEntries(names.map(name => [name, style.getPropertyValue(`--${name}`).trim()]));
  const lightness = matchMedia('(prefers-color-scheme: dark)').matches ? 64 : 44;
  theme.objects = HUES.map(hue => `hsl(${hue} 72% ${lightness}%)`);
  theme.hatches = [theme.faint, theme.danger].map(makeHatch);
}

function makeHatch(colour) {
  const tile = Object.assign(document.createElement('canvas'), {width: 6, height: 6});
  const pen = tile.getContext('2d');
  pen.strokeStyle = colour;
  for (const shift of [-6, 0, 6]) {
    pen.moveTo(shift, 6);
    pen.lineTo(shift + 6, 0);
  }
  pen.stroke();
  return pen.createPattern(tile, 'repeat');
}

const colourOf = object => object ? theme.objects[(object - 1) % HUES.length] : theme.faint;

// Where a pixel stands for many things, the colour of one of them would be noise.
const crowdColourOf = object => view.scale < 1 ? theme.accent : colourOf(object);

function prepare(canvas) {
  const ratio = devicePixelRatio, pen = canvas.getContext('2d');
  canvas.width = Math.round(canvas.clientWidth * ratio);
  canvas.height = Math.round(canvas.clientHeight * ratio);
  pen.scale(ratio, ratio);
  pen.font = `11px ${theme.mono}`;
  pen.textBaseline = 'middle';
  return pen;
}

// The font is monospaced, so a text can be cut to fit without measuring each try.
function fitted(pen, text, room) {
  const fits = Math.floor(room / (theme.letterWidth ??= pen.measureText('0').width));
  if (text.length <= fits) return text;
  return fits < 3 ? '' : `${text.slice(0, fits - 1)}\u2026`;
}

function forEachBar(list, draw) {
  const after = (time, low) => firstWhere(list.length, k => spans.to[list[k]] >= time, low);
  for (let k = after(view.left, 0); k < list.length;) {
    const s = list[k], left = Math.max(xOf(spans.from[s]), GUTTER - 8);
    if (left > view.width) return;
    const right = Math.max(Math.min(xOf(spans.to[s]), view.width + 8), left + 1);
    draw(s, left, right - left);
    k = after(timeAt(right + 1), k + 1);
  }
}

function paintHolds(pen, lane) {
  pen.textAlign = 'left';
  lane.holds.forEach((list, row) => forEachBar(list, (s, x, width) => {
    const y = lane.line - LINE_OFFSET + 7 - (row + 1) * ROW_HEIGHT, height = ROW_HEIGHT - 2;
    pen.fillStyle = (width < 2 ? crowdColourOf : colourOf)(spans.object[s]);
    pen.globalAlpha = width < 4 ? 0.45 : spans.kind[s] === HELD ? 0.24 : 0.12;
    pen.beginPath();
    pen.roundRect(x, y, width, height, width < 8 ? 0 : 3);
    pen.fill();
    pen.globalAlpha = 1;
    if (width < 24) return;
    const start = Math.max(x, GUTTER) + 5, text = labelOf(spans.object[s]);
    pen.fillStyle = theme.ink;
    pen.fillText(fitted(pen, spans.kind[s] === HELD ? text : `${text} (shared)`, x + width - start - 2),
                 start, y + height / 2 + 1);
  }));
}

function paintWaits(pen, lane) {
  forEachBar(lane.waits, (s, x, width) => {
    const stuck = spans.kind[s] === STUCK;
    pen.fillStyle = theme.hatches[+stuck];
    pen.globalAlpha = stuck ? 0.9 : 0.55;
    pen.fillRect(x, lane.line - 5, width, 10);
  });
  pen.globalAlpha = 1;
}

function paintCross(pen, x, y) {
  pen.fillStyle = theme.danger;
  pen.arc(x, y, 8, 0, 2 * Math.PI);
  pen.fill();
  pen.beginPath();
  for (const slope of [-3, 3]) {
    pen.moveTo(x - 3, y - slope);
    pen.lineTo(x + 3, y + slope);
  }
  pen.strokeStyle = theme.paper;
  pen.stroke();
}

function paintMark(pen, i, y) {
  const x = xOf(moments.time[i]), flags = moments.flags[i];
  const radius = Math.max(2, Math.min(view.scale / 2 - 1, 5));
  pen.beginPath();
  pen.lineWidth = radius < 4 ? 1.25 : 2;
  if (flags & FAILURE) return paintCross(pen, x, y);
  if (isVariable(moments.object[i])) {
    pen.arc(x, y, radius - 0.5, 0, 2 * Math.PI);
  } else {
    for (const [dx, dy] of [[-1, 0], [0, -1], [1, 0], [0, 1]]) pen.lineTo(x + dx * radius, y + dy * radius);
    pen.closePath();
  }
  pen.strokeStyle = colourOf(moments.object[i]);
  pen.fillStyle = flags & (READ | NO_EVENT) ? theme.paper : pen.strokeStyle;
  pen.fill();
  pen.stroke();
}

// Short lines: what was done, to what, and with which value.
function captionOf(i) {
  const label = labelOf(moments.object[i]), value = valueOf(i);
  const times = moments.count[i] > 1 ? ` \u00d7${grouped(moments.count[i])}` : '';
  const [first, ...rest] = titleOf(i).split(' ');
  const subject = moments.flags[i] & NO_EVENT ? rest.slice(-2) : rest;
  const deed = label && !(moments.flags[i] & NO_EVENT) ? run.words[moments.kind[i]] : first;
  return [deed, label || subject.join(' '), (value && `= ${value}`) + times];
}

function paintCaption(pen, lane, place) {
  const i = lane.moments[place], x = xOf(moments.time[i]);
  const gapTo = other => other === undefined ? Infinity : Math.abs(xOf(moments.time[other]) - x);
  const room = Math.min(gapTo(lane.moments[place - 1]), gapTo(lane.moments[place + 1]), 180) - 4;
  pen.textAlign = 'center';
  pen.strokeStyle = theme.paper;
  pen.lineWidth = 3;
  pen.lineJoin = 'round';
  const colours = [theme.ink, theme.faint, colourOf(moments.object[i])];
  captionOf(i).forEach((text, line) => {
    // Of "thread 12" or "= 4096", the last word says more than the first letters.
    const whole = fitted(pen, text, room) === text;
    const shown = fitted(pen, whole ? text : text.split(' ').at(-1), room);
    const y = lane.line + 17 + CAPTION_HEIGHT * line;
    pen.fillStyle = moments.flags[i] & FAILURE ? theme.danger : colours[line];
    pen.strokeText(shown, x, y);
    pen.fillText(shown, x, y);
  });
}

function paintDensity(pen, lane, first, last) {
  for (let place = first; place < last;) {
    const i = lane.moments[place], x = Math.floor(xOf(moments.time[i]));
    const end = Math.max(placeAt(lane, timeAt(x + 1), place), place + 1);
    const height = 6 + 12 * Math.min((end - place) * view.scale, 1);
    pen.fillStyle = crowdColourOf(moments.object[i]);
    pen.fillRect(x, lane.line - height / 2, 1, height);
    place = end;
  }
}

const placesInView = lane =>
    [placeAt(lane, timeAt(GUTTER - 90)), placeAt(lane, timeAt(view.width + 90))];

function paintMoments(pen, lane) {
  const [first, last] = placesInView(lane);
  if (view.scale < MARK_SPACING && last - first > 40) return paintDensity(pen, lane, first, last);
  for (let place = first; place < last; place++) {
    if (view.scale >= CAPTION_SPACING) paintCaption(pen, lane, place);
    paintMark(pen, lane.moments[place], lane.line);
  }
}

function paintArrow(pen, to, strong) {
  const from = moments.source[to];
  const [source, target] = [from, to].map(i => view.laneOf.get(moments.thread[i]));
  if (!source || !target || source.moments[placeAt(source, moments.time[from])] !== from) return;
  const x0 = Math.max(xOf(moments.time[from]), -2000), y0 = source.line;
  const x1 = Math.min(xOf(moments.time[to]), view.width + 2000), y1 = target.line;
  const angle = Math.atan2(y1 - y0, x1 - x0), head = view.scale < 16 ? 4 : 7;
  const back = (distance, turn = 0) =>
      [x1 - distance * Math.cos(angle + turn), y1 - distance * Math.sin(angle + turn)];
  const data = isVariable(moments.object[from]);
  pen.strokeStyle = pen.fillStyle = data ? colourOf(moments.object[from]) : theme.faint;
  pen.globalAlpha = strong ? 1 : data ? 0.6 : 0.4;
  pen.lineWidth = strong ? 2 : 1;
  pen.setLineDash(data ? [] : [3, 3]);
  pen.beginPath();
  pen.moveTo(x0, y0);
  pen.lineTo(...back(head + 4));
  pen.stroke();
  pen.beginPath();
  for (const point of [back(head), back(2 * head, 0.24), back(2 * head, -0.24)]) pen.lineTo(...point);
  pen.fill();
  pen.setLineDash([]);
  pen.globalAlpha = 1;
}

function paintArrows(pen, lanes) {
  const ranges = lanes.map(placesInView);
  if (ranges.reduce((sum, [first, last]) => sum + last - first, 0) <= ARROW_LIMIT) {
    lanes.forEach((lane, k) => {
      for (const i of lane.moments.slice(...ranges[k])) {
        if (moments.source[i] !== NONE) paintArrow(pen, i, false);
      }
    });
  }
  if (view.selected === NONE) return;
  if (moments.source[view.selected] !== NONE) paintArrow(pen, view.selected, true);
  for (const reader of view.readers.slice(0, ARROW_LIMIT)) paintArrow(pen, reader, true);
}

function paintGround(pen, lane) {
  pen.fillStyle = theme.rule;
  pen.fillRect(0, lane.bottom - 1, view.width, 1);
  const left = Math.max(xOf(moments.time[lane.moments[0]]), 0);
  const right = Math.min(xOf(moments.time[lane.moments.at(-1)]), view.width);
  if (right > left) pen.fillRect(left, lane.line - 1, right - left, 2);
}

function paintEmphasis(pen, lanes) {
  const shown = new Set(lanes.map(lane => lane.thread));
  for (const i of moments.failures) {
    if (shown.has(moments.thread[i])) paintMark(pen, i, view.laneOf.get(moments.thread[i]).line);
  }
  if (view.selected === NONE || !shown.has(moments.thread[view.selected])) return;
  pen.beginPath();
  pen.arc(xOf(moments.time[view.selected]), view.laneOf.get(moments.thread[view.selected]).line, 11,
          0, 2 * Math.PI);
  pen.strokeStyle = theme.ink;
  pen.lineWidth = 1.5;
  pen.stroke();
}

function paintName(pen, lane) {
  pen.fillStyle = theme.shade;
  pen.fillRect(0, lane.top, GUTTER, lane.bottom - lane.top - 1);
  pen.fillStyle = theme.ink;
  pen.textAlign = 'left';
  pen.font = '600 12px system-ui, sans-serif';
  pen.fillText(`thread ${lane.thread}`, 10, lane.line, GUTTER - 14);
}

function paintLanes(canvas, scroll) {
  const pen = prepare(canvas), bottom = scroll + canvas.clientHeight;
  const lanes = view.lanes.slice(firstWhere(view.lanes.length, k => view.lanes[k].bottom > scroll),
                                 firstWhere(view.lanes.length, k => view.lanes[k].top >= bottom));
  pen.translate(0, -scroll);
  for (const paint of [paintGround, paintHolds, paintWaits]) lanes.forEach(lane => paint(pen, lane));
  paintArrows(pen, lanes);
  for (const lane of lanes) paintMoments(pen, lane);
  paintEmphasis(pen, lanes);
  for (const lane of lanes) paintName(pen, lane);
  if (lanes.length) return;
  pen.fillStyle = theme.faint;
  pen.fillText(run.moments ? 'No object matches the filter.' : 'The trace has no events.', 16, 24);
}

const OVERVIEW_BINS = 400;
let activity = [];

function measureActivity() {
  activity = new Float64Array(OVERVIEW_BINS);
  const bins = Math.min(OVERVIEW_BINS, lastTime - firstTime);
  for (const lane of view.lanes) {
    for (const i of lane.moments) activity[Math.floor(shareOf(moments.time[i]) * bins)]++;
  }
  activity = activity.subarray(0, bins);
}

const shareOf = time => (time - firstTime) / (lastTime - firstTime);

function paintOverview(canvas) {
  const pen = prepare(canvas), height = canvas.clientHeight, width = canvas.clientWidth - GUTTER;
  const most = Math.max(1, ...activity), step = width / activity.length;
  const xAt = time => GUTTER + width * Math.max(0, Math.min(shareOf(time), 1));
  pen.fillStyle = theme.faint;
  pen.font = '11px system-ui, sans-serif';
  pen.fillText('whole run', 10, height / 2);
  pen.globalAlpha = 0.25;
  pen.beginPath();
  activity.forEach((count, k) =>
      pen.rect(GUTTER + k * step, height, step, count && -2 - (height - 8) * count / most));
  pen.fill();
  const left = Math.min(xAt(view.left), GUTTER + width - 4);
  const size = Math.max(xAt(timeAt(view.width)) - left, 4);
  pen.fillStyle = pen.strokeStyle = theme.accent;
  pen.globalAlpha = 0.12;
  pen.fillRect(left, 0, size, height);
  pen.globalAlpha = 1;
  pen.strokeRect(left + 0.5, 0.5, size - 1, height - 1);
  pen.fillStyle = theme.danger;
  for (const i of moments.failures.slice(0, OVERVIEW_BINS)) {
    pen.fillRect(Math.min(xAt(moments.time[i]), GUTTER + width - 2) - 1, 0, 2, height);
  }
}
