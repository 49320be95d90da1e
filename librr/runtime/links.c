/* Load-link and store-conditional. */
#include "runtime/links.h"

__thread struct links links;

static uint32_t find(const rr_object *object) {
  uint32_t at = 0;
  while (at < RR_LINKS_ - 1 && links.object[at] && links.object[at] != object) at++;
  return at;
}

void rr_link_(rr_object *object) {
  for (uint32_t at = find(object); at > 0; at--) {
    links.object[at] = links.object[at - 1];
    links.version[at] = links.version[at - 1];
  }
  links.object[0] = object;
  links.version[0] = object->rr_version;
}

bool rr_take_link_(rr_object *object) {
  uint32_t at = find(object);
  if (links.object[at] != object) return false;
  const bool unbroken = links.version[at] == object->rr_version;
  for (; at < RR_LINKS_ - 1; at++) {
    links.object[at] = links.object[at + 1];
    links.version[at] = links.version[at + 1];
  }
  links.object[at] = NULL;
  return unbroken;
}
