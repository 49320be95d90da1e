/* The marks of critical sections. Entering and leaving are writes of an object for each name, so a
 * replay repeats a violation exactly. */
#include <librr.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/binding.h"
#include "runtime/fault.h"
#include "runtime/pool.h"
#include "runtime/seam.h"
#include "runtime/serial/hooks.h"

enum { BUCKETS = 256 };

static const char suffix[] = ".critical";
#define NAME_BYTES (CHANNEL_NAME_BYTES - sizeof suffix)

struct section {
  struct object object;
  int32_t inside;
  uint32_t last_to_enter;
  struct section *next;
  char name[NAME_BYTES + 1];
};

/* Sections are only added, at the front, so readers need no lock. */
static struct section *buckets[BUCKETS];
static struct lock adding;
static struct pool sections = POOL_OF(struct section);

static struct section *find(struct section *section, const char *name) {
  while (section && strncmp(section->name, name, NAME_BYTES) != 0) section = section->next;
  return section;
}

static struct section *add(struct section **bucket, const char *name) {
  struct section *section = pool_take(&sections);
  *section = (struct section){.next = *bucket};
  memcpy(section->name, name, strnlen(name, NAME_BYTES));
  char label[CHANNEL_NAME_BYTES];
  stpcpy(stpcpy(label, section->name), suffix);
  binding_name(&section->object, label);
  store_release(bucket, section);
  return section;
}

static struct section *section_named(const char *name) {
  runtime_takes_over();
  if (!name) name = "";
  uint32_t hash = 0;
  for (size_t i = 0; i < NAME_BYTES && name[i]; i++) hash = hash * 31 + (uint8_t)name[i];
  struct section **bucket = &buckets[hash % BUCKETS];
  struct section *section = find(load_acquire(bucket), name);
  if (section) return section;
  lock_acquire(&adding);
  section = find(*bucket, name);
  if (!section) section = add(bucket, name);
  lock_release(&adding);
  return section;
}

static void print_thread(uint32_t identity) {
  fault_print(identity < THREAD_FOREIGN ? "thread " : "a thread");
  if (identity < THREAD_FOREIGN) fault_print_number(identity - 1);
}

static void report_violation(const struct section *section, int capacity, uint32_t other) {
  fault_print("librr: mutual exclusion violated: ");
  print_thread(thread_identity());
  fault_print(" entered the critical section \"");
  fault_print(section->name);
  fault_print("\" after ");
  print_thread(other);
  fault_print(", which makes ");
  fault_print_number(section->inside);
  fault_print(" inside with a capacity of ");
  fault_print_number(capacity);
  fault_print("\n");
}

void rr_enter_critical(const char *name, int capacity) {
  struct section *section = section_named(name);
  struct step step = {.kind = EVENT_ENTER, .object = &section->object};
  seam_begin(&step);
  const uint32_t other = section->last_to_enter;
  section->last_to_enter = thread_identity();
  if (++section->inside <= capacity) {
    seam_end(&step, ACCESS_WRITE);
    rr_progress();
    return;
  }
  /* The object stays held, so that nobody enters or leaves after the violation. */
  step.value = (uint64_t)section->inside;
  if (local.thread) seam_settle(local.thread, &step, ACCESS_WRITE);
  report_violation(section, capacity, other);
  abort();
}

void rr_leave_critical(const char *name) {
  struct section *section = section_named(name);
  struct step step = {.kind = EVENT_LEAVE, .object = &section->object};
  seam_begin(&step);
  if (section->inside > 0) section->inside--;
  seam_end(&step, ACCESS_WRITE);
}

void rr_progress(void) {
  if (local.slot) store_relaxed(&local.slot->progress, local.slot->progress + 1);
  if (serial_is_on()) serial_mark(local.thread, MARK_PROGRESS);
}
