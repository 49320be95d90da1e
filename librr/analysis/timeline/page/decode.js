'use strict';
// The run, unpacked into one typed array for each field. sheet.h describes the bytes.

const element = id => document.getElementById(id);
const run = JSON.parse(element('run').textContent);

const READ = 1, WRITE = 2, FAILURE = 4, TITLED = 8, NO_EVENT = 16;
const HELD = 0, HELD_SHARED = 1, WAIT = 2, STUCK = 3;
const NONE = -1;

class Fields {
  static decoder = new TextDecoder();

  constructor(id) {
    const binary = atob(element(id).textContent);
    element(id).remove();
    this.bytes = new Uint8Array(binary.length);
    for (let i = 0; i < binary.length; i++) this.bytes[i] = binary.charCodeAt(i);
    this.at = 0;
  }

  get more() {
    return this.at < this.bytes.length;
  }

  number() {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.bytes[this.at++];
      value += (byte & 127) * scale;
      if (!(byte & 128)) return value;
    }
  }

  // Steps over a text, and returns where it was.
  skipText() {
    const start = this.at, size = this.number();
    this.at += size;
    return start;
  }

  textAt(start) {
    this.at = start;
    const size = this.number();
    return Fields.decoder.decode(this.bytes.subarray(this.at, this.at + size));
  }
}

const momentFields = new Fields('moments'), noteFields = new Fields('notes');

function decodeMoments(fields) {
  const column = Type => new Type(run.moments);
  const all = {
    thread: column(Uint32Array), kind: column(Uint8Array), flags: column(Uint8Array),
    time: column(Float64Array), number: column(Float64Array), object: column(Uint32Array),
    version: column(Float64Array), count: column(Float64Array), source: column(Int32Array),
    next: column(Int32Array).fill(NONE), // in its thread
    titleAt: column(Uint32Array), valueAt: column(Uint32Array), stack: column(Uint32Array),
    report: new Map(), failures: [], first: new Int32Array(run.threads).fill(NONE),
    start: run.moments ? Infinity : 0, end: 0, events: 0,
  };
  const last = new Int32Array(run.threads).fill(NONE);
  for (let i = 0; i < run.moments; i++) {
    const thread = all.thread[i] = fields.number(), before = last[thread];
    all.kind[i] = fields.number();
    const flags = all.flags[i] = fields.number();
    all.time[i] = fields.number() + (before === NONE ? 0 : all.time[before]);
    all.number[i] = fields.number() + (before === NONE ? 0 : all.number[before]);
    all.object[i] = fields.number();
    all.version[i] = fields.number();
    all.count[i] = fields.number();
    const back = fields.number();
    all.source[i] = back ? i - back : NONE;
    if (flags & TITLED) {
      all.titleAt[i] = fields.skipText();
      const report = fields.number();
      if (report) all.report.set(i, report - 1);
    }
    if (flags & FAILURE) all.failures.push(i);
    if (!(flags & NO_EVENT)) all.events += all.count[i];
    if (before === NONE) all.first[thread] = i; else all.next[before] = i;
    last[thread] = i;
    all.start = Math.min(all.start, all.time[i]);
    all.end = Math.max(all.end, all.time[i]);
  }
  return all;
}

// Each thread's notes come in its own order, so one pointer for each thread finds their moments.
function attachNotes(all, fields) {
  const at = all.first.slice();
  while (fields.more) {
    const thread = fields.number(), number = fields.number(), stack = fields.number();
    const valueAt = fields.skipText();
    let i = at[thread] ?? NONE;
    while (i !== NONE && all.number[i] < number) i = all.next[i];
    at[thread] = i;
    if (i === NONE || all.number[i] !== number) continue;
    all.stack[i] = stack;
    all.valueAt[i] = valueAt;
  }
}

function decodeSpans(fields) {
  const all = {kind: [], thread: [], object: [], row: [], from: [], to: []};
  while (fields.more) {
    for (const name of ['kind', 'thread', 'object', 'row', 'from']) all[name].push(fields.number());
    all.to.push(all.from.at(-1) + fields.number());
  }
  return all;
}

const moments = decodeMoments(momentFields);
attachNotes(moments, noteFields);
const spans = decodeSpans(new Fields('spans'));

const labelOf = object => object ? run.objects[object - 1][0] : '';
const isVariable = object => object !== 0 && run.objects[object - 1][1] === 'variable';
const valueOf = i => moments.valueAt[i] ? noteFields.textAt(moments.valueAt[i]) : '';
const grouped = number => number.toLocaleString('en-US');
const counted = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? '' : 's'}`;

function titleOf(i) {
  if (moments.flags[i] & TITLED) return momentFields.textAt(moments.titleAt[i]);
  return `${run.words[moments.kind[i]]} ${labelOf(moments.object[i])}`;
}

// From the report that a crash or a deadlock left in the trace, or else from a replay.
function stackOf(i) {
  return [run.reports[moments.report.get(i)], run.stacks[moments.stack[i] - 1]]
      .find(stack => stack?.frames.length);
}

function placeOf(frame) {
  if (frame.file) return `${frame.file}:${frame.line}`;
  return frame.module ? `${frame.module}+0x${frame.offset.toString(16)}` : '';
}
