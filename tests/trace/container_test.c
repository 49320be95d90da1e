#include "trace/container.h"

#include <fcntl.h>
#include <unistd.h>

#include "harness/harness.h"
#include "support/digest.h"

Test(container, what_follows_noise_is_compressed_again) {
  enum { WORDS = 8 << 10, NOISY = 4, FRAMES = 256, PERIOD = 512 };
  static uint64_t words[WORDS];
  const int packed = creat(scratch_path("t.zst"), 0600), plain = creat(scratch_path("t"), 0600);
  struct frame_sink sink;
  frame_sink_open(&sink, packed);
  for (uint64_t frame = 0; frame < FRAMES; frame++) {
    for (uint64_t i = 0; i < WORDS; i++)
      words[i] = digest_mix(digest_mix(frame + 1, frame < NOISY ? i : i % PERIOD), frame);
    frame_sink_write(&sink, (const uint8_t *)words, sizeof words);
    cr_assert_eq(write(plain, words, sizeof words), (ssize_t)sizeof words);
  }
  frame_sink_close(&sink);
  cr_assert_lt(lseek(packed, 0, SEEK_CUR), lseek(plain, 0, SEEK_CUR) / 4);
  assert_status(RUN("sh", "-c", "zstd -dc t.zst | tail -c $(wc -c <t) | cmp - t"), 0);
}
