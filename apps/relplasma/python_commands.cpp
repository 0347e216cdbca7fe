// `relplasma plot` and `relplasma paper`, which are written in Python: finds an interpreter that
// has their packages and hands over to it.
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <filesystem>

#include "commands.hpp"
#include "config/text.hpp"
#include "parallel/affinity.hpp"
#include "parallel/launcher.hpp"
#include "plugins/installation.hpp"
#include "relplasma/error.hpp"

namespace relplasma {
namespace {

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

// An empty or relative entry would run code from the working directory, which may be a download.
std::vector<std::string> absolute_folders(const char* variable) {
  auto folders = text::split(environment(variable), ':');
  std::erase_if(folders, [](const std::string& folder) { return !folder.starts_with('/'); });
  return folders;
}

std::vector<char*> pointers(Arguments& words) {
  std::vector<char*> list;
  list.reserve(words.size() + 1);
  for (auto& word : words) list.push_back(word.data());
  list.push_back(nullptr);
  return list;
}

bool succeeds_quietly(Arguments words) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    posix_spawn_file_actions_addopen(&files, stream, "/dev/null", O_RDWR, 0);
  }
  pid_t child = 0;
  const int error =
      posix_spawn(&child, words[0].c_str(), &files, nullptr, pointers(words).data(), environ);
  posix_spawn_file_actions_destroy(&files);
  int status = 1;
  return error == 0 && waitpid(child, &status, 0) == child && status == 0;
}

bool is_installed(const char* name) {
  return access((installation_prefix() / name).c_str(), F_OK) == 0;
}

std::string find_python(const std::string& launcher) {
  const std::string chosen = environment("RELPLASMA_PYTHON");
  std::vector<std::string> candidates{chosen};
  if (chosen.find('/') == std::string::npos) {
    candidates = absolute_folders("PATH");
    candidates.emplace_back("/usr/bin");
    // The packages are in the environment of the installation, which need not be active.
    if (chosen.empty() && (is_installed("pyvenv.cfg") || is_installed("conda-meta"))) {
      candidates.insert(candidates.begin(), installation_prefix() / "bin");
    }
    for (auto& folder : candidates) folder += "/" + (chosen.empty() ? "python3" : chosen);
  }
  for (const auto& python : candidates) {
    if (succeeds_quietly({python, "-B", launcher, "probe"})) return python;
  }
  const std::string needs = "Python 3.10 or later with numpy, h5py and matplotlib";
  if (!chosen.empty()) {
    throw InputError("RELPLASMA_PYTHON is " + text::quote(chosen) + ", which is not a " + needs);
  }
  throw SystemError("found no " + needs +
                    ". Install them (Debian: python3-h5py python3-matplotlib), or name the "
                    "interpreter in RELPLASMA_PYTHON");
}

[[noreturn]] void hand_over(const std::string& command, const Arguments& arguments) {
  const Launch launch = find_launch();
  if (launch.by_open_mpi) {
    throw InputError("start 'relplasma " + command +
                     "' without mpirun, or set RELPLASMA_SERIAL=1 if each task has its own folder");
  }
  // The runs that it starts belong to this task alone.
  if (!launch.alone()) setenv("RELPLASMA_SERIAL", "1", 1);
  const std::string launcher = shared_data_folder() / "python" / "launch.py";
  if (access(launcher.c_str(), R_OK) != 0) {
    throw SystemError("can't read " + text::quote(launcher) + ": " + std::strerror(errno));
  }
  setenv("PYTHONPATH", text::join(absolute_folders("PYTHONPATH"), ":").c_str(), 1);
  setenv("RELPLASMA_PROGRAM", program_file().c_str(), 1);
  setenv("RELPLASMA_EXAMPLES", (shared_data_folder() / "examples").c_str(), 1);

  unpin_thread();
  // A script's own folder heads the module path; with -m it would be the working directory.
  Arguments words{find_python(launcher), "-B", launcher, command};
  words.insert(words.end(), arguments.begin(), arguments.end());
  execv(words[0].c_str(), pointers(words).data());
  throw SystemError("can't start " + text::quote(words[0]) + ": " + std::strerror(errno));
}

}  // namespace

int plot_command(const Arguments& arguments) { hand_over("plot", arguments); }
int paper_command(const Arguments& arguments) { hand_over("paper", arguments); }

}  // namespace relplasma
