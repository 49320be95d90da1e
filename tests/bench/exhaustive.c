/* How long rrexplore --exhaustive takes over the entries of rrdemo. */
#include <stdio.h>
#include <string.h>

#include "bench/bench.h"

enum { MOST_ENTRIES = 128 };

BENCH(exhaustive, "Exhaustive search of every rrdemo entry") {
  const char *demo = bench_tool("rrdemo"), *tool = bench_tool("rrexplore");
  double seconds[MOST_ENTRIES], slowest = 0;
  char name[32], verdict[16], slowest_name[sizeof name] = "";
  size_t count = 0;
  for (char *line = strtok(bench_output(WORDS(demo, "--list")), "\n"); line && count < MOST_ENTRIES;
       line = strtok(NULL, "\n")) {
    if (sscanf(line, "%31s %15s", name, verdict) != 2) bench_fail("cannot read: %s", line);
    const char *rounds = strcmp(verdict, "starvation") == 0 ? "--rounds" : NULL;
    struct contender search = {
        .argv = WORDS(tool, "--exhaustive", "-o", "t.zst", demo, name, rounds, "0"),
        .may_fail = strcmp(verdict, "ok") != 0};
    bench_run_once(&search);
    seconds[count++] = search.seconds;
    if (search.seconds > slowest) slowest = search.seconds, memcpy(slowest_name, name, sizeof name);
  }
  figure(median(seconds, count), "median entry: seconds to the verdict");
  figure_at_most(10, slowest, "slowest entry, %s: seconds to the verdict", slowest_name);
}
