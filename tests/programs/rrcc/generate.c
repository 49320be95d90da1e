/* Prints a random racy C program, the same one for the same seed. What that program prints depends
 * on the order of nearly all its accesses. It takes [threads] [rounds].
 * usage: generate SEED */
#include <stdbool.h>

#include "common.h"

enum { ARENA = 320, FUNCTIONS = 3, LOCKS = 3 };

static const char prologue[] =
    "#include <pthread.h>\n#include <sched.h>\n#include <signal.h>\n#include <stdint.h>\n"
    "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n#include <unistd.h>\n"
    "#define SC __ATOMIC_SEQ_CST\n"
    "#define LOOSE(n) typedef uint##n##_t __attribute__((aligned(1), may_alias)) u##n;\n"
    "LOOSE(8) LOOSE(16) LOOSE(32) LOOSE(64)\n"
    "#define RECORDS(n) static struct { uint32_t w[n]; } __attribute__((aligned(8))) r##n[6];\n"
    "RECORDS(2) RECORDS(4) RECORDS(6) RECORDS(26)\n"
    "#define ATOMS(n) static uint##n##_t a##n[4];\n"
    "ATOMS(8) ATOMS(16) ATOMS(32) ATOMS(64)\n"
    "static _Alignas(64) unsigned char arena[512];\n"
    "static char texts[2][160];\n"
    "static struct { unsigned low : 3, middle : 9, high : 20; } bits;\n"
    "static struct { uint64_t value; char pad[56]; } table[16];\n"
    "static uint64_t counter, *boxes[4], results[256];\n"
    "static double real;\n"
    "static pthread_mutex_t locks[3];\n"
    "static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;\n"
    "static pthread_barrier_t start;\n"
    "static int tokens[2], spin;\n"
    "static long threads, rounds;\n"
    "static uint64_t mix(uint64_t a, uint64_t b) {\n"
    "  a = (a ^ b) * 0x9e3779b97f4a7c15u + 1;\n  return a ^ a >> 29;\n}\n"
    "static void *visit(void *h) {\n"
    "  counter = mix(counter, (uint64_t)h);\n  return (void *)table[counter % 16].value;\n}\n";

static const char worker[] =
    "static void *work(void *arg) {\n  uint64_t h = (uint64_t)arg;\n"
    "  pthread_barrier_wait(&start);\n"
    "  for (long i = 0; i < rounds; i++) {\n"
    "    h = h % 3 == 0 ? f0(h) : h % 3 == 1 ? f1(h) : f2(h);\n"
    "    results[(uint64_t)arg] = h = mix(h, i);\n"
    "    if (h % 128 == 0) sched_yield();\n  }\n  return arg;\n}\n"
    "int main(int argc, char **argv) {\n  pthread_t ids[256];\n";

static uint64_t state;

static unsigned below(unsigned bound) {
  state = mix(state, 1);
  return (unsigned)(state >> 32) % bound;
}

/* Prints the text, in which @W is a width in bits, @N a record's length, @S a size in bytes and @L
 * a lock, each the same throughout; and @O is a new place in the arena every time. */
static void expand(const char *text) {
  static const unsigned lengths[] = {2, 4, 6, 26};
  const unsigned width = 8U << below(4), length = lengths[below(4)];
  const unsigned size = 1 + below(below(2) ? 24 : 150), lock = below(LOCKS);
  for (; *text; text++) {
    if (*text != '@') {
      putchar(*text);
    } else if (*++text != 'O') {
      printf("%u", *text == 'W' ? width : *text == 'N' ? length : *text == 'S' ? size : lock);
    } else if (below(2)) {
      printf("(arena + %u)", below(ARENA));
    } else {
      printf("(arena + (h >> %u) %% %d)", below(40), ARENA);
    }
  }
  putchar('\n');
}

static const char *const accesses[] = {
    "h = mix(h, *(u@W *)@O);",
    "*(u@W *)@O = h;",
    "*(u@W *)@O += h >> 7;",
    "h = mix(h, table[h % 16].value); table[h / 16 % 16].value = h;",
    "counter++;",
    "h = mix(h, counter);",
    "bits.middle += h; h = mix(h, bits.low ^ bits.high); bits.high = h;",
    "real = real / 2 + (h & 255); h = mix(h, real * 1024);",
    "r@N[h % 6] = r@N[h / 6 % 6];",
    "r@N[h % 6].w[h / 8 % @N] = h; h = mix(h, r@N[h / 64 % 6].w[h / 512 % @N]);",
    "{ __typeof__(r@N[0]) r = r@N[h % 6]; r.w[1] += h; h = mix(h, r.w[h % @N]); r@N[h % 6] = r; }",
    "memmove(@O, @O, @S);",
    "memmove(@O, @O, h % 90);",
    "memcpy(r26[h % 6].w, @O, @S % 100);",
    "memset(@O, h, @S % 20);",
    "h = mix(h, memcmp(@O, @O, @S) > 0);",
    "h = mix(h, memchr(@O, h, @S) != NULL);",
    "texts[h % 2][h / 2 % 70] = h % 9 ? 'a' + h % 26 : 0;",
    "h = mix(h, strlen(texts[h % 2]) + (strcmp(texts[0], texts[1]) < 0));",
    "strncpy(texts[0], texts[1], @S % 70); h = mix(h, !strchr(texts[0], 'e'));",
    "h = mix(h, __atomic_fetch_add(&a@W[h % 4], 1, __ATOMIC_RELAXED));",
    "h = mix(h, __atomic_exchange_n(&a@W[h % 4], h, SC));",
    "h = mix(h, __atomic_load_n(&a@W[h % 4], __ATOMIC_ACQUIRE)); __atomic_thread_fence(SC);",
    "__atomic_store_n(&a@W[h % 4], h, __ATOMIC_RELEASE);",
    "{ uint@W_t e = a@W[0];"
    " while (!__atomic_compare_exchange_n(a@W, &e, e ^ h, 1, SC, SC)) h = mix(h, e); }",
    "{ uint64_t *p = calloc(3, 8); p[1] = h; p = __atomic_exchange_n(&boxes[h % 4], p, SC);"
    " if (p) h = mix(h, p[1]); free(p); }",
    "for (int k = h % 200; k > 0; k--) h = mix(h, k);",
};

static const char *const calls[] = {
    "if (h % 64 == 0) usleep(@S);",
    "if (h % 256 == 0) { pthread_t t; void *r; pthread_create(&t, NULL, visit, (void *)h);"
    " counter ^= h; pthread_join(t, &r); h = mix(h, (uint64_t)r); }",
};

/* What goes round a few accesses. None nests in another, so nothing deadlocks. */
static const char *const brackets[][2] = {
    {"if (h & @S) {", "}"},
    {"for (int j = h % 5; j > 0; j--) {", "}"},
    {"{ pthread_mutex_t *m = &locks[@L]; pthread_mutex_lock(m);", "pthread_mutex_unlock(m); }"},
    {"if (pthread_mutex_trylock(locks) == 0) {", "pthread_mutex_unlock(locks); }"},
    {"(h % 4 ? pthread_rwlock_rdlock : pthread_rwlock_wrlock)(&rwlock);",
     "pthread_rwlock_unlock(&rwlock);"},
    {"while (__atomic_exchange_n(&spin, 1, __ATOMIC_ACQUIRE)) sched_yield();",
     "__atomic_store_n(&spin, 0, __ATOMIC_RELEASE);"},
    {"if (h % 8 == 0) { unsigned char c = 0; counter += 3; if (read(tokens[0], &c, 1) != 1) "
     "abort();"
     " h = mix(h, c);",
     "c = h; if (write(tokens[1], &c, 1) != 1) abort(); }"},
};

#define PICK(array) ((array)[below(sizeof(array) / sizeof *(array))])

static void print_statement(void) {
  const unsigned kind = below(16);
  if (kind < 11) {
    expand(PICK(accesses));
  } else if (kind < 12) {
    expand(PICK(calls));
  } else {
    const char *const *bracket = PICK(brackets);
    expand(bracket[0]);
    for (unsigned count = 1 + below(3); count; count--) expand(PICK(accesses));
    expand(bracket[1]);
  }
}

/* Half of the programs end while their threads are still at work. */
static void print_main(void) {
  static const char *const endings[] = {"exit(3);", "_exit(4);", "abort();",
                                        "kill(getpid(), SIGKILL);"};
  const bool early = below(2);
  printf("  threads = argc > 1 ? atol(argv[1]) %% 256 : %u;\n", 2 + below(5));
  puts("  rounds = argc > 2 ? atol(argv[2]) : 2000 / threads + 20;");
  puts("  if (pipe(tokens) || write(tokens[1], \"x\", 1) != 1) return 1;");
  puts("  pthread_barrier_init(&start, NULL, threads);");
  puts("  for (long i = 0; i < threads; i++) pthread_create(&ids[i], NULL, work, (void *)i);");
  printf("  for (long i = 0; i < %s; i++) pthread_join(ids[i], NULL);\n", early ? "1" : "threads");
  puts("  uint64_t h = counter;");
  puts("  for (int i = 0; i < 512; i++) h = mix(h, arena[i] + results[i / 2]);");
  puts("  printf(\"%016lx\\n\", h);\n  fflush(stdout);");
  printf("  %s\n}\n", early ? PICK(endings) : "return 0;");
}

int main(int argc, char **argv) {
  state = (uint64_t)arg_or(argc, argv, 1, 1);
  fputs(prologue, stdout);
  for (int function = 0; function < FUNCTIONS; function++) {
    printf("static uint64_t f%d(uint64_t h) {\n", function);
    puts("h = mix(h, table[h % 16].value); table[h % 16].value = h;");
    for (unsigned count = 3 + below(10); count; count--) print_statement();
    puts("return h;\n}");
  }
  fputs(worker, stdout);
  print_main();
}
