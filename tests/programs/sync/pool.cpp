// A thread pool with futures, and the rest of C++'s synchronisation. usage: pool [part]
#include <unistd.h>

#include <atomic>
#include <barrier>
#include <chrono>
#include <condition_variable>
#include <cstdio>
#include <deque>
#include <functional>
#include <future>
#include <latch>
#include <mutex>
#include <semaphore>
#include <shared_mutex>
#include <string>
#include <thread>
#include <vector>

namespace {

using namespace std::chrono_literals;

thread_local char worker = '-';

void dawdle() {
  std::this_thread::sleep_for(20us);
}

void in_parallel(int count, const std::function<void()> &body) {
  std::vector<std::jthread> threads;
  threads.reserve(static_cast<size_t>(count));
  for (int i = 0; i < count; i++)
    threads.emplace_back([&body, i] { worker = static_cast<char>('a' + i), body(); });
}

class Pool {
 public:
  Pool() : workers([this] { in_parallel(3, [this] { serve(); }); }) {}

  ~Pool() {
    (std::lock_guard(mutex)), closed = true;
    changed.notify_all();
  }

  std::future<std::string> submit(std::function<std::string()> job) {
    auto task = std::make_shared<std::packaged_task<std::string()>>(std::move(job));
    auto future = task->get_future();
    (std::lock_guard(mutex)), jobs.emplace_back([task] { (*task)(); });
    changed.notify_one();
    return future;
  }

 private:
  void serve() {
    for (;;) {
      std::unique_lock lock(mutex);
      changed.wait(lock, [this] { return closed || !jobs.empty(); });
      if (jobs.empty()) return;
      const auto job = std::move(jobs.front());
      jobs.pop_front();
      lock.unlock();
      job();
    }
  }

  std::mutex mutex;
  std::condition_variable changed;
  std::deque<std::function<void()>> jobs;
  bool closed = false;
  std::jthread workers;
};

std::string job(int number) {
  if (number % 3 == 0) dawdle();
  if (number % 7 == 0) throw std::runtime_error(std::string("!") + worker);
  return {worker};
}

void futures() {
  Pool pool;
  std::vector<std::future<std::string>> results;
  for (int i = 1; i <= 60; i++) {
    results.push_back(pool.submit([i] { return job(i); }));
    if (i % 10 == 0) results.push_back(std::async(std::launch::async, job, i));
  }
  for (auto &result : results) {
    try {
      std::printf("%s", result.get().c_str());
    } catch (const std::exception &error) {
      std::printf("%s", error.what());
    }
  }
}

// How often a wait for a future times out is the program's to see.
void polling() {
  Pool pool;
  std::vector<std::future<std::string>> results;
  results.reserve(9);
  for (int i = 0; i < 9; i++)
    results.push_back(pool.submit([i] { return std::this_thread::sleep_for(i * 100us), job(1); }));
  for (size_t left = results.size(); left;) {
    for (auto &result : results) {
      if (!result.valid()) continue;
      const bool ready = result.wait_for(30us) == std::future_status::ready;
      std::printf("%s", ready ? (left--, result.get().c_str()) : ".");
    }
  }
}

// Whether a timed wait joins the task's thread depends on whether the task is done by then.
void async_waits() {
  std::mutex mutex;
  const auto task = [&mutex](int number) {
    std::this_thread::sleep_for(number % 4 * 40us);
    const std::lock_guard lock(mutex);
    return std::printf("%d", number);
  };
  for (int round = 0; round < 24; round++) {
    std::shared_future<int> results[] = {std::async(std::launch::async, task, round),
                                         std::async(std::launch::async, task, round / 4)};
    const auto end = std::chrono::steady_clock::now() + 1h;
    const std::jthread other([shared = results[0]] { shared.get(); });
    for (const auto &result : results) {
      task(round / 2);
      if (round % 2) result.wait_until(end);
      for (const auto scratch = std::make_unique<int>();
           result.wait_for(50us) != std::future_status::ready;)
        std::printf(".");
      std::printf("%p", static_cast<void *>(std::make_unique<int>().get()));
      if (round % 3) result.wait();
    }
  }
}

// The promise is kept after a timeout, which a replay does not wait out.
void thread_exit() {
  for (int round = 0; round < 3; round++) {
    std::promise<int> promise;
    std::future<int> result = promise.get_future();
    std::mutex mutex;
    std::condition_variable ended;
    bool has_ended = false;
    const std::jthread keeper([&] {
      promise.set_value_at_thread_exit(round);
      std::unique_lock lock(mutex);
      ended.wait_for(lock, 3ms, [] { return false; });
      has_ended = true;
      std::notify_all_at_thread_exit(ended, std::move(lock));
    });
    int timeouts = 0;
    while (result.wait_for(30us) == std::future_status::timeout) timeouts++, dawdle();
    std::unique_lock lock(mutex);
    ended.wait(lock, [&] { return has_ended; });
    std::printf("%d:%d ", result.get(), timeouts);
  }
}

template <int number>
char who_initialised() {
  static int tries;
  dawdle();
  try {
    static const char who =
        number % 2 && tries++ == 0 ? throw std::exception() : (dawdle(), worker);
    return who;
  } catch (const std::exception &) {
    return who_initialised<number>();
  }
}

void statics() {
  std::once_flag flag;
  std::string callers;
  in_parallel(4, [&] {
    who_initialised<0>(), who_initialised<1>(), who_initialised<2>(), who_initialised<3>();
    try {
      std::call_once(flag, [&] {
        if ((callers += worker).size() < 3) throw std::exception();
      });
    } catch (const std::exception &) {
      return;
    }
  });
  std::printf("%s %c%c%c%c", callers.c_str(), who_initialised<0>(), who_initialised<1>(),
              who_initialised<2>(), who_initialised<3>());
}

// These wait on atomics, so how often they reach the kernel differs from run to run.
void phases() {
  std::latch start(3);
  std::barrier phase(3);
  std::counting_semaphore<> units(0);
  std::atomic<int> baton = 0;
  std::shared_timed_mutex mutex;
  std::string order;
  in_parallel(3, [&] {
    start.arrive_and_wait();
    for (int round = 0; round < 20; round++) {
      dawdle();
      size_t seen = 0;
      if (const std::shared_lock reading(mutex, 10us); reading) seen = order.size();
      (std::lock_guard(mutex)), order += static_cast<char>(worker + (seen % 2 ? 0 : 'A' - 'a'));
      phase.arrive_and_wait();
      const int turn = round * 3 + worker - 'a';
      for (int now = baton; now != turn; now = baton) baton.wait(now);
      baton++;
      baton.notify_all();
    }
    if (worker == 'a') units.release(2);
    if (worker != 'a') units.acquire();
  });
  std::printf("%s", order.c_str());
}

// The thread that drops the last reference destroys a mutex and a condition, and frees them.
void ownership() {
  struct Shared {
    std::mutex mutex;
    std::condition_variable changed;
  };
  for (int round = 0; round < 20; round++) {
    std::vector<std::jthread> threads;
    auto shared = std::make_shared<Shared>();
    threads.reserve(3);
    for (int id = 0; id < 3; id++) {
      threads.emplace_back([id, shared] {
        dawdle();
        (std::lock_guard(shared->mutex)), std::printf("%d", id);
        shared->changed.notify_all();
      });
    }
    shared.reset();
  }
}

}  // namespace

int main(int argc, char **argv) {  // NOLINT(bugprone-exception-escape)
  const std::string part = argc > 1 ? argv[1] : "futures";
  if (part == "futures") futures();
  if (part == "polling") polling();
  if (part == "async_waits") async_waits();
  if (part == "thread_exit") thread_exit();
  if (part == "statics") statics();
  if (part == "phases") phases();
  if (part == "ownership") ownership();
  std::puts("");
}
