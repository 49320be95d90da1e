#include "runtime/heap/stack.h"

#include <link.h>
#include <sys/mman.h>

#include "runtime/heap/allocator.h"
#include "runtime/observe/observe.h"

/* Kept when the thread ends, since it is still running there. */
#define STACK_IN_USE (16 * KIB)

static int wants_executable_stack(struct dl_phdr_info *module, size_t size, void *unused) {
  (void)size, (void)unused;
  for (int i = 0; i < module->dlpi_phnum; i++)
    if (module->dlpi_phdr[i].p_type == PT_GNU_STACK && module->dlpi_phdr[i].p_flags & PF_X)
      return 1;
  return 0;
}

static int protection(void) {
  static int known; /* first set while there is one thread */
  if (!known)
    known =
        PROT_READ | PROT_WRITE | (dl_iterate_phdr(wants_executable_stack, NULL) ? PROT_EXEC : 0);
  return known;
}

/* The stack may have lain unused for so long that the kernel has given the id to another thread. */
static bool id_was_reused(const struct unit *stack) {
  const struct channel *channel = runtime.channel;
  for (uint32_t index = 0; index < load_acquire(&channel->slots_used); index++) {
    const struct slot *slot = &channel->slots[index];
    /* The id last: a slot that shows a new tenant's number as live no longer has the old id. */
    if (load_acquire(&slot->thread) != stack->stack.leaver &&
        load_acquire(&channel->slot_use[index]) == SLOT_LIVE &&
        load_relaxed(&slot->tid) == stack->stack.leaving)
      return true;
  }
  return false;
}

/* A detached thread lets go of its stack a few instructions before the kernel does. */
static void await_departure(struct unit *stack) {
  enum { YIELDS = 8, LONG_WAIT = 100 };
  for (uint32_t tries = 0; stack->stack.leaving; tries++) {
    if (SYSCALL(SYS_tgkill, runtime.process, stack->stack.leaving, 0) < 0 ||
        (tries >= LONG_WAIT && id_was_reused(stack))) {
      stack->stack.leaving = 0;
    } else if (tries < YIELDS) {
      SYSCALL(SYS_sched_yield);
    } else {
      nap(50 * MICROSECOND);
    }
  }
}

static bool map(struct unit *stack, size_t guard, size_t size) {
  if (stack->mapped && stack->stack.guard == guard && stack->stack.size == size) return true;
  if (!unit_resize(stack, 0) || !heap_map(stack->start, guard + size, MAP_STACK)) return false;
  stack->mapped = guard + size;
  stack->stack.guard = guard;
  stack->stack.size = size;
  if ((!guard || SYSCALL(SYS_mprotect, stack->start, guard, PROT_NONE) == 0) &&
      (!(protection() & PROT_EXEC) ||
       SYSCALL(SYS_mprotect, stack->start + guard, size, protection()) == 0))
    return true;
  unit_resize(stack, 0);
  return false;
}

/* Makes room first, so that it is never the caller's own stack that is unmapped. */
static void put_back(struct unit *stack) {
  struct shelf *shelf = &shelves[stack->class];
  if (shelf->warm_count == shelf_keeps(stack->class)) {
    struct unit *oldest = LIST_FIRST(&shelf->warm);
    while (LIST_NEXT(oldest, link)) oldest = LIST_NEXT(oldest, link);
    await_departure(oldest);
    shelf_cool(oldest);
  }
  shelf_give(stack);
}

static void drop(struct unit *stack, uint32_t holders, bool is_own) {
  /* With no step the stack is never used again, which moves no other. */
  if (!stack || !local.thread) return;
  struct visit visit;
  shelf_enter(&visit, stack->class);
  if (is_own) {
    stack->stack.leaving = local.slot->tid;
    stack->stack.leaver = local.slot->thread;
  }
  stack->stack.holders -= holders;
  if (!stack->stack.holders) put_back(stack);
  shelf_leave(&visit);
}

/* False if the program supplies the stack. */
static bool read_attributes(const pthread_attr_t *attributes, size_t *guard, size_t *size) {
  void *low = NULL;
  pthread_attr_getstack(attributes, &low, size);
  if ((uintptr_t)low + *size) return false;
  pthread_attr_getstacksize(attributes, size);
  pthread_attr_getguardsize(attributes, guard);
  if (*size > UNIT_LIMIT / 4 || *guard > UNIT_LIMIT / 4) return false;
  *size = round_up(*size, heap.page);
  *guard = round_up(*guard, heap.page);
  return true;
}

/* A copy that owns nothing. Defaults with a CPU set or a signal mask would own those, and leak
 * them. */
static void copy_attributes(pthread_attr_t *copy, const pthread_attr_t *attributes) {
  if (attributes) {
    *copy = *attributes;
  } else if (pthread_getattr_default_np(copy) != 0) {
    pthread_attr_init(copy);
  }
}

struct unit *stack_take(const pthread_attr_t **attributes, pthread_attr_t *scratch) {
  heap_start();
  protection();
  if (!heap.has_threads) heap.has_threads = true;
  size_t guard = 0, size = 0;
  copy_attributes(scratch, *attributes);
  if (!heap.has_addresses || !read_attributes(scratch, &guard, &size)) return NULL;

  const uint32_t class = class_of_unit(FIRST_STACK_CLASS, guard + size);
  struct visit visit;
  shelf_enter(&visit, class);
  struct unit *stack = shelf_take(class);
  shelf_leave(&visit);
  if (!stack) return NULL;
  stack->stack.holders = 2;
  await_departure(stack);
  if (!map(stack, guard, size) ||
      pthread_attr_setstack(scratch, (void *)(stack->start + guard), size) != 0) {
    stack_abandon(stack);
    return NULL;
  }
  *attributes = scratch;
  return stack;
}

void stack_abandon(struct unit *stack) {
  drop(stack, 2, false);
}

void stack_enter(struct unit *stack) {
  if (stack && observe_is_on()) observe_fresh_memory(stack->start, stack->mapped);
}

void heap_thread_ends(struct unit *stack) {
  heap_leave();
  if (!stack) return;
  /* As libc does with its own, in case the thread went deep. */
  const uintptr_t low = stack->start + stack->stack.guard;
  const uintptr_t idle = ((uintptr_t)__builtin_frame_address(0) - STACK_IN_USE) & -heap.page;
  if (idle - low < stack->stack.size) SYSCALL(SYS_madvise, low, idle - low, MADV_DONTNEED);
  drop(stack, 1, true);
}

void stack_let_go(struct unit *stack) {
  drop(stack, 1, false);
}

size_t stack_guard_at(const void *address) {
  const struct unit *unit = unit_at((uintptr_t)address);
  const bool is_stack =
      unit && unit->class >= FIRST_STACK_CLASS && unit->class < FIRST_MAPPING_CLASS;
  return is_stack ? unit->stack.guard : 0;
}
