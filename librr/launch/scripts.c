#include "launch/scripts.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "support/nearest.h"
#include "support/text.h"

enum { REPORTED_SEQUENCES = 10, NAMES_TO_SUGGEST = 1000 };

static uint64_t hash_name(const char *name) {
  return hash_bytes(name, strlen(name));
}

/* rrshow prints an object that has no name as @17, which no run can be matched to. */
static bool is_anonymous(const struct sequence *sequence) {
  return sequence->name[0] == '@';
}

static struct script *script_table(const struct session *session) {
  return channel_at(session->channel, session->channel->scripts_offset);
}

static struct script_entry *entry_table(const struct session *session) {
  return channel_at(session->channel, session->channel->entries_offset);
}

uint64_t scripts_size(const struct sequences *sequences) {
  uint64_t size = 0;
  for (size_t i = 0; sequences && i < sequences->objects.count; i++)
    size += sizeof(struct script) +
            sequences->objects.items[i].entries.count * sizeof(struct script_entry);
  return size;
}

static int in_thread_order(const void *left, const void *right) {
  const struct script_entry *a = left, *b = right;
  if (a->thread != b->thread) return a->thread < b->thread ? -1 : 1;
  if (a->version != b->version) return a->version < b->version ? -1 : 1;
  return (int)a->access - (int)b->access; /* a version's reads come before its write */
}

static void install(struct session *session, const struct sequence *sequence,
                    struct script *script) {
  *script = (struct script){.first = session->scripts.entries,
                            .count = sequence->entries.count,
                            .open_ended = sequence->open_ended};
  struct script_entry *entries = entry_table(session) + script->first;
  for (size_t i = 0; i < script->count; i++) {
    const struct sequence_entry *entry = &sequence->entries.items[i];
    const bool writes = entry->access == ACCESS_WRITE;
    entries[i] = (struct script_entry){.thread = entry->thread,
                                       .line = entry->line,
                                       .access = entry->access,
                                       .version = entry->version,
                                       .reads = entry->reads,
                                       .remaining = entry->count};
    script->last_version = entry->version + writes;
    script->last_reads = writes ? 0 : script->last_reads + entry->count;
  }
  qsort(entries, script->count, sizeof *entries, in_thread_order);
  session->scripts.entries += script->count;
}

void scripts_install(struct session *session) {
  const struct sequences *sequences = session->options->sequences;
  struct channel *channel = session->channel;
  channel->script_count = (uint32_t)sequences->objects.count;
  channel->entries_offset = channel->scripts_offset + channel->script_count * sizeof(struct script);
  size_t anonymous = 0;
  for (uint32_t i = 0; i < channel->script_count; i++) {
    const struct sequence *sequence = &sequences->objects.items[i];
    *VECTOR_ADD(&session->scripts.objects) = 0;
    anonymous += is_anonymous(sequence);
    if (is_anonymous(sequence)) continue;
    install(session, sequence, &script_table(session)[i]);
    *map_at(&session->scripts.by_name, hash_name(sequence->name)) = i + 1;
  }
  if (anonymous)
    session_say(session,
                "warning: %zu of the objects in %s have no name, and run freely; "
                "name them with RR_NAME, or replay a trace",
                anonymous, sequences->name);
}

uint32_t scripts_bind(struct session *session, uint32_t object, const char *name) {
  const uint64_t occurrence = ++*map_at(&session->scripts.occurrences, hash_name(name));
  char *unique = occurrence > 1 ? format_text("%s@%" PRIu64, name, occurrence) : copy_text(name);
  const uint32_t index = (uint32_t)map_get(&session->scripts.by_name, hash_name(unique));
  if (session->scripts.seen.count < NAMES_TO_SUGGEST) {
    *VECTOR_ADD(&session->scripts.seen) = unique;
  } else {
    free(unique);
  }
  if (!index || session->scripts.objects.items[index - 1]) return 0;
  session->scripts.objects.items[index - 1] = object;
  return index;
}

const struct sequence *scripts_sequence_of(const struct session *session, uint32_t object) {
  for (size_t i = 0; object && i < session->scripts.objects.count; i++)
    if (session->scripts.objects.items[i] == object)
      return &session->options->sequences->objects.items[i];
  return NULL;
}

bool scripts_are_finished(struct session *session) {
  uint64_t *finished = &session->scripts.finished;
  while (*finished < session->scripts.entries &&
         !load_ordered(&entry_table(session)[*finished].remaining))
    ++*finished;
  return *finished == session->scripts.entries;
}

static const struct script_entry *first_missing(const struct session *session, size_t index) {
  const struct script *script = &script_table(session)[index];
  const struct script_entry *entry = entry_table(session) + script->first, *first = NULL;
  for (const struct script_entry *end = entry + script->count; entry < end; entry++) {
    if (!entry->remaining) continue;
    if (!first || entry->version < first->version ||
        (entry->version == first->version && entry->access < first->access))
      first = entry;
  }
  return first;
}

static const char *fate_of(const struct session *session, uint32_t thread) {
  if (thread > session->channel->last_thread) return "was never created";
  FOR_EACH_LIVE_SLOT(slot, session->channel) {
    if (slot->thread == thread) return "did not get there";
  }
  return "ended first";
}

static void report_missing(struct session *session, size_t index,
                           const struct script_entry *entry) {
  const struct sequence *sequence = &session->options->sequences->objects.items[index];
  FILE *out = session->options->messages;
  const bool used = session->scripts.objects.items[index];
  fputs("  ", out);
  print_escaped(out, session->options->sequences->name);
  fprintf(out, ":%" PRIu32 ": ", entry->line);
  print_escaped(out, sequence->name);
  fprintf(out, ": %s(%" PRIu32 ",%" PRIu64, entry->access == ACCESS_READ ? "Read" : "Write",
          entry->thread, entry->version);
  if (entry->access == ACCESS_WRITE) fprintf(out, ",%" PRIu64, entry->reads);
  fprintf(out, ") never happened: thread %" PRIu32 " %s", entry->thread,
          fate_of(session, entry->thread));
  struct nearest nearest = {.wanted = sequence->name};
  for (size_t i = 0; !used && i < session->scripts.seen.count; i++)
    if (!map_get(&session->scripts.by_name, hash_name(session->scripts.seen.items[i])))
      nearest_offer(&nearest, session->scripts.seen.items[i]);
  if (!used) fputs(", and the program used no object of that name", out);
  if (nearest.best) {
    fputs(" (did you mean ", out);
    print_escaped(out, nearest.best);
    fputs("?)", out);
  }
  fputc('\n', out);
}

void scripts_report_unfinished(struct session *session) {
  size_t reported = 0;
  for (size_t i = 0; i < session->scripts.objects.count && reported < REPORTED_SEQUENCES; i++) {
    const struct script_entry *entry = first_missing(session, i);
    if (entry) report_missing(session, i, entry);
    reported += entry != NULL;
  }
}

void scripts_free(struct session *session) {
  for (size_t i = 0; i < session->scripts.seen.count; i++) free(session->scripts.seen.items[i]);
  free(session->scripts.seen.items);
  free(session->scripts.objects.items);
  map_free(&session->scripts.by_name);
  map_free(&session->scripts.occurrences);
}
