/* set_value_at_thread_exit and its kin. They end the promise's once at once, but leave the store to
 * the thread's end. Timed waits go on timing out until then, so for them the once is put off too.
 */
#include <dlfcn.h>

#include "intercept/futex.h"
#include "intercept/future.h"
#include "intercept/once.h"
#include "runtime/memory/hook.h"
#include "runtime/memory/memory.h"
#include "runtime/memory/watch.h"
#include "runtime/serial/serial.h"

/* std::__future_base::_State_baseV2 and its _Make_ready, which are part of libstdc++'s ABI. */
struct shared_state {
  void *virtuals, *result;
  uint32_t words[ONCE_INDEX + 1];
};

struct make_ready {
  struct make_ready *next;
  void (*run)(struct make_ready *self);
  struct shared_state *state; /* a weak_ptr, which keeps the memory of what make_shared made */
};

#define SCHEDULE "_ZNSt13__future_base13_State_baseV211_Make_ready6_M_setEv"

typedef void action_t(struct make_ready *self);

static action_t *run_really;

/* REAL would not find a libstdc++ that only a dlopened library sees. */
static action_t *find_real(const void *caller) {
  struct thread *self = thread_mute();
  void *real = dlsym(RTLD_NEXT, SCHEDULE);
  Dl_info module;
  if (!real && dladdr(caller, &module)) {
    void *library = dlopen(module.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
    real = dlsym(library, SCHEDULE);
    dlclose(library);
  }
  thread_unmute(self);
  return (action_t *)real;
}

/* Under rrcc the waiter's loads are ordered, but libstdc++ makes this store with no hook. */
static void hook_store(const uint32_t *word, uintptr_t pc) {
  struct lane *lane = local.lane;
  if (!lane || !local.thread->memory.active) return;
  if (!hook_pass(lane, (uintptr_t)word, sizeof *word, REACH_WRITE | REACH_ATOMIC))
    memory_miss(lane, pc);
  if (lane->watched)
    watch_remark(
        &(struct remark){REMARK_UPDATE, __ATOMIC_RELEASE, (uintptr_t)word, sizeof *word, pc});
}

static void run_in_order(struct make_ready *self) {
  once_put_off(&self->state->words[ONCE_INDEX], false);
  hook_store(self->state->words, (uintptr_t)__builtin_return_address(0));
  action_t *const run = load_relaxed(&run_really);
  run(self);
}

EXPORT void schedule_for_exit(struct make_ready *self) __asm__(SCHEDULE);
void schedule_for_exit(struct make_ready *self) {
  find_real(__builtin_return_address(0))(self);
  if (!local.thread || serial_is_on()) return;
  store_relaxed(&run_really, self->run);
  self->run = run_in_order;
  once_put_off(&self->state->words[ONCE_INDEX], true);
  futex_raise_alarm(self->state->words); /* for a wait that has just found the once done */
}
