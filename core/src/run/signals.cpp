#include "run/signals.hpp"

#include <array>
#include <atomic>
#include <csignal>
#include <utility>

namespace relplasma {
namespace {

// mpirun passes SIGUSR1 on and waits; after SIGTERM it kills the ranks within a second.
constexpr std::array<std::pair<int, const char*>, 4> stop_signals{
    {{SIGTERM, "SIGTERM"}, {SIGINT, "SIGINT"}, {SIGUSR1, "SIGUSR1"}, {SIGHUP, "SIGHUP"}}};

std::atomic<int> received{0};

}  // namespace

void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = [](int number) { received.store(number, std::memory_order_relaxed); };
  action.sa_flags = SA_RESTART;
  for (const auto& [number, name] : stop_signals) {
    struct sigaction before {};
    sigaction(number, nullptr, &before);
    const bool under_nohup = number == SIGHUP && before.sa_handler == SIG_IGN;
    if (!under_nohup) sigaction(number, &action, nullptr);
  }
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

int stop_signal() { return received.load(std::memory_order_relaxed); }

std::string signal_name(int number) {
  for (const auto& [known, name] : stop_signals) {
    if (known == number) return name;
  }
  return "signal " + std::to_string(number);
}

}  // namespace relplasma
