#include "launch/status.h"

int status_of_ending(const struct ending *ending) {
  switch (ending->kind) {
    case ENDING_EXITED: return (int)ending->code;
    case ENDING_SIGNALED: return (int)(STATUS_SIGNALED + ending->code);
    case ENDING_DEADLOCK:
    case ENDING_LIVELOCK:
    case ENDING_STARVATION:
    case ENDING_TIMEOUT: return STATUS_STUCK;
    case ENDING_DIVERGED: return STATUS_DIVERGED;
    case ENDING_CUT:
    case ENDING_KIND_LIMIT: break;
  }
  return STATUS_TROUBLE;
}
