// The ranks of a run. Without MPI, or without a launcher, there is one and MPI is never started.
#pragma once

#include <functional>
#include <span>
#include <string>

namespace relplasma {

/// Starts MPI if a launcher started the program on more than one task, and ends it. One lives
/// around a command that shares its work. Tasks that MPI does not join each work alone.
class ParallelScope {
 public:
  ParallelScope();
  ~ParallelScope();
  ParallelScope(const ParallelScope&) = delete;
  ParallelScope& operator=(const ParallelScope&) = delete;
};

/// Operations on all ranks (MPI_COMM_WORLD). Every rank must make the same calls in the same order.
namespace world {

int rank();
int size();
inline bool is_root() { return rank() == 0; }

/// Ends MPI, so that each task goes on as the only rank of its own run. Every rank must call it.
void separate();
/// For one of several tasks that each work alone, the cause and the remedy; otherwise empty.
const std::string& why_separate();

/// This rank's fair share of the cores and of their quota. Every rank must call it.
int available_cores();
/// Whether OpenMP pins the threads of several ranks to one place, though it has others. Every rank
/// must call it.
bool pinned_together();
/// The number of ranks on this rank's machine. Every rank must call it.
int ranks_on_machine();

void sum(std::span<double> values);
void max(std::span<double> values);
bool any(bool value);
void broadcast(std::string& text, int from = 0);

/// Sends to rank `to` and receives from rank `from`; a negative rank skips that half.
void exchange(std::span<const double> send, int to, std::span<double> receive, int from);

/// Sends the next `counts[rank]` of the items, each of so many `bytes`, to each rank in turn.
/// `room(count)` gives the place for those that arrive. For more than one rank.
void all_to_all(const void* items, int bytes, std::span<const int> counts,
                const std::function<void*(std::size_t count)>& room);

/// Runs `work`, which must not communicate. If it throws on any rank, all ranks throw the error of
/// the lowest such rank, with its kind and message, so none is left waiting.
void together(const std::function<void()>& work);

/// Ends every rank at once, for an error that the others can't be told of.
[[noreturn]] void abort(int status);

}  // namespace world
}  // namespace relplasma
