// Steps a prepared run to its end, with its output on the way.
#pragma once

#include "output/summary.hpp"
#include "run/recorder.hpp"

namespace relplasma {

class TimeLoop {
 public:
  /// `wall` has run since the program started. `step_seconds` are those of earlier runs.
  TimeLoop(const Settings& settings, Solver& solver, Recorder& recorder, RunLog& log,
           const Stopwatch& wall, double step_seconds);

  struct Ending {
    RunStatus status;
    std::string reason;
  };

  /// However it ends, the last good state is saved if it can be. Every rank must call it.
  Ending run();

  [[nodiscard]] double step_seconds() const;

 private:
  struct Requests {
    int signal = 0;
    bool wall_limit = false;
    bool flush = false;
    bool checkpoint = false;

    [[nodiscard]] bool stop() const { return signal != 0 || wall_limit; }
  };

  [[nodiscard]] bool is_done(std::int64_t step, double time) const;
  Requests agree_on_requests(double now);
  Requests advance();
  void write_output(bool snapshot, bool checkpoint);
  void pause();

  const Settings& settings_;
  Solver& solver_;
  Recorder& recorder_;
  RunLog& log_;
  const Stopwatch& wall_;
  double step_seconds_;
  std::optional<Stopwatch> stepping_;
  double next_flush_ = 0;
  double last_checkpoint_ = 0;  ///< on the wall clock
};

}  // namespace relplasma
