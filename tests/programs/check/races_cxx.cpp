/* As races.c, with the C++ library's own synchronisation. */
#include <future>
#include <memory>
#include <string>
#include <vector>

#include "check/scenario.h"

namespace shop {

struct Basket {
  std::vector<int> items = std::vector<int>(4);
  __attribute__((noinline)) void add(int item) {
    items[1] += item;
  }
};

Basket basket;
std::shared_ptr<std::string> first, second;
std::once_flag opened;
volatile long stock;

void add_item() {
  basket.add(1);
}

void read_static() {
  static const std::string name(100, 'x');
  if (name[50] != 'x') abort();
}

void share() {
  first = second = std::make_shared<std::string>(100, 'x');
}

void drop(std::shared_ptr<std::string> &pointer) {
  if ((*pointer)[50] != 'x') abort();
  pointer.reset();
}

void use_futures() {
  std::promise<std::string> promise;
  auto length = std::async(std::launch::async, [text = promise.get_future()]() mutable {
    const std::string value = text.get();
    stock = stock + 1;
    return value.size();
  });
  stock = 1;
  promise.set_value(std::string(100, 'x'));
  if (length.get() != 100 || stock != 2) abort();
}

void open_and_look() {
  std::call_once(opened, [] { stock = 1; });
  if (!stock) abort();
}

}  // namespace shop

int main(int argc, char **argv) {
  using namespace shop;
  static const scenario scenarios[] = {
      {"racy_method", nullptr, {add_item, add_item}},
      {"guarded_static", nullptr, {read_static, read_static, read_static}},
      {"shared_pointer", share, {[] { drop(first); }, [] { drop(second); }}},
      {"futures", nullptr, {use_futures}},
      {"call_once", nullptr, {open_and_look, open_and_look, open_and_look}},
      {}};
  return run_scenario(scenarios, argc, argv);
}
