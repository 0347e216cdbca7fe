// Signals that ask a run to write a checkpoint and stop.
#pragma once

#include <string>

namespace relplasma {

/// Also makes a closed pipe and a limit on file size errors of the write, not ends of the process.
void catch_stop_signals();

/// The signal that this process has received, or 0.
int stop_signal();

std::string signal_name(int number);

}  // namespace relplasma
