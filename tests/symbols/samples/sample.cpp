#include <librr.h>

#include <array>
#include <atomic>
#include <condition_variable>
#include <mutex>
#include <shared_mutex>
#include <string>

#include "report.h"

struct empty {};
struct guarded {
  std::mutex lock;
};
struct account : empty, guarded {
  static std::atomic<int> opened;
  std::condition_variable changed;
  std::shared_mutex readers;
  std::recursive_timed_mutex again;
  RR_SHARED(long) balance;
};
std::atomic<int> account::opened;
std::string title;

namespace {
std::array<std::array<account, 2>, 3> accounts;
}

namespace pool {
RR_SHARED(int) idle;

__attribute__((always_inline)) inline void inner(int outer_line) {
  REPORT_CALL(outer_line);
}

__attribute__((noinline)) static void outer(const char *name) {
  static std::mutex count;
  REPORT(count, name, count, name);
  inner(__LINE__);
}
}  // namespace pool

int main() {
  REPORT(pool::idle, "pool::idle", pool::idle, "pool::idle");
  REPORT(account::opened, "account::opened", account::opened, "account::opened");
  REPORT(title, "title", title, "title");
  REPORT(accounts[0][0].lock, "accounts[0][0].lock", accounts, "accounts");
  REPORT(accounts[2][1].changed, "accounts[2][1].changed", accounts, "accounts");
  REPORT(accounts[1][0].readers, "accounts[1][0].readers", accounts, "accounts");
  REPORT(accounts[1][1].again, "accounts[1][1].again", accounts, "accounts");
  REPORT(accounts[0][1].balance, "accounts[0][1].balance", accounts, "accounts");
  [] {
    static std::array<std::once_flag, 2> flags;
    REPORT(flags[1], "flags[1]", flags, "flags");
  }();
  pool::outer("count");
}
