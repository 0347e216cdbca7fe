#include "plugins/library.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <boost/dll/shared_library.hpp>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <exception>
#include <fstream>
#include <set>

#include "config/text.hpp"
#include "parallel/communicator.hpp"
#include "parallel/launcher.hpp"
#include "plugins/installation.hpp"

namespace relplasma {
namespace {

constexpr const char* entry_symbol = "relplasma_plugin";

std::set<void (*)(std::int64_t)> simd_setters;
std::int64_t simd_targets = 0;  // 0: whatever the processor has

// The system's loader dies of SIGBUS on a library that was copied only in part.
void check_whole(const std::filesystem::path& file) {
  std::error_code error;
  const auto size = std::filesystem::file_size(file, error);
  if (error) throw InputError("it can't be read: " + error.message());
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw InputError(std::string("it can't be read: ") + std::strerror(errno));
  ElfW(Ehdr) header{};
  stream.read(reinterpret_cast<char*>(&header), sizeof header);
  if (!stream || std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) {
    throw InputError("it is not a shared library");
  }
  if (header.e_phentsize != sizeof(ElfW(Phdr))) return;  // for another machine, as dlopen will say
  stream.seekg(static_cast<std::streamoff>(header.e_phoff));
  for (int index = 0; index < header.e_phnum; ++index) {
    ElfW(Phdr) segment{};
    stream.read(reinterpret_cast<char*>(&segment), sizeof segment);
    if (!stream || segment.p_offset + segment.p_filesz > size) {
      throw InputError("it is a truncated shared library");
    }
  }
}

std::string current_exception_text() {
  try {
    if (const auto error = std::current_exception()) std::rethrow_exception(error);
  } catch (const std::exception& error) {
    return error.what();
  } catch (...) {
  }
  return "no std::exception";
}

// Runs the library's static objects. The compiler believes that dlopen can't throw, and would let
// an exception pass through noexcept, so the call goes through a pointer that it can't see into.
void initialise_or_terminate(const std::filesystem::path& file) noexcept {
  void* (*volatile const load)(const char*, int) = dlopen;
  load(file.c_str(), RTLD_NOW | RTLD_LOCAL);
}

// An exception from a library's static objects can't be caught, as dlopen would keep its lock, and
// neither can a crash. So a copy of this process tries the library first.
void try_in_a_child(const std::filesystem::path& file) {
  static std::array<int, 2> ends;
  if (pipe(ends.data()) != 0) throw SystemError(std::string("no pipe: ") + std::strerror(errno));
  const pid_t child = fork();
  if (child == 0) {
    std::set_terminate([] {
      const std::string cause = current_exception_text();
      _exit(write(ends[1], cause.data(), cause.size()) < 0 ? 2 : 1);
    });
    // What the library prints, it prints again when it is really loaded.
    for (const int stream : {STDOUT_FILENO, STDERR_FILENO})
      dup2(open("/dev/null", O_WRONLY), stream);
    initialise_or_terminate(file);
    _exit(0);
  }
  close(ends[1]);
  std::string cause(1000, '\0');
  cause.resize(std::max<ssize_t>(0, read(ends[0], cause.data(), cause.size())));
  close(ends[0]);
  int status = 0;
  // Where no child can be had, the library is loaded untried.
  if (child < 0 || waitpid(child, &status, 0) != child || status == 0) return;
  if (!cause.empty())
    throw InputError("it threw an exception while it was loaded: " + text::escape(cause));
  throw InputError(WIFSIGNALED(status) ? std::string("it crashed while it was loaded: ") +
                                             strsignal(WTERMSIG(status))
                                       : "it ended the program while it was loaded");
}

// Without that trial, the program at least names the library as it ends.
class LoadGuard {
 public:
  explicit LoadGuard(const std::filesystem::path& file) : before_(std::set_terminate(explain)) {
    loading = text::escape(file.string());
  }
  ~LoadGuard() { std::set_terminate(before_); }
  LoadGuard(const LoadGuard&) = delete;
  LoadGuard& operator=(const LoadGuard&) = delete;

 private:
  [[noreturn]] static void explain() {
    std::fprintf(stderr,
                 "relplasma: error: %s threw an exception while it was loaded (%s); mend it or "
                 "take it off the plugin path\n",
                 loading.c_str(), current_exception_text().c_str());
    world::abort(2);
  }

  static inline std::string loading;
  std::terminate_handler before_;
};

}  // namespace

const PluginEntry& open_plugin_library(const std::filesystem::path& file) {
  check_whole(file);
  // Some MPI networks don't survive a fork.
  if (find_launch().alone() && file.parent_path() != bundled_plugin_folder()) try_in_a_child(file);
  const LoadGuard guard(file);
  initialise_or_terminate(file);
  namespace dll = boost::dll;
  const auto never_unload = static_cast<dll::load_mode::type>(RTLD_NODELETE);
  dll::fs::error_code error;
  const dll::shared_library library(
      file.string(), dll::load_mode::rtld_now | dll::load_mode::rtld_local | never_unload, error);
  if (error) {
    const char* reason = dlerror();
    throw InputError("it can't be loaded: " +
                     text::escape(reason != nullptr ? reason : error.message()));
  }
  if (!library.has(entry_symbol)) {
    throw InputError(std::string("it lacks the symbol ") + entry_symbol +
                     ", which RELPLASMA_PLUGIN(...) defines");
  }
  // Only the first member is the same in every release.
  const char* abi = library.get<const char* const>(entry_symbol);
  if (abi == nullptr || std::strcmp(abi, RELPLASMA_ABI) != 0) {
    throw InputError("its ABI stamp is " + text::quote(abi != nullptr ? abi : "") +
                     " and this program's is '" RELPLASMA_ABI "'; rebuild it for this relplasma");
  }
  const auto& entry = library.get<const PluginEntry>(entry_symbol);
  if (entry.kind == nullptr || entry.name == nullptr || entry.description == nullptr ||
      entry.version == nullptr || entry.create == nullptr) {
    throw InputError(std::string("its ") + entry_symbol + " is incomplete");
  }
  if (entry.set_simd_targets != nullptr && simd_setters.insert(entry.set_simd_targets).second) {
    entry.set_simd_targets(simd_targets);
  }
  return entry;
}

bool takes_any_gas(const std::filesystem::path& file) {
  return boost::dll::shared_library(file.string()).has("relplasma_any_gas");
}

void set_plugin_simd_targets(std::int64_t targets) {
  simd_targets = targets;
  for (const auto setter : simd_setters) setter(targets);
}

}  // namespace relplasma
