#include "parallel/thread_pool.hpp"

#include <atomic>
#include <chrono>
#include <thread>
#include <vector>

#include "parallel/affinity.hpp"

namespace relplasma {
namespace {

// Waking a sleeper costs more than most waits last, so it first only gives way to other programs.
void await_change(const std::atomic<unsigned>& value, unsigned old) {
  using Time = std::chrono::steady_clock;
  const auto bedtime = Time::now() + std::chrono::microseconds(300);
  while (value == old && Time::now() < bedtime) std::this_thread::yield();
  value.wait(old);
}

class ThreadPool {
 public:
  ThreadPool() = default;
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool() { dismiss(); }

  void run(int threads, const void* context, void (*job)(const void*, int)) {
    if (std::ssize(helpers_) != threads - 1) hire(threads);
    context_ = context;
    job_ = job;
    ++turn_;
    turn_.notify_all();
    job(context, 0);
    ++turn_;
    for (unsigned count = working_; count > 0; count = working_) await_change(working_, count);
  }

 private:
  void hire(int threads) {
    dismiss();
    const std::vector<cpu_set_t> places = cores_by_thread(threads);
    for (int self = 1; self < threads; ++self) {
      helpers_.emplace_back([this, self, cores = places[self]] {
        sched_setaffinity(0, sizeof cores, &cores);
        help(self);
      });
    }
  }

  void dismiss() {
    dismissed_ = true;
    turn_ += 2;
    turn_.notify_all();
    for (std::thread& helper : helpers_) helper.join();
    helpers_.clear();
    dismissed_ = false;
  }

  void help(int self) {
    for (unsigned seen = turn_; !dismissed_; seen = turn_) {
      if (seen % 2 == 1) {
        // Counted first, so that the job can't end between the test and the call.
        ++working_;
        if (turn_ == seen) job_(context_, self);
        --working_;
        working_.notify_one();
      }
      await_change(turn_, seen);
    }
  }

  std::vector<std::thread> helpers_;
  std::atomic<unsigned> turn_ = 0;  // odd while a job is open
  std::atomic<unsigned> working_ = 0;
  std::atomic<bool> dismissed_ = false;
  const void* context_ = nullptr;
  void (*job_)(const void*, int) = nullptr;
};

}  // namespace

void run_with_helpers(int threads, const void* context, void (*job)(const void*, int)) {
  static ThreadPool pool;
  pool.run(threads, context, job);
}

}  // namespace relplasma
