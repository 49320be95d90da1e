/* Calls every function that rrcc wraps, and every atomic operation, on seeded arguments. It prints
 * the same digests however it is built and run. */
#include <string.h>
#include <strings.h>

#include "common.h"

enum { ROOM = 12000, TRIALS = 1500 };

static char a[2 * ROOM], b[ROOM], set[8];
static uint64_t state = 1, digest;

static size_t below(size_t bound) {
  state = mix(state, 1);
  return (state >> 32) % bound;
}

static size_t any_size(void) {
  return below(below(16) ? 70 : ROOM / 2);
}

static void note(long value) {
  digest = mix(digest, (uint64_t)value);
}

static void note_place(const void *place) {
  note(place ? (const char *)place - a : -1);
}

static void note_sign(int order) {
  note((order > 0) - (order < 0));
}

static void fill(char *text, size_t length) {
  for (size_t i = 0; i < length; i++) text[i] = (char)(below(8) ? 'a' : "bcAB,\xe9"[below(6)]);
  text[length] = '\0';
}

static void search(size_t size, int byte) {
  note((long)strlen(a)), note((long)strnlen(a, size));
  note_sign(strcmp(a, b)), note_sign(strncmp(a, b, size)), note_sign(memcmp(a, b, size));
  note_sign(strcasecmp(a, b)), note_sign(strncasecmp(a, b, size));
  note_place(memchr(a, byte, size)), note_place(memrchr(a, byte, size));
  note_place(rawmemchr(a, 0)), note_place(strchrnul(a, byte));
  note_place(strchr(a, byte)), note_place(strrchr(a, byte));
  note_place(index(a, byte)), note_place(rindex(a, byte));
  note((long)strspn(a, set)), note((long)strcspn(a, set)), note_place(strpbrk(a, set));
  note_place(strstr(a, set)), note_place(strstr(a, b)), note_place(strcasestr(a, set));
  note_place(memmem(a, size, set, strlen(set)));
}

static void change(size_t which, size_t size, int byte) {
  char *rest = a, *twin = NULL;
  switch (which) {
    case 0: note_place(memcpy(a + 1, b, size)); break;
    case 1: note_place(memmove(a + below(50), a + 25, size)); break;
    case 2: note_place(mempcpy(a, b, size)); break;
    case 3: note_place(memset(a + 3, byte, size)); break;
    case 4: note_place(memccpy(a, b, byte, size)); break;
    case 5: note_place(strcpy(a, b)); break;
    case 6: note_place(stpcpy(a, b)); break;
    case 7: note_place(strcat(a, b)); break;
    case 8: note_place(strncpy(a, b, size)); break;
    case 9: note_place(stpncpy(a, b, size)); break;
    case 10: note_place(strncat(a, b, size)); break;
    case 11: bcopy(b, a, size), bzero(a, size / 2), explicit_bzero(a + size, 2); break;
    case 15: note(snprintf(a, size, "%*d %.*s %5.1f%%%s", 3, byte, (int)size, b, 0.5, set)); break;
    case 16: note(sprintf(a, "%lu%s", strtoul("  0x1fz", &rest, 0), b)), note(*rest); break;
    case 12:
      while (rest) note_place(strsep(&rest, set));
      break;
    case 13:
      for (char *at = strtok_r(a, set, &rest); at; at = strtok_r(NULL, set, &rest)) note_place(at);
      break;
    case 14:
      for (char *at = strtok(a, set); at; at = strtok(NULL, set)) note_place(at);
      break;
    default:
      twin = byte ? strdup(b) : strndup(b, size);
      strcpy(a, twin);
      free(twin);
  }
  for (size_t i = 0; i < sizeof a; i += i < 200 ? 1 : 97) note(a[i]);
}

#define EXERCISE(type)                                                                            \
  do {                                                                                            \
    static type atom;                                                                             \
    type value = (type)((type)((type)state << (sizeof(type) * 4)) ^ (type)state), guess = 0;      \
    note((long)__atomic_fetch_add(&atom, value, __ATOMIC_RELAXED));                               \
    note((long)__atomic_sub_fetch(&atom, 3, __ATOMIC_ACQ_REL));                                   \
    note((long)__atomic_fetch_xor(&atom, value, __ATOMIC_RELEASE));                               \
    note((long)__atomic_fetch_or(&atom, 5, __ATOMIC_ACQUIRE));                                    \
    note((long)__atomic_fetch_and(&atom, value, __ATOMIC_SEQ_CST));                               \
    note((long)__atomic_fetch_nand(&atom, value, __ATOMIC_SEQ_CST));                              \
    for (int i = 0; i < 2; i++)                                                                   \
      note(__atomic_compare_exchange_n(&atom, &guess, 9, 0, __ATOMIC_SEQ_CST, __ATOMIC_RELAXED)); \
    note((long)(guess >> (sizeof(type) * 4)));                                                    \
    note((long)__atomic_exchange_n(&atom, value, __ATOMIC_SEQ_CST));                              \
    __atomic_store_n(&atom, (type)(__atomic_load_n(&atom, __ATOMIC_ACQUIRE) + 1),                 \
                     __ATOMIC_RELEASE);                                                           \
    __atomic_thread_fence(__ATOMIC_SEQ_CST);                                                      \
    __atomic_signal_fence(__ATOMIC_SEQ_CST);                                                      \
  } while (0)

int main(void) {
  for (size_t trial = 0; trial < TRIALS; trial++) {
    fill(a, any_size()), fill(b, any_size()), fill(set, below(4));
    if (trial % 5 == 0) memcpy(b, a, ROOM / 2);
    const int byte = below(8) ? "abcB,\xe9"[below(6)] : 0;
    search(any_size(), byte);
    change(trial % 18, any_size(), byte);
  }
  printf("strings %016lx\n", digest);
  for (int trial = 0; trial < 4; trial++, below(2)) {
    EXERCISE(uint8_t);
    EXERCISE(uint16_t);
    EXERCISE(uint32_t);
    EXERCISE(uint64_t);
#ifdef WIDE_ATOMICS
    EXERCISE(unsigned __int128);
#endif
  }
  printf("atomics %016lx\n", digest);
}
