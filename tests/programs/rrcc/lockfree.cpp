/* Producers and consumers on Boost's lock-free queue and stack, which recycle their nodes, and on a
 * ring for two. The digest depends on who got which item.
 * usage: lockfree [items] */
#include <array>
#include <atomic>
#include <boost/lockfree/queue.hpp>
#include <boost/lockfree/spsc_queue.hpp>
#include <boost/lockfree/stack.hpp>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <thread>
#include <vector>

namespace {
boost::lockfree::queue<long> queue(4);
boost::lockfree::stack<long> stack(4);
boost::lockfree::spsc_queue<std::array<long, 3>, boost::lockfree::capacity<16>> ring;
std::atomic<long> left;

void produce(long me, long items) {
  for (long i = 0; i < items; i++) {
    const long item = 2 * i + me;
    i % 2 ? queue.push(item) : stack.push(item);
    if (me == 0) ring.push({i, item, left.load()});
    if (i % 16 == 0) std::this_thread::yield();
  }
}

void consume(long me, const std::shared_ptr<std::array<unsigned long, 2>> &digests) {
  unsigned long &digest = digests->at(static_cast<size_t>(me));
  std::array<long, 3> news{};
  for (long item = 0; left > 0;) {
    if (me == 0 && ring.pop(news)) digest += static_cast<unsigned long>(news[2]);
    if (queue.pop(item) || stack.pop(item)) {
      digest = digest * 1000003 + static_cast<unsigned long>(item);
      left--;
    } else {
      std::this_thread::yield();
    }
  }
}
}  // namespace

int main(int argc, char **argv) {
  const long items = argc > 1 ? std::strtol(argv[1], nullptr, 10) : 2000;
  left = 2 * items;
  auto digests = std::make_shared<std::array<unsigned long, 2>>();
  std::vector<std::thread> threads;
  for (long me = 0; me < 2; me++) {
    threads.emplace_back(produce, me, items);
    threads.emplace_back(consume, me, digests);
  }
  for (auto &thread : threads) thread.join();
  std::printf("%016lx %016lx\n", (*digests)[0], (*digests)[1]);
}
