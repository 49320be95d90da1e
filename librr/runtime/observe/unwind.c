#include "runtime/observe/unwind.h"

#include <pthread.h>

#include "runtime/observe/arena.h"
#include "runtime/observe/frame_rule.h"
#include "runtime/runtime.h"

extern HIDDEN const char runtime_first_byte[] __asm__("__ehdr_start");
extern void *const main_stack_top __asm__("__libc_stack_end");

enum { RULE_BITS = 14, ADDRESS_BITS = 48, RUNTIME_FRAMES = 32 };

struct known_rule {
  uintptr_t instruction;
  struct frame_rule rule;
  struct known_rule *next;
};

struct unwound {
  uintptr_t pc, sp, fp;
};

static const struct frame_rule *rule_at(uintptr_t instruction) {
  static struct known_rule **table;
  struct known_rule **bucket = &ARENA_TABLE(&table, 1 << RULE_BITS)[SPREAD(instruction, RULE_BITS)];
  struct known_rule *first = load_acquire(bucket);
  for (const struct known_rule *known = first; known; known = known->next)
    if (known->instruction == instruction) return &known->rule;
  struct known_rule *known = arena_take(sizeof *known);
  *known = (struct known_rule){instruction, frame_rule_at(instruction), first};
  while (!compare_exchange(bucket, &known->next, known)) continue;
  return &known->rule;
}

/* A program with a bug may have overwritten a saved frame pointer, so nothing is read from beyond
 * the stack. glibc puts a thread's descriptor at the top of its stack. */
uintptr_t unwind_top_of_stack(uintptr_t sp) {
  const uintptr_t thread = (uintptr_t)pthread_self();
  return sp < thread ? thread : (uintptr_t)main_stack_top;
}

static bool load(uintptr_t address, uintptr_t sp, uintptr_t *value) {
  if (address < sp || address >= unwind_top_of_stack(sp) || address % sizeof *value) return false;
  *value = *(const uintptr_t *)address;
  return true;
}

static bool step_out(struct unwound *registers) {
  const struct frame_rule *rule = rule_at(registers->pc - 1);
  if (!rule->frame.base) return false;
  const uintptr_t sp = registers->sp;
  uintptr_t bases[] = {[BASE_SP] = sp, [BASE_FP] = registers->fp, [BASE_FRAME] = 0};
#define ADDRESS_OF(place) (bases[(place).base] + (uintptr_t)(intptr_t)(place).offset)
  bases[BASE_FRAME] = ADDRESS_OF(rule->frame);
  if (rule->indirect && !load(bases[BASE_FRAME], sp, &bases[BASE_FRAME])) return false;
  if (!load(ADDRESS_OF(rule->return_address), sp, &registers->pc)) return false;
  if (rule->fp.base && !load(ADDRESS_OF(rule->fp), sp, &registers->fp)) return false;
#undef ADDRESS_OF
  registers->sp = bases[BASE_FRAME];
  registers->pc += rule->interrupted; /* as if the instruction were a call */
  return registers->pc > 1 && (rule->interrupted || registers->sp > sp);
}

/* A library's code lies between its header and its variables. */
static bool is_ours(uintptr_t pc) {
  return (uintptr_t)runtime_first_byte <= pc && pc < (uintptr_t)&runtime;
}

__attribute__((noinline)) uint32_t unwind_stack(uint64_t *frames, uint32_t capacity) {
  /* Asking for its address gives this function a frame record, which starts with its caller's. */
  const uintptr_t *record = __builtin_frame_address(0);
  struct unwound registers = {(uintptr_t)__builtin_return_address(0),
                              (uintptr_t)__builtin_dwarf_cfa(), record[0]};
  uint32_t count = 0, steps = 0;
  do {
    registers.pc &= (UINT64_C(1) << ADDRESS_BITS) - 1; /* the rest may be a signature */
    if (!is_ours(registers.pc)) frames[count++] = registers.pc;
  } while (count < capacity && steps++ < capacity + RUNTIME_FRAMES && step_out(&registers));
  return count;
}
