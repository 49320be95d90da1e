/* rrcc has gcc read this before every source, as a system header. The C++ library, and some
 * programs, name builtins outright, which -fno-builtin does not reach. gcc would expand them into
 * moves that have no hook, so these macros call libc instead. For C it declares nothing, since the
 * preprocessor is also run on text that is no C. */
/* NOLINTBEGIN */

/* gcc moves loads past a call that writes nothing, and so away from their hooks. */
#define __pure__ __unused__

#if defined(__cplusplus)

extern "C" {
void *__rrcc_memcpy(void *, const void *, __SIZE_TYPE__) throw() __asm__("memcpy");
void *__rrcc_memmove(void *, const void *, __SIZE_TYPE__) throw() __asm__("memmove");
void *__rrcc_memset(void *, int, __SIZE_TYPE__) throw() __asm__("memset");
void *__rrcc_memchr(const void *, int, __SIZE_TYPE__) throw() __asm__("memchr");
int __rrcc_memcmp(const void *, const void *, __SIZE_TYPE__) throw() __asm__("memcmp");
int __rrcc_strcmp(const char *, const char *) throw() __asm__("strcmp");
__SIZE_TYPE__ __rrcc_strlen(const char *) throw() __asm__("strlen");
}

#define __rrcc_unless_known(builtin, function, ...)                                \
  (__builtin_is_constant_evaluated() || __builtin_constant_p(builtin(__VA_ARGS__)) \
       ? builtin(__VA_ARGS__)                                                      \
       : function(__VA_ARGS__))

#define __builtin_memcpy(...) __rrcc_memcpy(__VA_ARGS__)
#define __builtin_memmove(...) __rrcc_memmove(__VA_ARGS__)
#define __builtin_memset(...) __rrcc_memset(__VA_ARGS__)
#define __builtin_memchr(...) __rrcc_unless_known(__builtin_memchr, __rrcc_memchr, __VA_ARGS__)
#define __builtin_memcmp(...) __rrcc_unless_known(__builtin_memcmp, __rrcc_memcmp, __VA_ARGS__)
#define __builtin_strcmp(...) __rrcc_unless_known(__builtin_strcmp, __rrcc_strcmp, __VA_ARGS__)
#define __builtin_strlen(...) __rrcc_unless_known(__builtin_strlen, __rrcc_strlen, __VA_ARGS__)

#elif defined(__STDC__) && !defined(__ASSEMBLER__)

#define __rrcc_call(name, source_type, ...)                                        \
  __extension__({                                                                  \
    extern void *__rrcc_##name(void *, source_type, __SIZE_TYPE__) __asm__(#name); \
    __rrcc_##name(__VA_ARGS__);                                                    \
  })

#define __builtin_memcpy(...) __rrcc_call(memcpy, const void *, __VA_ARGS__)
#define __builtin_memmove(...) __rrcc_call(memmove, const void *, __VA_ARGS__)
#define __builtin_memset(...) __rrcc_call(memset, int, __VA_ARGS__)

#endif
/* NOLINTEND */
