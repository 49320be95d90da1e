#include "launch/streams.h"

#include "launch/accesses.h"
#include "support/basics.h"
#include "trace/codec.h"

static uint64_t recorded_size(const struct session *session, uint32_t thread) {
  const struct trace *trace = session->options->trace;
  return trace && thread < trace->threads ? trace_stream_size(trace, thread) : 0;
}

void streams_open(struct session *session) {
  const struct trace *trace = session->options->trace;
  for (uint32_t thread = 0; trace && thread < trace->threads; thread++)
    session->streams.unborn += recorded_size(session, thread) > 0;
}

static void feed(struct session *session, struct slot *slot) {
  struct ring *ring = &slot->feed;
  const uint64_t size = recorded_size(session, slot->thread);
  const uint64_t room = ring->size - (ring->head - load_acquire(&ring->tail));
  if (ring->closed || room < ring->size / 4) return;
  for (uint64_t left = smaller(room, size - ring->head); left;) {
    const uint64_t at = ring->head & (ring->size - 1), part = smaller(left, ring->size - at);
    struct error error;
    if (!trace_read_stream(session->options->trace, slot->thread, ring->head,
                           channel_at(session->channel, ring->offset + at), part, &error)) {
      session_fail(session, error.message);
      return;
    }
    store_release(&ring->head, ring->head + part);
    left -= part;
  }
  if (ring->head == size) store_release(&ring->closed, 1);
  segment_serve(slot);
}

static void drain(struct session *session, struct slot *slot, uint64_t at_least) {
  struct ring *ring = &slot->log;
  uint64_t left = load_acquire(&ring->head) - ring->tail;
  if (!left || left < at_least) return;
  if (left > ring->size) {
    session_fail(session, "the program has overwritten the runtime's memory");
    return;
  }
  while (left) {
    const uint64_t at = ring->tail & (ring->size - 1), part = smaller(left, ring->size - at);
    trace_write_stream(session->writer, slot->thread,
                       channel_at(session->channel, ring->offset + at), part);
    store_release(&ring->tail, ring->tail + part);
    left -= part;
  }
  segment_serve(slot);
}

static void write_repeats(struct session *session, struct slot *slot) {
  if (!slot->repeats || slot->repeats_at != slot->log.head) return;
  uint8_t bytes[CODEC_MAX_BYTES];
  const uint8_t *end = codec_put_repeat(bytes, slot->repeats);
  trace_write_stream(session->writer, slot->thread, bytes, (size_t)(end - bytes));
  slot->repeats = 0;
}

static void drain_to_the_end(struct session *session, struct slot *slot) {
  drain(session, slot, 0);
  write_repeats(session, slot);
  accesses_close_stream(session, slot);
}

static void greet(struct session *session, const struct slot *slot) {
  session->streams.unborn -= recorded_size(session, slot->thread) > 0;
  if (session->writer) trace_write_stream(session->writer, slot->thread, (const uint8_t *)"", 0);
}

static void pump_slot(struct session *session, uint32_t index, bool all) {
  struct channel *channel = session->channel;
  struct slot *slot = &channel->slots[index];
  const enum slot_use use = load_acquire(&channel->slot_use[index]);
  if (use < SLOT_LIVE) return;
  bool *started = &session->streams.started.items[index];
  if (!*started) greet(session, slot);
  *started = use == SLOT_LIVE;
  if (use == SLOT_LIVE) {
    if (session->options->trace) feed(session, slot);
    if (session->writer) drain(session, slot, all ? 0 : slot->log.size / 8);
    return;
  }
  if (session->writer) drain_to_the_end(session, slot);
  session->streams.events += slot->events;
  layovers_note_place(&session->streams.standing, slot);
  store_release(&channel->slot_use[index], SLOT_FREE);
  fetch_sub(&channel->slots_ended, 1);
}

void streams_pump(struct session *session, bool all) {
  const uint32_t used = load_acquire(&session->channel->slots_used);
  while (session->streams.started.count < used) *VECTOR_ADD(&session->streams.started) = false;
  for (uint32_t index = 0; index < used; index++) pump_slot(session, index, all);
}

void streams_drain_last(struct session *session) {
  streams_pump(session, true);
  if (!session->writer) return;
  FOR_EACH_LIVE_SLOT(slot, session->channel) drain_to_the_end(session, slot);
}

bool streams_is_behind(const struct session *session, const struct slot *slot) {
  return !load_ordered(&slot->caught_up) && recorded_size(session, slot->thread);
}

bool streams_others_caught_up(const struct session *session, const struct slot *except) {
  FOR_EACH_LIVE_SLOT(slot, session->channel) {
    if (slot != except && streams_is_behind(session, slot)) return false;
  }
  return true;
}

bool streams_all_caught_up(const struct session *session) {
  return !session->streams.unborn && streams_others_caught_up(session, NULL);
}

uint64_t streams_progress(const struct session *session) {
  uint64_t progress =
      streams_events_followed(session) + load_relaxed(&session->channel->pace.traps);
  FOR_EACH_LIVE_SLOT(slot, session->channel) {
    progress += load_relaxed(&slot->feed.tail) + load_relaxed(&slot->lane.count);
  }
  return progress;
}

uint64_t streams_events_followed(const struct session *session) {
  uint64_t events = session->streams.events;
  FOR_EACH_LIVE_SLOT(slot, session->channel) events += load_relaxed(&slot->events);
  return events;
}
