#include "run/log.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/basic_file_sink.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>
#include <optional>
#include <utility>
#include <vector>

#include "parallel/communicator.hpp"

namespace relplasma {
namespace {

void print(std::FILE* stream, const std::string& text) {
  // A console that has gone away must not end the run.
  std::fwrite(text.data(), 1, text.size(), stream);
  std::fflush(stream);
}

}  // namespace

struct RunLog::Implementation {
  struct Entry {
    spdlog::log_clock::time_point time;
    spdlog::level::level_enum level;
    std::string message;
  };

  bool quiet = false;
  bool terminal = false;
  bool status_shown = false;
  bool file_failed = false;
  std::optional<spdlog::logger> file;
  std::vector<Entry> waiting;

  void erase_status() {
    if (std::exchange(status_shown, false)) print(stdout, "\r\033[K");
  }

  void to_console(std::FILE* stream, const std::string& line) {
    if (!world::is_root()) return;
    erase_status();
    print(stream, line + '\n');
  }

  void to_file(spdlog::level::level_enum level, const std::string& message) {
    if (!world::is_root()) return;
    waiting.push_back({spdlog::log_clock::now(), level, message});
    if (file) write_waiting();
  }

  void write_waiting() {
    for (const Entry& entry : waiting) file->log(entry.time, {}, entry.level, entry.message);
    waiting.clear();
  }
};

RunLog::RunLog(bool quiet) : self_(std::make_unique<Implementation>()) {
  self_->quiet = quiet;
  // mpirun gives each rank a terminal for its standard output, but never for its standard error.
  self_->terminal = !quiet && world::is_root() && isatty(STDOUT_FILENO) && isatty(STDERR_FILENO);
}

RunLog::~RunLog() { self_->erase_status(); }

void RunLog::open_file(const std::filesystem::path& path) {
  spdlog::logger& file =
      self_->file.emplace("run", std::make_shared<spdlog::sinks::basic_file_sink_st>(path));
  file.set_pattern("%Y-%m-%d %H:%M:%S %l: %v");
  file.flush_on(spdlog::level::info);
  file.set_error_handler([self = self_.get()](const std::string& cause) {
    if (!std::exchange(self->file_failed, true)) {
      self->to_console(stderr, "warning: the log is incomplete: " + cause);
    }
  });
  self_->write_waiting();
}

void RunLog::info(const std::string& message) {
  if (!self_->quiet) self_->to_console(stdout, message);
  record(message);
}

void RunLog::warn(const std::string& message) {
  self_->to_console(stderr, "warning: " + message);
  self_->to_file(spdlog::level::warn, message);
}

void RunLog::error(const std::string& message) { self_->to_file(spdlog::level::err, message); }

void RunLog::record(const std::string& message) { self_->to_file(spdlog::level::info, message); }

bool RunLog::has_status_line() const { return self_->terminal; }

void RunLog::show_status(const std::string& line) {
  winsize window{};
  const bool sized = ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
  // A line that wraps can't be replaced.
  print(stdout, "\r" + line.substr(0, sized ? window.ws_col - 1 : line.size()) + "\033[K");
  self_->status_shown = true;
}

}  // namespace relplasma
