/* The steps that libc's mem and str functions are made of. Each works in pieces, so that a long
 * call keeps nobody waiting. The pieces depend only on sizes and contents, never on addresses, so a
 * replay makes the same hooks. None lets go at its end. */
#ifndef LIBRR_INSTRUMENT_RANGES_H
#define LIBRR_INSTRUMENT_RANGES_H

#include "instrument/instrument.h"

struct call {
  struct lane *lane;
  uintptr_t pc;
};

/* The prologue of a wrapper, after which `call` stands for it. */
#define FORWARD_IF_UNCOUNTED(name, ...)          \
  const struct call call = {own_lane(), CALLER}; \
  if (!call.lane) return __real_##name(__VA_ARGS__)

/* Its epilogue. */
#define DONE(result)                      \
  __extension__({                         \
    const __auto_type result_ = (result); \
    let_go(call.lane);                    \
    result_;                              \
  })

/* Both return the end of what they wrote. */
char *rr_move_(struct call call, void *to, const void *from, size_t size);
char *rr_fill_(struct call call, void *to, int byte, size_t size);

enum likeness { LIKE_BYTES, LIKE_TEXT, LIKE_TEXT_IN_ANY_CASE };
int rr_compare_(struct call call, const void *a, const void *b, size_t most,
                enum likeness likeness);

/* A scanner gives the offset of the first byte that ends the scan, or `size`. So does the scan. */
typedef size_t scanner(const char *bytes, size_t size, const void *context);
size_t rr_scan_(struct call call, const void *start, size_t most, scanner *scan,
                const void *context);

size_t rr_find_byte_(struct call call, const void *start, int byte, size_t most);

static inline size_t rr_length_(struct call call, const char *text, size_t most) {
  return rr_find_byte_(call, text, '\0', most);
}

/* As memmem, but in a text that ends at `most` bytes or, if `is_text`, at a NUL. */
char *rr_search_(struct call call, const char *text, size_t most, bool is_text, const char *needle,
                 size_t needle_size);

#endif
