#include "launch/stall.h"

#include "launch/process.h"

enum { IDLE_TRIES = 32 }; /* two would do, if conditions depended only on what we see */

/* A cycle is certain at once, but waiting lets a total deadlock be reported whole. A thread that
 * waits for itself, or for one that has ended, may be using a mutex as a semaphore. */
#define CYCLE_GRACE (500 * MILLISECOND)
#define SEMAPHORE_GRACE (3 * SECOND)

/* A thread that has made its last event may still wait for its turn at the heap. */
static bool reaps_a_live_thread(struct channel *channel, const struct slot *joiner) {
  const uint32_t reaps = load_acquire(&joiner->reaps);
  if (!reaps) return false;
  FOR_EACH_LIVE_SLOT(slot, channel) {
    if (slot->thread == reaps - 1) return true;
  }
  return false;
}

static struct glance glance_at(const struct session *session, uint32_t index) {
  const struct slot *slot = &session->channel->slots[index];
  struct glance glance = {.thread = NO_THREAD};
  if (!segment_is_live(session->channel, index)) return glance;
  glance.thread = slot->thread;
  const uint32_t state = load_ordered(&slot->state);
  glance.state = state & STATE_POKED ? STATE_RUNNING : state; /* it only waits for a core */
  if (glance.state >= STATE_BLOCKED) {
    glance.sleeps = load_acquire(&slot->sleeps);
    glance.waits_for = load_acquire(&slot->waits_for);
  } else if (reaps_a_live_thread(session->channel, slot)) {
    glance.state = STATE_BLOCKED;
    glance.waits_for = load_acquire(&slot->reaps);
  } else {
    glance.state = STATE_RUNNING;
    glance.idle_spell = load_acquire(&slot->idle_spell);
  }
  return glance;
}

static bool is_same(const struct glance *a, const struct glance *b) {
  return a->thread == b->thread && a->state == b->state && a->sleeps == b->sleeps &&
         a->waits_for == b->waits_for && a->idle_spell == b->idle_spell;
}

/* Returns whether every thread is stuck as it was at the look before. */
static bool update_glances(struct session *session) {
  const uint32_t used = load_acquire(&session->channel->slots_used);
  while (session->watch.glances.count < used)
    *VECTOR_ADD(&session->watch.glances) = (struct glance){.thread = NO_THREAD};
  bool still = true;
  for (uint32_t index = 0; index < used; index++) {
    struct glance *before = &session->watch.glances.items[index];
    const struct glance now = glance_at(session, index);
    if (!is_same(before, &now)) {
      *before = now;
      before->since = session->now;
      still = false;
    }
    if (now.thread != NO_THREAD && now.state == STATE_RUNNING && !now.idle_spell) still = false;
  }
  return still && used == load_acquire(&session->channel->slots_used);
}

struct stall stall_look(struct session *session) {
  const bool still = update_glances(session);
  if (!still) session->watch.still_since = session->now;
  struct stall stall = {.total = still, .length = session->now - session->watch.still_since};
  uint32_t live = 0;
  for (size_t index = 0; index < session->watch.glances.count; index++) {
    struct glance *glance = &session->watch.glances.items[index];
    const struct slot *slot = &session->channel->slots[index];
    if (glance->thread == NO_THREAD) continue;
    live++;
    stall.for_turn |= glance->state == STATE_TURN;
    stall.past_end |= glance->state == STATE_PAST_END;
    if (!glance->idle_spell) continue;
    /* Only the tries that it made after the last thread came to rest count. */
    if (!still) glance->idle_tries = load_acquire(&slot->idle_tries);
    stall.total &= load_acquire(&slot->idle_tries) - glance->idle_tries >= IDLE_TRIES;
    stall.spinning |= slot->polling == POLLING_IN_AWAIT;
  }
  stall.total &= live > 0;
  /* The facts count only between two equal looks: a foreign thread may wake one and then end. */
  stall.certain = stall.total && session->watch.alone;
  session->watch.alone = false;
  if (stall.total) {
    const struct process_facts facts = process_inspect(session->process);
    session->watch.alone = facts.threads <= live && !facts.has_handlers;
  }
  return stall;
}

static const struct glance *glance_of(const struct session *session, uint32_t thread) {
  for (size_t index = 0; index < session->watch.glances.count; index++)
    if (session->watch.glances.items[index].thread == thread)
      return &session->watch.glances.items[index];
  return NULL;
}

bool stall_is_doomed(const struct session *session, uint32_t index) {
  const struct glance *glance = &session->watch.glances.items[index];
  for (size_t hops = 0; hops <= session->watch.glances.count; hops++) {
    const uint64_t waited = session->now - glance->since;
    if (glance->state != STATE_BLOCKED || waited < CYCLE_GRACE) return false;
    if (!glance->waits_for || glance->waits_for - 1 > INT32_MAX) return false; /* not ours */
    const struct glance *next = glance_of(session, glance->waits_for - 1);
    if (!next || next == glance) return waited >= SEMAPHORE_GRACE;
    glance = next;
  }
  return true;
}
