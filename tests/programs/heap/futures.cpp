// A pool of threads whose tasks and results are held by shared pointers. It prints a hash of the
// addresses that the tasks allocate.
#include <condition_variable>
#include <cstdio>
#include <deque>
#include <functional>
#include <future>
#include <vector>

namespace {
std::mutex lock;
std::condition_variable changed;
std::deque<std::function<void()>> tasks;

void work() {
  for (;;) {
    std::unique_lock<std::mutex> guard(lock);
    changed.wait(guard, [] { return !tasks.empty(); });
    if (!tasks.front()) return;
    const auto task = std::move(tasks.front());
    tasks.pop_front();
    guard.unlock();
    task();
  }
}

void submit(std::function<void()> task) {
  const std::lock_guard<std::mutex> guard(lock);
  tasks.push_back(std::move(task));
  changed.notify_all();
}
}  // namespace

int main() {
  using Result = std::vector<char>;
  std::thread workers[] = {std::thread(work), std::thread(work), std::thread(work)};
  size_t hash = 0;
  for (size_t round = 0; round < 100; round++) {
    std::vector<std::future<Result>> results;
    for (size_t i = 0; i <= round % 4; i++) {
      auto task = std::make_shared<std::packaged_task<Result()>>([=] { return Result(round + 1); });
      results.push_back(task->get_future());
      submit([task] { (*task)(); });
    }
    for (auto &result : results) hash = hash * 31 + reinterpret_cast<size_t>(result.get().data());
  }
  submit(nullptr);
  for (auto &worker : workers) worker.join();
  std::printf("%016zx\n", hash);
}
