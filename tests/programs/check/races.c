/* For rrcc and ThreadSanitizer. A scenario whose name starts with "racy" has one data race on every
 * schedule, and the others have none. */
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "check/scenario.h"

#define APART __attribute__((noinline))

static pthread_mutex_t left = PTHREAD_MUTEX_INITIALIZER, right = PTHREAD_MUTEX_INITIALIZER;
static pthread_rwlock_t table_lock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_barrier_t barrier;
static pthread_spinlock_t spin;
static sem_t semaphore;
static int ends[2];

static volatile long counter, table[512];
static volatile char letters[8];
static volatile struct { int hits, misses; } statistics;
static volatile long *volatile pointer;
static char text[64];
static atomic_int flag;
static _Thread_local volatile long own;

static void prepare(void) {
  pthread_barrier_init(&barrier, NULL, 2);
  pthread_spin_init(&spin, PTHREAD_PROCESS_PRIVATE);
  sem_init(&semaphore, 0, 0);
  if (pipe(ends)) abort();
}

APART static void make_block(void) {
  pointer = calloc(4, sizeof *pointer);
}

APART static void bump(void) {
  counter++;
}

static void look(void) {
  own = counter;
}

static void bump_often(void) {
  for (int i = 0; i < 1000; i++) bump();
}

static void bump_under(pthread_mutex_t *lock) {
  pthread_mutex_lock(lock);
  bump();
  pthread_mutex_unlock(lock);
}

static void bump_left(void) {
  bump_under(&left);
}

static void bump_right(void) {
  bump_under(&right);
}

static void bump_after_unlock(void) {
  pthread_mutex_lock(&left);
  pthread_mutex_unlock(&left);
  bump();
}

static void bump_spinning(void) {
  pthread_spin_lock(&spin);
  bump();
  pthread_spin_unlock(&spin);
}

static void under_table_lock(int (*lock)(pthread_rwlock_t *), body *inside) {
  lock(&table_lock);
  inside();
  pthread_rwlock_unlock(&table_lock);
}

static void bump_as_reader(void) {
  under_table_lock(pthread_rwlock_rdlock, bump);
}

static void look_as_reader(void) {
  under_table_lock(pthread_rwlock_rdlock, look);
}

static void bump_as_writer(void) {
  under_table_lock(pthread_rwlock_wrlock, bump);
}

static void fill_table(void) {
  for (size_t i = 0; i < sizeof table / sizeof *table; i++) table[i] = 1;
}

static void count_miss(void) {
  statistics.misses++;
}

static void count_hit(void) {
  statistics.hits++;
}

static void write_even_letters(void) {
  for (int i = 0; i < 8; i += 2) letters[i] = 'e';
}

static void write_odd_letters(void) {
  for (int i = 1; i < 8; i += 2) letters[i] = 'o';
}

static void write_through_pointer(void) {
  pointer[2] = 1;
}

static void share_a_local(void) {
  volatile long local[3] = {0};
  pointer = local;
  const pthread_t other = start(write_through_pointer);
  local[2] = 2;
  pthread_join(other, NULL);
  pointer = NULL;
}

static void clear_text(void) {
  memset(text, 0, sizeof text - (size_t)own);
}

static void measure_text(void) {
  own = (long)strlen(text);
}

static void bump_and_print(void) {
  printf("before\n");
  free(strdup("the heap's order is no synchronisation either"));
  bump();
  printf("after\n");
}

static void publish(memory_order order) {
  bump();
  atomic_store_explicit(&flag, 1, order);
}

static void await_flag(memory_order order) {
  while (!atomic_load_explicit(&flag, order)) usleep(100);
}

static void publish_relaxed(void) {
  publish(memory_order_relaxed);
}

static void publish_released(void) {
  publish(memory_order_release);
}

static void consume_acquired(void) {
  await_flag(memory_order_acquire);
  look();
}

static void bump_under_atomic_lock(void) {
  for (int free = 0; !atomic_compare_exchange_weak(&flag, &free, 1); free = 0) usleep(100);
  bump();
  atomic_store(&flag, 0);
}

static void add_atomically(void) {
  __atomic_fetch_add(&counter, 1, __ATOMIC_RELAXED);
}

static void bump_and_signal(void) {
  bump();
  pthread_mutex_lock(&left);
  statistics.hits = 1;
  pthread_cond_signal(&changed);
  pthread_mutex_unlock(&left);
}

static void wait_and_look(void) {
  pthread_mutex_lock(&left);
  while (!statistics.hits) pthread_cond_wait(&changed, &left);
  pthread_mutex_unlock(&left);
  look();
}

static void bump_and_post(void) {
  bump();
  sem_post(&semaphore);
}

static void take_and_look(void) {
  sem_wait(&semaphore);
  look();
}

static void bump_and_write(void) {
  bump();
  if (write(ends[1], "", 1) != 1) abort();
}

static void read_and_look(void) {
  char byte = 0;
  if (read(ends[0], &byte, 1) != 1) abort();
  look();
}

static void take_turns_at_barrier(void) {
  for (int round = 0; round < 20; round++) {
    if (pthread_barrier_wait(&barrier)) bump();
    pthread_barrier_wait(&barrier);
    look();
  }
}

static void bump_between_barriers(void) {
  pthread_barrier_wait(&barrier);
  bump();
  pthread_barrier_wait(&barrier);
}

static void initialise_and_look(void) {
  pthread_once(&once, bump);
  look();
}

static void use_private_memory(void) {
  for (size_t size = 1; size < 200; size += 7) {
    volatile char *block = malloc(size * size);
    block[0] = block[size * size - 1] = 1;
    block = realloc((void *)block, size);
    own += block[0];
    free((void *)block);
  }
}

static void use_stack_and_post(void) {
  volatile long local = 1;
  volatile long *volatile escaped = &local;
  own += *escaped;
  atomic_fetch_add_explicit(&flag, 1, memory_order_relaxed);
}

/* Nothing orders these threads, and each may get the stack of the one before. */
static void detach_many(void) {
  for (int i = 0; i < 20; i++) {
    pthread_detach(start(use_stack_and_post));
    while (atomic_load_explicit(&flag, memory_order_relaxed) <= i) usleep(100);
  }
}

static void bump_in_turn(void) {
  for (int i = 0; i < 50; i++) pthread_join(start(bump), NULL);
}

static const struct scenario scenarios[] = {
    {"racy_counter", NULL, {bump_often, bump_often, bump_often}},
    {"racy_one_writer_many_readers", NULL, {look, look, look, look, bump}},
    {"racy_different_locks", NULL, {bump_left, bump_right}},
    {"racy_after_unlock", NULL, {bump_after_unlock, bump_after_unlock}},
    {"racy_under_read_lock", NULL, {bump_as_reader, bump_as_reader}},
    {"racy_array", NULL, {fill_table, fill_table}},
    {"racy_member", NULL, {count_miss, count_miss, count_hit}},
    {"racy_heap", make_block, {write_through_pointer, write_through_pointer}},
    {"racy_stack", NULL, {share_a_local}},
    {"racy_strings", NULL, {clear_text, measure_text}},
    {"racy_despite_output", NULL, {bump_and_print, bump_and_print}},
    {"racy_relaxed_flag", NULL, {publish_relaxed, consume_acquired}},
    {"racy_atomic_and_plain", NULL, {add_atomically, look}},
    {"racy_between_barriers", prepare, {bump_between_barriers, bump_between_barriers}},
    {"racy_with_short_lives", NULL, {bump_in_turn, look}},
    {"mutex", bump, {bump_left, bump_left, bump_left}},
    {"spin_lock", prepare, {bump_spinning, bump_spinning}},
    {"read_write_lock", NULL, {look_as_reader, bump_as_writer, look_as_reader, bump_as_writer}},
    {"readers_only", bump, {look, look, look}},
    {"neighbours", NULL, {write_even_letters, write_odd_letters, count_hit, count_miss}},
    {"release_and_acquire", NULL, {publish_released, consume_acquired}},
    {"atomic_lock", NULL, {bump_under_atomic_lock, bump_under_atomic_lock}},
    {"atomics_only", NULL, {add_atomically, add_atomically}},
    {"condition", NULL, {wait_and_look, bump_and_signal}},
    {"semaphore", prepare, {take_and_look, bump_and_post}},
    {"pipe", prepare, {read_and_look, bump_and_write}},
    {"barrier", prepare, {take_turns_at_barrier, take_turns_at_barrier}},
    {"once", NULL, {initialise_and_look, initialise_and_look, initialise_and_look}},
    {"reused_blocks", NULL, {use_private_memory, use_private_memory, use_private_memory}},
    {"reused_stacks", NULL, {detach_many}},
    {"joins", NULL, {bump_in_turn}},
    {0}};

int main(int argc, char **argv) {
  return run_scenario(scenarios, argc, argv);
}
