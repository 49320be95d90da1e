/* The bodies of the RR_ macros. Include <librr.h> instead: a name that ends in an underscore is
 * not for direct use. Each body takes a number `n` that keeps its locals apart from those of a
 * macro nested in its arguments. */
#ifndef LIBRR_DETAIL_MACROS_H
#define LIBRR_DETAIL_MACROS_H
#pragma GCC system_header

#include <stdbool.h>
#include <stdint.h>

/* rr_object.rr_shape describes the value that follows the object, so that the runtime can show it
 * and tell whether a write changed it. It is zero for an object that guards other data. */
enum {
  RR_SHAPE_CLASS_MASK_ = 0xf, /* __builtin_classify_type */
  RR_SHAPE_UNSIGNED_ = 0x10,
  RR_SHAPE_ALIGN_SHIFT_ = 5, /* four bits: log2 of the alignment */
  RR_SHAPE_SIZE_SHIFT_ = 9,
  RR_LINKS_ = 8
};

/* One RR_AWAIT in progress. */
typedef struct rr_await_ {
  uint32_t rr_tries;
} rr_await_;

#ifdef __cplusplus
extern "C" {
#endif
RR_API_ void rr_link_(rr_object *object);
RR_API_ bool rr_take_link_(rr_object *object);
RR_API_ void rr_await_begin_(rr_await_ *await);
RR_API_ void rr_await_retry_(rr_await_ *await);
RR_API_ void rr_await_end_(rr_await_ *await);
#ifdef __cplusplus
}
#endif

/* Not instrumented: this is the library's own bookkeeping, not an access of the program. */
__attribute__((no_sanitize("thread"), unused)) static inline void rr_describe_(rr_object *object,
                                                                               uint32_t shape) {
  *(volatile uint32_t *)&object->rr_shape = shape;
}

#ifdef __cplusplus
extern "C++" {
#include <type_traits>
template <typename T>
struct rr_shared_ {
  mutable rr_object rr_guard;
  T rr_value;
};
}
#define RR_SHARED_(...) ::rr_shared_<__VA_ARGS__>
#define RR_VALUE_(...) \
  { {}, __VA_ARGS__ }
#define RR_AUTO_ auto
#define RR_IS_UNSIGNED_(data) (::std::is_unsigned<__typeof__(data)>::value)
#define RR_GUARD_(n) (&RR_AT_(n)->rr_guard)
#else
/* Arithmetic types get one named struct each, so that two RR_SHARED(int) are the same type. */
/* clang-format off */
#define RR_ARITHMETIC_TYPES_(X)                                                            \
  X(_Bool, boolean) X(char, char) X(signed char, schar) X(unsigned char, uchar)            \
  X(short, short) X(unsigned short, ushort) X(int, int) X(unsigned, uint) X(long, long)    \
  X(unsigned long, ulong) X(long long, llong) X(unsigned long long, ullong) X(float, float) \
  X(double, double) X(void *, pointer)
#define RR_DECLARE_(type, tag) struct rr_shared_##tag##_ { rr_object rr_guard; type rr_value; };
#define RR_SELECT_(type, tag) type *: (struct rr_shared_##tag##_ *)0,
RR_ARITHMETIC_TYPES_(RR_DECLARE_)
#define RR_SHARED_(...)                                                                    \
  __typeof__(*_Generic((__typeof__(__VA_ARGS__) *)0, RR_ARITHMETIC_TYPES_(RR_SELECT_)      \
      default: (struct { rr_object rr_guard; __typeof__(__VA_ARGS__) rr_value; } *)0))
#define RR_VALUE_(...) {.rr_value = __VA_ARGS__}
#define RR_IS_UNSIGNED_(value)                                                             \
  _Generic((value), unsigned char: 1, unsigned short: 1, unsigned: 1, unsigned long: 1,    \
           unsigned long long: 1, default: 0)
/* clang-format on */
#define RR_AUTO_ __auto_type
#define RR_GUARD_(n) ((rr_object *)(uintptr_t)&RR_AT_(n)->rr_guard)
#endif

#define RR_AT_(n) rr_at_##n
#define RR_OLD_(n) rr_old_##n
#define RR_NEW_(n) rr_new_##n
#define RR_ARG_(n) rr_arg_##n
#define RR_DONE_(n) rr_done_##n
#define RR_DATA_(n) (RR_AT_(n)->rr_value)
#define RR_LOCATE_(n, variable) RR_AUTO_ RR_AT_(n) = &(variable)
#define RR_EVALUATE_(n, ...) __typeof__(RR_AT_(n)->rr_value) RR_NEW_(n) = __VA_ARGS__
#define RR_SHAPE_(value)                                                              \
  ((uint32_t)sizeof(__typeof__(value)) << RR_SHAPE_SIZE_SHIFT_ |                      \
   (uint32_t)__builtin_ctz(__alignof__(__typeof__(value))) << RR_SHAPE_ALIGN_SHIFT_ | \
   (uint32_t)RR_IS_UNSIGNED_(value) * RR_SHAPE_UNSIGNED_ |                            \
   ((uint32_t)__builtin_classify_type(value) & RR_SHAPE_CLASS_MASK_))
#define RR_START_(n, hook) (hook(RR_GUARD_(n)), rr_describe_(RR_GUARD_(n), RR_SHAPE_(RR_DATA_(n))))
#define RR_HOLDS_(n, pointer) (__builtin_memcmp(&RR_DATA_(n), pointer, sizeof RR_NEW_(n)) == 0)

#define RR_READ_(n, inside, variable)  \
  __extension__({                      \
    RR_LOCATE_(n, variable);           \
    RR_START_(n, rr_start_read);       \
    RR_AUTO_ RR_OLD_(n) = RR_DATA_(n); \
    inside(RR_GUARD_(n));              \
    rr_end_read(RR_GUARD_(n));         \
    RR_OLD_(n);                        \
  })

#define RR_STORE_(n)            \
  RR_START_(n, rr_start_write); \
  RR_DATA_(n) = RR_NEW_(n);     \
  rr_end_write(RR_GUARD_(n))

#define RR_WRITE_(n, variable, ...) \
  __extension__({                   \
    RR_LOCATE_(n, variable);        \
    RR_EVALUATE_(n, __VA_ARGS__);   \
    RR_STORE_(n);                   \
  })

#define RR_UPDATE_(n, variable, op, operand)                             \
  __extension__({                                                        \
    RR_LOCATE_(n, variable);                                             \
    RR_AUTO_ RR_ARG_(n) = +(operand);                                    \
    RR_START_(n, rr_start_read);                                         \
    RR_AUTO_ RR_OLD_(n) = RR_DATA_(n);                                   \
    rr_end_read(RR_GUARD_(n));                                           \
    RR_EVALUATE_(n, (__typeof__(RR_OLD_(n)))(RR_OLD_(n) op RR_ARG_(n))); \
    RR_STORE_(n);                                                        \
  })

#define RR_REPLACE_(n, replacement)  \
  RR_START_(n, rr_start_write);      \
  RR_AUTO_ RR_OLD_(n) = RR_DATA_(n); \
  RR_DATA_(n) = replacement;         \
  rr_end_write(RR_GUARD_(n));        \
  RR_OLD_(n)

#define RR_EXCHANGE_(n, variable, ...) \
  __extension__({                      \
    RR_LOCATE_(n, variable);           \
    RR_EVALUATE_(n, __VA_ARGS__);      \
    RR_REPLACE_(n, RR_NEW_(n));        \
  })

#define RR_FETCH_ADD_(n, variable, amount)                             \
  __extension__({                                                      \
    RR_LOCATE_(n, variable);                                           \
    RR_AUTO_ RR_ARG_(n) = +(amount);                                   \
    RR_REPLACE_(n, (__typeof__(RR_OLD_(n)))(RR_OLD_(n) + RR_ARG_(n))); \
  })

#define RR_STORE_IF_(n, condition, otherwise)                       \
  RR_START_(n, rr_start_attempt);                                   \
  bool RR_DONE_(n) = condition;                                     \
  if (RR_DONE_(n)) {                                                \
    __builtin_memcpy(&RR_DATA_(n), &RR_NEW_(n), sizeof RR_NEW_(n)); \
    rr_end_write(RR_GUARD_(n));                                     \
  } else {                                                          \
    otherwise;                                                      \
    rr_end_read(RR_GUARD_(n));                                      \
  }                                                                 \
  RR_DONE_(n)

#define RR_CAS_(n, variable, expected, ...)                                      \
  __extension__({                                                                \
    RR_LOCATE_(n, variable);                                                     \
    __typeof__(RR_AT_(n)->rr_value) *RR_ARG_(n) = expected;                      \
    RR_EVALUATE_(n, __VA_ARGS__);                                                \
    RR_STORE_IF_(n, RR_HOLDS_(n, RR_ARG_(n)),                                    \
                 __builtin_memcpy(RR_ARG_(n), &RR_DATA_(n), sizeof RR_NEW_(n))); \
  })

#define RR_STORE_IF_LINKED_(n, variable, ...)              \
  __extension__({                                          \
    RR_LOCATE_(n, variable);                               \
    RR_EVALUATE_(n, __VA_ARGS__);                          \
    RR_STORE_IF_(n, rr_take_link_(RR_GUARD_(n)), (void)0); \
  })

#define RR_WAIT_(n, variable, ...)   \
  __extension__({                    \
    RR_LOCATE_(n, variable);         \
    RR_EVALUATE_(n, __VA_ARGS__);    \
    RR_START_(n, rr_start_attempt);  \
    if (RR_HOLDS_(n, &RR_NEW_(n))) { \
      rr_wait(RR_GUARD_(n));         \
    } else {                         \
      rr_end_read(RR_GUARD_(n));     \
    }                                \
  })

/* The cleanup also runs when an exception leaves the condition. */
#define RR_AWAIT_(n, ...)                                         \
  __extension__({                                                 \
    rr_await_ RR_ARG_(n) __attribute__((cleanup(rr_await_end_))); \
    rr_await_begin_(&RR_ARG_(n));                                 \
    while (!(__VA_ARGS__)) rr_await_retry_(&RR_ARG_(n));          \
  })

#endif
