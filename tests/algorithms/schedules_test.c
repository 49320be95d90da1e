/* The public library under other schedules than the machine's, through <librr/criterion.h>. */
#include <librr/algorithms.h>
#include <librr/criterion.h>
#include <pthread.h>

enum { THREADS = 2, ITEMS = 3 };

static void run_threads(void *(*work)(void *)) {
  static int numbers[THREADS] = {0, 1};
  pthread_t threads[THREADS];
  for (int me = 0; me < THREADS; me++) pthread_create(&threads[me], NULL, work, &numbers[me]);
  for (int me = 0; me < THREADS; me++) pthread_join(threads[me], NULL);
}

static rr_lock *lock;
static RR_SHARED(int) total;

static void *add_under_lock(void *number) {
  const int me = *(const int *)number;
  rr_lock_acquire(lock, me);
  RR_UPDATE(total, +, 1);
  rr_lock_release(lock, me);
  return NULL;
}

static void count_under(rr_lock *guard) {
  lock = guard;
  run_threads(add_under_lock);
  cr_assert_eq(RR_READ(total), THREADS);
}

static void count_under_peterson(void) {
  count_under(rr_lock_new(&rr_peterson, THREADS, "lock"));
}

static void count_with_room_for_both(void) {
  count_under(rr_l_exclusion_new(THREADS, THREADS, "lock"));
}

Test(schedules, a_lock_loses_no_update) {
  rr_assert_explore(count_under_peterson, .exhaustive = true);
}

Test(schedules, l_exclusion_lets_its_capacity_in_together) {
  rr_assert_enforce(count_with_room_for_both, "total: R(1,0) R(2,0) W(1,0,2) W(2,1,0) R(0,2)",
                    .status = 134);
}

static rr_stack stack;

static void *push_and_pop(void *number) {
  static rr_stack_node nodes[THREADS];
  static RR_SHARED(bool) popped[THREADS];
  rr_stack_push(&stack, &nodes[*(const int *)number]);
  const rr_stack_node *node = rr_stack_pop(&stack);
  cr_assert_not_null(node);
  cr_assert_not(RR_EXCHANGE(popped[node - nodes], true), "a node was popped twice");
  return NULL;
}

static void share_a_stack(void) {
  run_threads(push_and_pop);
  cr_assert_null(rr_stack_pop(&stack));
}

Test(schedules, a_stack_gives_each_node_once) {
  rr_assert_explore(share_a_stack, .exhaustive = true);
}

static rr_buffer *buffer;

static void *put_or_take(void *number) {
  const int me = *(const int *)number;
  for (long item = 0; item < ITEMS; item++) {
    if (me == 0) {
      rr_buffer_put(buffer, me, item);
    } else {
      cr_assert_eq(rr_buffer_take(buffer, me), item);
    }
  }
  return NULL;
}

static void share_a_buffer(void) {
  buffer = rr_buffer_new(&rr_bounded_buffer, THREADS, ITEMS - 1, "buffer");
  run_threads(put_or_take);
}

Test(schedules, a_buffer_keeps_its_order) {
  rr_assert_explore(share_a_buffer, .runs = 100);
}
