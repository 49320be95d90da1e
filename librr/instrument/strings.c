/* libc's functions on strings. A string that another thread changes between two steps of a call
 * gives a mixed result, as it may with libc's own, and the same one in a replay. */
#include <limits.h>

#include "instrument/ranges.h"

void __chk_fail(void) __attribute__((noreturn));

WRAPPER(size_t, strlen, const char *text) {
  FORWARD_IF_UNCOUNTED(strlen, text);
  return DONE(rr_length_(call, text, SIZE_MAX));
}

WRAPPER(size_t, strnlen, const char *text, size_t most) {
  FORWARD_IF_UNCOUNTED(strnlen, text, most);
  return DONE(rr_length_(call, text, most));
}

/* Copies up to `most` bytes and a NUL, into `room` bytes. Returns where the NUL is. */
static char *copy(struct call call, char *to, const char *from, size_t most, size_t room) {
  const size_t length = rr_length_(call, from, most);
  if (length >= room) __chk_fail();
  return rr_fill_(call, rr_move_(call, to, from, length), '\0', 1) - 1;
}

static char *append(struct call call, char *to, const char *from, size_t most, size_t room) {
  const size_t length = rr_length_(call, to, room);
  copy(call, to + length, from, most, room - length);
  return to;
}

/* Fills all `size` bytes, and returns where the text ends. */
static char *copy_and_pad(struct call call, char *to, const char *from, size_t size, size_t room) {
  if (size > room) __chk_fail();
  const size_t length = rr_length_(call, from, size);
  rr_fill_(call, rr_move_(call, to, from, length), '\0', size - length);
  return to + length;
}

/* Each with the form that _FORTIFY_SOURCE calls, which is told the room. */
#define WRITER(name, body)                                                   \
  WRAPPER(char *, name, char *to, const char *from) {                        \
    FORWARD_IF_UNCOUNTED(name, to, from);                                    \
    const size_t room = SIZE_MAX;                                            \
    return DONE(body);                                                       \
  }                                                                          \
  WRAPPER(char *, __##name##_chk, char *to, const char *from, size_t room) { \
    FORWARD_IF_UNCOUNTED(__##name##_chk, to, from, room);                    \
    return DONE(body);                                                       \
  }

#define BOUNDED_WRITER(name, body)                                                        \
  WRAPPER(char *, name, char *to, const char *from, size_t most) {                        \
    FORWARD_IF_UNCOUNTED(name, to, from, most);                                           \
    const size_t room = SIZE_MAX;                                                         \
    return DONE(body);                                                                    \
  }                                                                                       \
  WRAPPER(char *, __##name##_chk, char *to, const char *from, size_t most, size_t room) { \
    FORWARD_IF_UNCOUNTED(__##name##_chk, to, from, most, room);                           \
    return DONE(body);                                                                    \
  }

WRITER(stpcpy, copy(call, to, from, SIZE_MAX, room))
WRITER(strcpy, (copy(call, to, from, SIZE_MAX, room), to))
WRITER(strcat, append(call, to, from, SIZE_MAX, room))
BOUNDED_WRITER(stpncpy, copy_and_pad(call, to, from, most, room))
BOUNDED_WRITER(strncpy, (copy_and_pad(call, to, from, most, room), to))
BOUNDED_WRITER(strncat, append(call, to, from, most, room))

#define COMPARISON(name, bounded_name, likeness)                          \
  WRAPPER(int, name, const char *a, const char *b) {                      \
    FORWARD_IF_UNCOUNTED(name, a, b);                                     \
    return DONE(rr_compare_(call, a, b, SIZE_MAX, likeness));             \
  }                                                                       \
  WRAPPER(int, bounded_name, const char *a, const char *b, size_t most) { \
    FORWARD_IF_UNCOUNTED(bounded_name, a, b, most);                       \
    return DONE(rr_compare_(call, a, b, most, likeness));                 \
  }

COMPARISON(strcmp, strncmp, LIKE_TEXT)
COMPARISON(strcasecmp, strncasecmp, LIKE_TEXT_IN_ANY_CASE)

/* The bytes at which a scan stops, NUL always among them. */
struct stops {
  uint64_t bits[(UCHAR_MAX + 1) / 64];
  char *found; /* the byte that it stopped at, as it was then */
};

static void add_stop(struct stops *stops, unsigned char byte) {
  stops->bits[byte / 64] |= UINT64_C(1) << byte % 64;
}

static size_t scan_to_stop(const char *bytes, size_t size, const void *context) {
  const struct stops *stops = context;
  for (size_t i = 0; i < size; i++) {
    const unsigned char byte = (unsigned char)(*stops->found = bytes[i]);
    if (!byte || stops->bits[byte / 64] >> byte % 64 & 1) return i;
  }
  return size;
}

static size_t scan_set(const char *bytes, size_t size, const void *context) {
  size_t i = 0;
  for (; i < size && bytes[i]; i++) add_stop((struct stops *)context, (unsigned char)bytes[i]);
  return i;
}

/* The first byte of the text that is in the set, or with `outside` is not, or its NUL. */
static char *find_any(struct call call, const char *text, const char *set, bool outside,
                      char *found) {
  struct stops stops = {0};
  stops.found = found;
  rr_scan_(call, set, SIZE_MAX, scan_set, &stops);
  for (size_t i = 0; outside && i < sizeof stops.bits / sizeof *stops.bits; i++)
    stops.bits[i] = ~stops.bits[i];
  return (char *)text + rr_scan_(call, text, SIZE_MAX, scan_to_stop, &stops);
}

static char *find(struct call call, const char *text, int byte, char *found) {
  struct stops stops = {0};
  stops.found = found;
  add_stop(&stops, (unsigned char)byte);
  return (char *)text + rr_scan_(call, text, SIZE_MAX, scan_to_stop, &stops);
}

WRAPPER(char *, strchrnul, const char *text, int byte) {
  FORWARD_IF_UNCOUNTED(strchrnul, text, byte);
  return DONE(find(call, text, byte, &(char){0}));
}

WRAPPER(char *, strchr, const char *text, int byte) {
  FORWARD_IF_UNCOUNTED(strchr, text, byte);
  char found = 0, *at = find(call, text, byte, &found);
  return DONE(found == (char)byte ? at : NULL);
}

WRAPPER(char *, strrchr, const char *text, int byte) {
  FORWARD_IF_UNCOUNTED(strrchr, text, byte);
  char *last = NULL;
  for (char found = 1; found;) {
    char *at = find(call, text, byte, &found);
    if (found == (char)byte) last = at;
    text = at + 1;
  }
  return DONE(last);
}

ENTRY(char *, __wrap_index, const char *text, int byte) {
  return __wrap_strchr(text, byte);
}

ENTRY(char *, __wrap_rindex, const char *text, int byte) {
  return __wrap_strrchr(text, byte);
}

WRAPPER(size_t, strspn, const char *text, const char *set) {
  FORWARD_IF_UNCOUNTED(strspn, text, set);
  return DONE((size_t)(find_any(call, text, set, true, &(char){0}) - text));
}

WRAPPER(size_t, strcspn, const char *text, const char *set) {
  FORWARD_IF_UNCOUNTED(strcspn, text, set);
  return DONE((size_t)(find_any(call, text, set, false, &(char){0}) - text));
}

WRAPPER(char *, strpbrk, const char *text, const char *set) {
  FORWARD_IF_UNCOUNTED(strpbrk, text, set);
  char found = 0, *at = find_any(call, text, set, false, &found);
  return DONE(found ? at : NULL);
}

WRAPPER(char *, strstr, const char *text, const char *needle) {
  FORWARD_IF_UNCOUNTED(strstr, text, needle);
  return DONE(rr_search_(call, text, SIZE_MAX, true, needle, rr_length_(call, needle, SIZE_MAX)));
}

WRAPPER(char *, strcasestr, const char *text, const char *needle) {
  FORWARD_IF_UNCOUNTED(strcasestr, text, needle);
  const size_t length = rr_length_(call, needle, SIZE_MAX);
  while (text && rr_compare_(call, text, needle, length, LIKE_TEXT_IN_ANY_CASE))
    text = rr_length_(call, text, 1) ? text + 1 : NULL;
  return DONE((char *)text);
}

static char *load(struct call call, char *const *place) {
  claim(call.lane, place, sizeof *place, 0, call.pc);
  return *place;
}

static void store(struct call call, char **place, char *value) {
  claim(call.lane, place, sizeof *place, REACH_WRITE, call.pc);
  *place = value;
}

WRAPPER(char *, strsep, char **rest, const char *set) {
  FORWARD_IF_UNCOUNTED(strsep, rest, set);
  char found = 0, *token = load(call, rest);
  if (token) {
    char *end = find_any(call, token, set, false, &found);
    store(call, rest, found ? rr_fill_(call, end, '\0', 1) : NULL);
  }
  return DONE(token);
}

WRAPPER(char *, strtok_r, char *text, const char *set, char **rest) {
  FORWARD_IF_UNCOUNTED(strtok_r, text, set, rest);
  char first = 0, found = 0;
  char *token = find_any(call, text ? text : load(call, rest), set, true, &first);
  char *end = first ? find_any(call, token, set, false, &found) : token;
  store(call, rest, found ? rr_fill_(call, end, '\0', 1) : end);
  return DONE(first ? token : NULL);
}

/* Threads that share strtok's position race on it, so it must be where we see it. */
ENTRY(char *, __wrap_strtok, char *text, const char *set) {
  extern char *rr_strtok_rest_;
  return __wrap_strtok_r(text, set, &rr_strtok_rest_);
}

/* Visible, so that all instrumented modules have one. */
__attribute__((weak, visibility("default"))) char *rr_strtok_rest_;

void *malloc(size_t size);

static char *duplicate(struct call call, const char *text, size_t most) {
  const size_t length = rr_length_(call, text, most);
  char *twin = malloc(length + 1);
  if (twin) rr_fill_(call, rr_move_(call, twin, text, length), '\0', 1);
  return twin;
}

WRAPPER(char *, strdup, const char *text) {
  FORWARD_IF_UNCOUNTED(strdup, text);
  return DONE(duplicate(call, text, SIZE_MAX));
}

WRAPPER(char *, strndup, const char *text, size_t most) {
  FORWARD_IF_UNCOUNTED(strndup, text, most);
  return DONE(duplicate(call, text, most));
}
