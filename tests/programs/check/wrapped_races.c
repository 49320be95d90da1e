/* As races.c, with what ThreadSanitizer does not know: librr's own hooks, and fences. */
#include <librr.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "check/scenario.h"

static RR_SHARED(int) total, flag;
static rr_object guard;
static atomic_int posted;
static volatile long data;
static _Thread_local volatile long own;
static long *block;

static void update(void) {
  for (int i = 0; i < 50; i++) RR_UPDATE(total, +, 1);
}

static void write_under_own_lock(void) {
  for (int free = 0; !RR_CAS(flag, &free, 1); free = 0) RR_WAIT(flag, 1);
  data++;
  RR_WRITE(flag, 0);
  RR_WAKE(flag);
}

static void write_guarded(void) {
  rr_start_write(&guard);
  data++;
  rr_end_write(&guard);
}

static void read_guarded(void) {
  rr_start_read(&guard);
  own = data;
  rr_end_read(&guard);
}

static void write_as_reader(void) {
  rr_start_read(&guard);
  data++;
  rr_end_read(&guard);
}

static void write_in_section(void) {
  rr_enter_critical("marks order nothing", 2);
  data++;
  rr_leave_critical("marks order nothing");
}

static void post_after_fence(void) {
  data++;
  atomic_thread_fence(memory_order_release);
  atomic_store_explicit(&posted, 1, memory_order_relaxed);
}

static void await_post(void) {
  while (!atomic_load_explicit(&posted, memory_order_relaxed)) usleep(100);
}

static void read_after_fence(void) {
  await_post();
  atomic_thread_fence(memory_order_acquire);
  own = data;
}

static void read_without_fence(void) {
  await_post();
  own = data;
}

static void make_block(void) {
  block = calloc(4, sizeof *block);
}

static void use_and_post(void) {
  block[2]++;
  atomic_store_explicit(&posted, 1, memory_order_relaxed);
}

static void await_and_free(void) {
  await_post();
  free(block);
}

static void free_and_use(void) {
  volatile long *volatile stale = block;
  free(block);
  own = stale[2]; /* NOLINT(clang-analyzer-unix.Malloc) */
}

static const struct scenario scenarios[] = {
    {"racy_as_reader", NULL, {write_as_reader, write_as_reader}},
    {"racy_in_section", NULL, {write_in_section, write_in_section}},
    {"racy_half_fenced", NULL, {post_after_fence, read_without_fence}},
    {"racy_free", make_block, {use_and_post, await_and_free}},
    {"faulty_use_after_free", make_block, {free_and_use}},
    {"wrapped_variable", NULL, {update, update}},
    {"wrapped_lock", NULL, {write_under_own_lock, write_under_own_lock, write_under_own_lock}},
    {"hooks", NULL, {read_guarded, write_guarded, read_guarded, write_guarded}},
    {"fences", NULL, {post_after_fence, read_after_fence}},
    {0}};

int main(int argc, char **argv) {
  return run_scenario(scenarios, argc, argv);
}
