#include "runtime/observe/unwind.h"

#include <pthread.h>

#include "runtime/observe/arena.h"
#include "runtime/observe/frame_rule.h"
#include "runtime/runtime.h"
#include "support/hash.h"

extern HIDDEN const char runtime_first_byte[] __asm__("__ehdr_start");
extern void *const main_stack_top __asm__("__libc_stack_end");

enum { RULE_BITS = 14, RUNTIME_FRAMES = 32 };

/* The rest of a return address may be a signature. */
#define ADDRESS_MASK ((UINT64_C(1) << 48) - 1)

struct known_rule {
  uintptr_t instruction;
  struct frame_rule rule;
  struct known_rule *next;
};

static const struct frame_rule *rule_at(uintptr_t instruction) {
  static struct known_rule **table;
  struct known_rule **bucket =
      &ARENA_TABLE(&table, 1 << RULE_BITS)[hash_place(instruction, RULE_BITS)];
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

static bool step_out(struct activation *registers) {
  const struct frame_rule *rule = rule_at(registers->pc - 1);
  if (!rule->frame.base) return false;
  const uintptr_t sp = registers->sp;
  uintptr_t bases[] = {[BASE_SP] = sp, [BASE_FP] = registers->fp, [BASE_FRAME] = 0};
#define ADDRESS_OF(place) (bases[(place).base] + (uintptr_t)(intptr_t)(place).offset)
  bases[BASE_FRAME] = ADDRESS_OF(rule->frame);
  if (rule->indirect && !load(bases[BASE_FRAME], sp, &bases[BASE_FRAME])) return false;
  registers->pc_slot = ADDRESS_OF(rule->return_address);
  if (!load(registers->pc_slot, sp, &registers->pc)) return false;
  registers->pc &= ADDRESS_MASK;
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

/* Asking for its address gives this function a frame record, which starts with its caller's. */
__attribute__((noinline)) static void find_caller(struct activation *caller) {
  const uintptr_t *record = __builtin_frame_address(0);
  *caller = (struct activation){.pc = (uintptr_t)__builtin_return_address(0) & ADDRESS_MASK,
                                .sp = (uintptr_t)__builtin_dwarf_cfa(),
                                .fp = record[0]};
}

uint32_t unwind_stack(uint64_t *frames, uint32_t capacity) {
  struct activation registers;
  uint32_t count = 0, steps = 0;
  find_caller(&registers);
  while (count < capacity && steps++ < capacity + RUNTIME_FRAMES && step_out(&registers))
    if (!is_ours(registers.pc)) frames[count++] = registers.pc;
  return count;
}

uint32_t unwind_activations(struct activation *activations, uint32_t capacity) {
  struct activation registers;
  uint32_t count = 0;
  find_caller(&registers);
  while (count < capacity && step_out(&registers)) activations[count++] = registers;
  return count;
}
