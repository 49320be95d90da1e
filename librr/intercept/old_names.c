/* Names that programs built against an older glibc import. Where only the version differs, our one
 * unversioned wrapper serves for both. */
#include <pthread.h>
#include <sched.h>

#include "intercept/intercept.h"

#define OLD_NAME(old, function, parameters, ...) \
  EXPORT int old_##old parameters __asm__(#old); \
  int old_##old parameters {                     \
    return function(__VA_ARGS__);                \
  }

#define UNDERSCORED(function, parameters, ...) \
  OLD_NAME(__##function, function, parameters, __VA_ARGS__)

UNDERSCORED(pthread_mutex_init, (pthread_mutex_t * mutex, const pthread_mutexattr_t *attributes),
            mutex, attributes)
UNDERSCORED(pthread_mutex_destroy, (pthread_mutex_t * mutex), mutex)
UNDERSCORED(pthread_mutex_lock, (pthread_mutex_t * mutex), mutex)
UNDERSCORED(pthread_mutex_trylock, (pthread_mutex_t * mutex), mutex)
UNDERSCORED(pthread_mutex_unlock, (pthread_mutex_t * mutex), mutex)
UNDERSCORED(pthread_rwlock_init, (pthread_rwlock_t * lock, const pthread_rwlockattr_t *attributes),
            lock, attributes)
UNDERSCORED(pthread_rwlock_rdlock, (pthread_rwlock_t * lock), lock)
UNDERSCORED(pthread_rwlock_tryrdlock, (pthread_rwlock_t * lock), lock)
UNDERSCORED(pthread_rwlock_wrlock, (pthread_rwlock_t * lock), lock)
UNDERSCORED(pthread_rwlock_trywrlock, (pthread_rwlock_t * lock), lock)
UNDERSCORED(pthread_rwlock_unlock, (pthread_rwlock_t * lock), lock)
UNDERSCORED(pthread_once, (pthread_once_t * once, void (*routine)(void)), once, routine)
UNDERSCORED(pthread_key_create, (pthread_key_t * key, void (*destructor)(void *)), key, destructor)
OLD_NAME(pthread_mutex_consistent_np, pthread_mutex_consistent, (pthread_mutex_t * mutex), mutex)
OLD_NAME(pthread_yield, sched_yield, (void), )
