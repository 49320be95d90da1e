// The same inputs and output, through the C++ library.
#include <chrono>
#include <fstream>
#include <iostream>
#include <random>
#include <string>
#include <thread>

static void talk(int self) {
  std::random_device device;
  for (int i = 0; i < 10; i++) {
    std::cout << self << ' ' << device() << ' '
              << std::chrono::steady_clock::now().time_since_epoch().count() << std::endl;
    std::this_thread::sleep_for(std::chrono::microseconds(1));
  }
}

int main() {
  std::string word;
  while (std::cin >> word) std::cout << word << '\n';
  std::cout << std::ifstream("/dev/urandom").get() << ' ' << std::thread::hardware_concurrency();
  std::thread first(talk, 1), second(talk, 2);
  first.join();
  second.join();
}
