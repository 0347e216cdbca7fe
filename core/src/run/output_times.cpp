#include "run/output_times.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "config/text.hpp"

namespace relplasma {
namespace {

// Times closer than this are one time, so that no sliver of a step lies between them.
double tolerance(double time, double interval) {
  return 1e-14 * std::abs(time) + 1e-9 * std::min(interval, std::abs(time));
}

double rounded(double value, int digits) {
  return text::parse_number(fmt::format("{:.{}g}", value, digits)).value_or(value);
}

double multiple(double count, double interval) {
  const bool decimal = rounded(interval, 12) == interval;
  // Adding zero turns -0 into 0.
  return (decimal ? rounded(count * interval, 15) : count * interval) + 0.0;
}

}  // namespace

double next_multiple(double time, double interval) {
  if (interval <= 0) return HUGE_VAL;
  const double after = time + tolerance(time, interval);
  const double count = std::floor(after / interval);
  for (const double more : {0, 1, 2}) {
    const double candidate = multiple(count + more, interval);
    if (candidate > after) return candidate;
  }
  return after;
}

double next_snapshot_time(double time, const Settings& settings) {
  const double end = settings.time.end;
  const double next = next_multiple(time, settings.output.interval);
  return next < end - tolerance(end, settings.output.interval) ? next : end;
}

bool is_snapshot_time(double time, const Settings& settings) {
  const double interval = settings.output.interval;
  return time == settings.time.start || time == settings.time.end ||
         (interval > 0 && time == multiple(std::round(time / interval), interval));
}

void check_schedule(const Settings& settings) {
  const double interval = settings.output.interval;
  const double largest = std::max(std::abs(settings.time.start), std::abs(settings.time.end));
  if (interval > 0 && interval < 1e-12 * largest) {
    throw InputError(fmt::format("output.interval: {} is too short to tell times near {} apart",
                                 interval, largest));
  }
}

}  // namespace relplasma
