// The simulated times at which output falls due. They follow from the config and the present time
// alone, so a restarted run meets the same ones.
#pragma once

#include "config/settings.hpp"

namespace relplasma {

/// The first multiple of `interval` that is later than `time` by more than rounding; infinity for
/// an interval of 0. Multiples of a decimal number are decimal: 3 times 0.1 is 0.3.
double next_multiple(double time, double interval);

/// The next multiple of the snapshot interval, or the end of the run.
double next_snapshot_time(double time, const Settings& settings);

/// Whether the time is that of a snapshot.
bool is_snapshot_time(double time, const Settings& settings);

/// Throws InputError for a snapshot interval that is lost in the rounding of the time.
void check_schedule(const Settings& settings);

}  // namespace relplasma
