/* Making an object: its memory, which is freed as one, and the names of its variables. */
#ifndef LIBRR_ALGORITHMS_COMMON_MAKER_H
#define LIBRR_ALGORITHMS_COMMON_MAKER_H

#include <librr/algorithms.h>

typedef RR_SHARED(bool) shared_bool;
typedef RR_SHARED(int) shared_int;
typedef RR_SHARED(long) shared_long;

enum { MAX_THREADS = 32768 };

struct maker {
  struct block *root;
  int threads;
  char prefix[160];
};

/* Gives `size` zeroed bytes, or NULL with errno set if the caller's arguments are not `valid`. */
void *maker_begin(struct maker *maker, size_t size, int threads, const char *name, bool valid);

/* Gives the object, or frees it and gives NULL if any of its memory could not be had. */
void *maker_finish(struct maker *maker);
void maker_free(void *object);

/* For a part of the object, whose variables get `name` before theirs. */
struct maker maker_part(const struct maker *maker, const char *name);
struct maker maker_element(const struct maker *maker, const char *name, int index);

/* Zeroed items, or NULL, after which the object will not be used. */
void *maker_take(const struct maker *maker, size_t count, size_t size);
void *maker_take_named(const struct maker *maker, int count, size_t size, const char *name);
void maker_name(const struct maker *maker, rr_object *object, const char *name);

/* Names a wrapped member; points a member at `count` wrapped variables. */
#define NAME(maker, object, member) maker_name(maker, &(object)->member.rr_guard, #member)
#define ARRAY(maker, object, member, count) \
  ((object)->member = maker_take_named(maker, count, sizeof *(object)->member, #member))

/* Aborts with a message unless 0 <= index < count. */
void report_bad_index(const char *what, int index, int count) __attribute__((noreturn));
static inline void check_index(const char *what, int index, int count) {
  if (index < 0 || index >= count) report_bad_index(what, index, count);
}

#endif
