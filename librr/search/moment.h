/* One moment of a run, in words. */
#ifndef LIBRR_SEARCH_MOMENT_H
#define LIBRR_SEARCH_MOMENT_H

#include "search/story.h"

/* `turn` is the one that the moment is in. */
struct line moment_to_line(struct server *server, const struct moment *moment,
                           const struct turn *turn);

/* Whether the moment is the timeout that an early turn starts with. */
bool moment_is_early(const struct moment *moment, const struct turn *turn);

#endif
