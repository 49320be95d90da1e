/* librr: record and replay for threaded programs. C11 and C++17, gcc and clang.
 *
 * Declare what threads share with RR_SHARED, and touch it only through the macros below:
 *
 *     RR_SHARED(long) count = RR_VALUE(5);
 *     RR_WRITE(count, RR_READ(count) + 1);
 *
 * `rrtrace ./prog` then records the order of those accesses and `rrreplay trace.zst` enforces it.
 * Started directly, the program runs normally and its wrapped accesses are sequentially
 * consistent. With -DRR_DISABLE the same holds and nothing needs linking.
 *
 * Every macro argument is evaluated once, and a value before its write starts. */
#ifndef LIBRR_H
#define LIBRR_H

#include <stdbool.h>
#include <stdint.h>

/* The state that orders accesses to one piece of data. All zero is valid, nothing needs to be
 * destroyed, and a copy is a new object. The fields belong to the library. */
typedef struct rr_object {
  uint64_t rr_word;
  uint64_t rr_version;
  uint64_t rr_identity;
  uint32_t rr_shape;
  uint32_t rr_wakes;
} rr_object;

#ifdef RR_DISABLE
#define RR_API_ static inline
#else
#define RR_API_ __attribute__((visibility("default")))
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* The four hooks. Readers share an object and a writer excludes everyone else. They can guard any
 * data of your own, and may nest on different objects. Each start and its end are one event. */
RR_API_ void rr_start_read(rr_object *object);
RR_API_ void rr_end_read(rr_object *object);
RR_API_ void rr_start_write(rr_object *object);
RR_API_ void rr_end_write(rr_object *object);

/* Starts an access that looks before it decides whether to write. It excludes as a write does. End
 * it with rr_end_write if it changed the data and with rr_end_read if not, and in between call no
 * other hook, no threading function and nothing that does input or output. */
RR_API_ void rr_start_attempt(rr_object *object);

/* Sleeping and waking. rr_wait ends an attempt as a read and, with no gap in which a wake could be
 * lost, sleeps until the next rr_wake of that object. rr_wake is a write that wakes all sleepers.
 * There are no spurious wake-ups. */
RR_API_ void rr_wait(rr_object *object);
RR_API_ void rr_wake(rr_object *object);

/* Gives an object its name in reports and sequence files. The text is copied; it is cut at 200
 * bytes. */
RR_API_ void rr_name(rr_object *object, const char *name);

/* Says that the program only tallies in this object and decides nothing by it. Its accesses are
 * still recorded, but a search neither switches threads at them nor tells states apart by it. */
RR_API_ void rr_statistic(rr_object *object);

/* Marks that checks understand. More than `capacity` threads inside the section `name` ends the
 * run with a report and SIGABRT. Entering counts as progress. RR_DISABLE drops the marks. */
RR_API_ void rr_enter_critical(const char *name, int capacity);
RR_API_ void rr_leave_critical(const char *name);
RR_API_ void rr_progress(void);

#ifdef __cplusplus
}
#endif

#include <librr/detail/macros.h>

/* A shared variable of any integer, pointer, float or plain struct type, and its initialiser. In
 * C, as with any struct, give it a typedef to use it in a prototype or for a non-arithmetic type
 * in two declarations. */
#define RR_SHARED(...) RR_SHARED_(__VA_ARGS__)
#define RR_VALUE(...) RR_VALUE_(__VA_ARGS__)

/* One read, which gives the value; one write. */
#define RR_READ(variable) RR_READ_(__COUNTER__, (void), variable)
#define RR_WRITE(variable, ...) RR_WRITE_(__COUNTER__, variable, __VA_ARGS__)

/* A read and then a write of `value op operand`: two events, not atomic. */
#define RR_UPDATE(variable, op, operand) RR_UPDATE_(__COUNTER__, variable, op, operand)

/* One write each, which gives the old value. */
#define RR_EXCHANGE(variable, ...) RR_EXCHANGE_(__COUNTER__, variable, __VA_ARGS__)
#define RR_TEST_AND_SET(variable) RR_EXCHANGE(variable, 1)
#define RR_FETCH_ADD(variable, amount) RR_FETCH_ADD_(__COUNTER__, variable, amount)

/* As atomic_compare_exchange_strong: a write that gives true if the variable has the bytes of
 * `*expected`, and otherwise a read into `*expected` that gives false. */
#define RR_CAS(variable, expected, ...) RR_CAS_(__COUNTER__, variable, expected, __VA_ARGS__)

/* The store is a write that gives true if nothing was written since this thread's link, not even
 * an equal value, and otherwise a read that gives false. A thread keeps its 8 latest links. */
#define RR_LOAD_LINK(variable) RR_READ_(__COUNTER__, rr_link_, variable)
#define RR_STORE_CONDITIONAL(variable, ...) RR_STORE_IF_LINKED_(__COUNTER__, variable, __VA_ARGS__)

/* A statement that evaluates the condition until it holds. Between tries the thread sleeps until
 * something that it read changes, so it stays cheap when threads outnumber cores. */
#define RR_AWAIT(...) RR_AWAIT_(__COUNTER__, __VA_ARGS__)

/* The futex pair: if the variable still has the value `seen`, sleep until the next RR_WAKE. */
#define RR_WAIT(variable, ...) RR_WAIT_(__COUNTER__, variable, __VA_ARGS__)
#define RR_WAKE(variable) rr_wake(&(variable).rr_guard)

/* Optional, and not an event. Globals are named from the symbol table. */
#define RR_NAME(variable, name) rr_name(&(variable).rr_guard, name)

/* Optional, and not an event: see rr_statistic. */
#define RR_STATISTIC(variable) rr_statistic(&(variable).rr_guard)

#ifdef RR_DISABLE
#include <librr/detail/disabled.h>
#endif

#endif
