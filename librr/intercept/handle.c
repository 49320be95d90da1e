#include "intercept/handle.h"

#include <string.h>

#include "intercept/intercept.h"
#include "runtime/pool.h"
#include "support/hash.h"

enum { BUCKET_BITS = 10 };

__thread struct handle *own_handle;

static struct handle *buckets[1 << BUCKET_BITS];
static struct lock table;
static struct pool handles = POOL_OF(struct handle);

static struct handle **bucket_of(pthread_t id) {
  return &buckets[hash_place(id, BUCKET_BITS)];
}

struct handle *handle_new(void) {
  struct handle *handle = pool_take(&handles);
  *handle = (struct handle){.holders = 1};
  return handle;
}

void handle_register(struct handle *handle) {
  if (!handle->detached) handle->holders++;
  lock_acquire(&table);
  handle->next = *bucket_of(handle->id);
  *bucket_of(handle->id) = handle;
  lock_release(&table);
}

struct handle *handle_find(pthread_t id) {
  if (own_handle && pthread_equal(own_handle->id, id)) return own_handle;
  lock_acquire(&table);
  struct handle *handle = *bucket_of(id);
  while (handle && !pthread_equal(handle->id, id)) handle = handle->next;
  lock_release(&table);
  return handle;
}

void handle_unlist(struct handle *handle) {
  lock_acquire(&table);
  struct handle **link = bucket_of(handle->id);
  while (*link && *link != handle) link = &(*link)->next;
  if (*link) *link = handle->next;
  lock_release(&table);
}

void handle_release(struct handle *handle) {
  if (fetch_sub(&handle->holders, 1) > 1) return;
  handle_unlist(handle);
  pool_give(&handles, handle);
}

void handle_forget_others(void) {
  memset(buckets, 0, sizeof buckets);
  table = (struct lock){0};
  handles = (struct pool)POOL_OF(struct handle);
  struct handle *own = own_handle;
  if (!own) return;
  object_forget_holders(&own->object);
  own->thread = NULL;
  own->state = NULL;
  own->next = NULL;
  own->asynchronous_tid = 0;
  *bucket_of(own->id) = own;
}
