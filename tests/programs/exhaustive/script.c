/* script FILE OPERATIONS...: one thread for each argument, which is a string of pairs: an operation
 * and the digit of a variable. Each run that ends appends its outcome to FILE.
 *
 *   r w   read, write a wrapped variable    a c   fetch-and-add, compare-and-swap
 *   k s   load-link, store-conditional      l u   lock, unlock a mutex
 *   p q   read, write a plain variable      i     skip the next pair if the register is odd */
#include <fcntl.h>
#include <librr.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { VARIABLES = 2, MOST_THREADS = 4, MODULUS = 5 };

static RR_SHARED(int) wrapped[VARIABLES];
static volatile int plain[VARIABLES];
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

/* The register forgets, so that different histories come to one state. */
static int perform(char operation, int index, int value) {
  const int next = (value + 1) % MODULUS;
  switch (operation) {
    case 'r': return (2 * value + RR_READ(wrapped[index])) % MODULUS;
    case 'w': RR_WRITE(wrapped[index], next); return value;
    case 'a': return RR_FETCH_ADD(wrapped[index], 1) % MODULUS;
    case 'c': return RR_CAS(wrapped[index], &value, next) ? next : value % MODULUS;
    case 'k': return RR_LOAD_LINK(wrapped[index]) % MODULUS;
    case 's': return RR_STORE_CONDITIONAL(wrapped[index], value) ? next : value;
    case 'l': pthread_mutex_lock(&mutex); return value;
    case 'u': pthread_mutex_unlock(&mutex); return value;
    case 'p': return (2 * value + plain[index]) % MODULUS;
    default: plain[index] = next; return value;
  }
}

/* The first character is the register's first value. */
static void *run(void *argument) {
  const char *next = argument;
  int value = *next++ - '0';
  for (; *next; next += 2) {
    if (*next != 'i') {
      value = perform(next[0], next[1] - '0', value);
    } else if (value % 2) {
      next += 2;
    }
  }
  return (void *)(intptr_t)value;
}

int main(int argc, char **argv) {
  const int count = argc - 2, file = count > 0 ? open(argv[1], O_WRONLY | O_APPEND) : -1;
  if (file < 0 || count > MOST_THREADS) return 2;
  pthread_t threads[MOST_THREADS];
  char outcome[MOST_THREADS + 2 * VARIABLES + 1];
  int length = 0;
  for (int i = 0; i < count; i++) pthread_create(&threads[i], NULL, run, argv[i + 2]);
  for (int i = 0; i < count; i++) {
    void *result = NULL;
    pthread_join(threads[i], &result);
    outcome[length++] = (char)('a' + (intptr_t)result);
  }
  for (int i = 0; i < VARIABLES; i++) {
    outcome[length++] = (char)('a' + RR_READ(wrapped[i]));
    outcome[length++] = (char)('a' + plain[i]);
  }
  outcome[length++] = '\n';
  return write(file, outcome, (size_t)length) != length;
}
