#include "run/series_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "output/on_root.hpp"
#include "output/xdmf.hpp"

namespace relplasma {

SeriesWriter::SeriesWriter(Path folder, SeriesPlan plan, const Case& run, Solver& solver,
                           std::int64_t keep_until, RunLog& log)
    : folder_(std::move(folder)), plan_(std::move(plan)), run_(run), solver_(solver) {
  on_root([&] { adopt(keep_until, log); });
  double last = files_.empty() ? -1 : static_cast<double>(files_.back().stamp.step);
  world::max({&last, 1});
  last_step_ = static_cast<std::int64_t>(last);
  write_xdmf_mesh(folder_, plan_.series, cut_domain(solver.domain(), plan_.cuts),
                  {run.settings, plan_.cuts});
}

// The files after the checkpoint will be written again, perhaps at other steps.
void SeriesWriter::adopt(std::int64_t keep_until, RunLog& log) {
  const Series& series = plan_.series;
  const std::vector<std::int64_t> steps = series.steps(folder_);
  const auto later = std::upper_bound(steps.begin(), steps.end(), keep_until);
  std::for_each(steps.begin(), later, [&](std::int64_t step) {
    const Path path = folder_ / series.file(step);
    try {
      files_.push_back(read_snapshot_content(path, step));
    } catch (const SystemError& error) {
      log.warn(
          fmt::format("the XDMF index leaves out the damaged {}: {}", path.string(), error.what()));
    }
  });
  if (later == steps.end()) return;
  log.info(fmt::format("{} dropped, to be written again: {}", series.folder.string(),
                       steps.end() - later));
  write_index();
  std::for_each(later, steps.end(),
                [&](std::int64_t step) { remove_file(folder_ / series.file(step)); });
}

void SeriesWriter::write() {
  if (last_step_ == solver_.clock().step) return;
  SnapshotContent content = write_snapshot(folder_, plan_, run_, solver_);
  last_step_ = content.stamp.step;
  on_root([&] {
    files_.push_back(std::move(content));
    index_stale_ = true;
    // The index is rewritten whole, which must not come to dominate a run with many files.
    if (since_index_.seconds() > 20 * index_seconds_) write_index();
  });
}

void SeriesWriter::flush() {
  on_root([&] {
    if (index_stale_) write_index();
  });
}

std::vector<SnapshotStamp> SeriesWriter::stamps() const {
  std::vector<SnapshotStamp> list;
  list.reserve(files_.size());
  for (const SnapshotContent& file : files_) list.push_back(file.stamp);
  return list;
}

void SeriesWriter::write_index() {
  const Stopwatch watch;
  write_xdmf(folder_, plan_.series, cut_domain(solver_.domain(), plan_.cuts).mesh,
             {run_.settings, plan_.cuts}, files_);
  index_stale_ = false;
  index_seconds_ = watch.seconds();
  since_index_ = {};
}

}  // namespace relplasma
