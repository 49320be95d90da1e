/* All that depends on the processor. */
#ifndef LIBRR_SUPPORT_ARCH_H
#define LIBRR_SUPPORT_ARCH_H

#include <stdbool.h>
#include <stdint.h>
#include <ucontext.h>

enum { CACHE_LINE = 64 };

/* Where a signal's context has the interrupted code's registers. */
struct registers {
  const uint64_t *general;
  uint32_t general_count;
  const void *vectors;
  uint32_t vector_bytes;
};

#if defined(__x86_64__)

/* Far from where Linux puts the program, its heap and its libraries. Only a hint. */
#define ARCH_QUIET_ADDRESS UINT64_C(0x600000000000)

enum { ARCH_DWARF_FP = 6, ARCH_DWARF_SP = 7 }; /* register numbers in .eh_frame */

/* Those that a call preserves. */
#define ARCH_KEPT_REGISTERS 3, 6, 12, 13, 14, 15
enum { ARCH_KEPT_REGISTER_COUNT = 6 };

static inline void cpu_relax(void) {
  __asm__ volatile("pause" ::: "memory");
}

/* Returns -errno and leaves errno alone. No wrapper, of ours or the program's, sees it. */
static inline long raw_syscall(long number, long a, long b, long c, long d, long e, long f) {
  register long r10 __asm__("r10") = d, r8 __asm__("r8") = e, r9 __asm__("r9") = f;
  __asm__ volatile("syscall"
                   : "+a"(number)
                   : "D"(a), "S"(b), "d"(c), "r"(r10), "r"(r8), "r"(r9)
                   : "rcx", "r11", "memory");
  return number;
}

static inline uintptr_t context_pc(const ucontext_t *context) {
  return (uintptr_t)context->uc_mcontext.gregs[REG_RIP];
}

static inline uintptr_t context_sp(const ucontext_t *context) {
  return (uintptr_t)context->uc_mcontext.gregs[REG_RSP];
}

static inline struct registers context_registers(const ucontext_t *context) {
  const struct _libc_fpstate *floats = context->uc_mcontext.fpregs;
  return (struct registers){(const uint64_t *)context->uc_mcontext.gregs, REG_RSP, floats->_st,
                            sizeof floats->_st + sizeof floats->_xmm};
}

enum { ARCH_CAN_STEP = true, ARCH_TRAP_FLAG = 0x100 };

/* SIGTRAP follows each instruction from here on. The push stays clear of the red zone. */
static inline void cpu_start_stepping(void) {
  __asm__ volatile("lea -128(%%rsp), %%rsp; pushfq; orq %0, (%%rsp); popfq; lea 128(%%rsp), %%rsp"
                   :
                   : "i"(ARCH_TRAP_FLAG)
                   : "cc", "memory");
}

static inline void context_stop_stepping(ucontext_t *context) {
  context->uc_mcontext.gregs[REG_EFL] &= ~(greg_t)ARCH_TRAP_FLAG;
}

/* The number of the system call that the next instruction makes, or -1. */
static inline long context_next_syscall(const ucontext_t *context) {
  const uint8_t *code = (const uint8_t *)context_pc(context);
  return code[0] == 0x0f && code[1] == 0x05 ? (long)context->uc_mcontext.gregs[REG_RAX] : -1;
}

#elif defined(__aarch64__)

#define ARCH_QUIET_ADDRESS UINT64_C(0x600000000000)

enum { ARCH_DWARF_FP = 29, ARCH_DWARF_SP = 31 };

#define ARCH_KEPT_REGISTERS \
  19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 72, 73, 74, 75, 76, 77, 78, 79
enum { ARCH_KEPT_REGISTER_COUNT = 19 };

static inline void cpu_relax(void) {
  __asm__ volatile("isb" ::: "memory");
}

static inline long raw_syscall(long number, long a, long b, long c, long d, long e, long f) {
  register long x8 __asm__("x8") = number, x0 __asm__("x0") = a, x1 __asm__("x1") = b;
  register long x2 __asm__("x2") = c, x3 __asm__("x3") = d, x4 __asm__("x4") = e;
  register long x5 __asm__("x5") = f;
  __asm__ volatile("svc 0"
                   : "+r"(x0)
                   : "r"(x8), "r"(x1), "r"(x2), "r"(x3), "r"(x4), "r"(x5)
                   : "memory");
  return x0;
}

static inline uintptr_t context_pc(const ucontext_t *context) {
  return (uintptr_t)context->uc_mcontext.pc;
}

static inline uintptr_t context_sp(const ucontext_t *context) {
  return (uintptr_t)context->uc_mcontext.sp;
}

static inline struct registers context_registers(const ucontext_t *context) {
  enum { GENERAL = 31, FPSIMD_BYTES = 528 }; /* that record comes first */
  return (struct registers){(const uint64_t *)context->uc_mcontext.regs, GENERAL,
                            context->uc_mcontext.__reserved, FPSIMD_BYTES};
}

enum { ARCH_CAN_STEP = false }; /* it takes another process, with ptrace */

static inline void cpu_start_stepping(void) {}

static inline void context_stop_stepping(ucontext_t *context) {
  (void)context;
}

static inline long context_next_syscall(const ucontext_t *context) {
  (void)context;
  return -1;
}

#else
#error "librr knows x86-64 and AArch64"
#endif

/* The program's heap takes 21 TiB of addresses from here: see runtime/heap/layout.h. */
#define ARCH_HEAP_ADDRESS UINT64_C(0x300000000000)

#define SYSCALL(...) SYSCALL_PADDED(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0)
#define SYSCALL_PADDED(number, a, b, c, d, e, f, ...) \
  raw_syscall(number, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e), (long)(f))

/* For a call whose result may be an address. */
static inline bool syscall_failed(long result) {
  return result < 0 && result > -4096;
}

#endif
