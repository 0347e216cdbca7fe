// What a run tells its user: on the console and in run.log. Only the root rank speaks.
#pragma once

#include <filesystem>
#include <memory>
#include <string>

namespace relplasma {

class RunLog {
 public:
  /// A quiet log shows only warnings on the console.
  explicit RunLog(bool quiet);
  ~RunLog();

  /// Appends to the file from now on, starting with all that was logged before.
  void open_file(const std::filesystem::path& path);

  void info(const std::string& message);
  void warn(const std::string& message);
  /// To the file alone: main() prints errors.
  void error(const std::string& message);
  /// To the file alone.
  void record(const std::string& message);

  /// Whether the console is a terminal that shows a status line.
  [[nodiscard]] bool has_status_line() const;
  /// Replaces the status line; the next message erases it.
  void show_status(const std::string& line);

 private:
  struct Implementation;
  std::unique_ptr<Implementation> self_;
};

}  // namespace relplasma
