/* Heat diffusion in row bands: private memory, shared borders, one barrier a sweep.
 * usage: stencil [threads] [sweeps] */
#include "common.h"

enum { SIDE = 1024 };
static double grids[2][SIDE][SIDE];
static pthread_barrier_t sweep_done;
static long threads, sweeps;

static void *work(void *arg) {
  long first = 1 + (SIDE - 2) * (long)arg / threads;
  long last = 1 + (SIDE - 2) * ((long)arg + 1) / threads;
  for (long s = 0; s < sweeps; s++) {
    double(*from)[SIDE] = grids[s & 1], (*to)[SIDE] = grids[~s & 1];
    for (long y = first; y < last; y++)
      for (long x = 1; x < SIDE - 1; x++)
        to[y][x] = (from[y - 1][x] + from[y + 1][x] + from[y][x - 1] + from[y][x + 1]) / 4;
    pthread_barrier_wait(&sweep_done);
  }
  return NULL;
}

int main(int argc, char **argv) {
  threads = arg_or(argc, argv, 1, 2);
  sweeps = arg_or(argc, argv, 2, 200);
  for (uint64_t y = 0; y < SIDE; y++)
    for (uint64_t x = 0; x < SIDE; x++) grids[0][y][x] = (double)(1 + mix(y, x * 4099) % 1000);
  pthread_barrier_init(&sweep_done, NULL, (unsigned)threads);
  run_threads(threads, work);
  printf("%.9f\n", grids[sweeps & 1][SIDE / 2][SIDE / 2]);
}
