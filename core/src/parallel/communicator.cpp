#include "parallel/communicator.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <exception>
#include <new>
#include <numeric>
#include <vector>

#include "parallel/affinity.hpp"
#include "parallel/cgroup.hpp"
#include "parallel/launcher.hpp"
#include "relplasma/error.hpp"

#if RELPLASMA_MPI
#include <mpi.h>
#endif

namespace relplasma {
namespace {

int own_rank = 0;
int rank_count = 1;
std::string separation;

// Rounded down, since one thread that is throttled holds up all the others.
int whole_cores(double cores) {
  const double quota = cgroup_cpu_quota("/") / world::ranks_on_machine();
  return std::max(1, static_cast<int>(std::min(cores, quota) + 1e-6));
}

// The first letter is the kind of error.
std::string encode_error(const std::function<void()>& work) {
  try {
    work();
    return {};
  } catch (const InputError& error) {
    return std::string("i") + error.what();
  } catch (const SolutionError& error) {
    return std::string("f") + error.what();
  } catch (const std::bad_alloc&) {
    return "sout of memory";
  } catch (const std::exception& error) {
    return std::string("s") + error.what();
  } catch (...) {
    return "san exception that is no std::exception";
  }
}

#if RELPLASMA_MPI
MPI_Comm machine = MPI_COMM_NULL;

void finalize() {
  if (machine == MPI_COMM_NULL) return;
  MPI_Comm_free(&machine);
  MPI_Finalize();
}

void reduce(std::span<double> values, MPI_Op operation) {
  if (rank_count == 1) return;
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, operation,
                MPI_COMM_WORLD);
}

// For each core of this machine, how many ranks have it among their `cores`.
std::array<int, CPU_SETSIZE> count_users(const cpu_set_t& cores) {
  std::array<int, CPU_SETSIZE> users{};
  for (int core = 0; core < CPU_SETSIZE; ++core) users[core] = CPU_ISSET(core, &cores) ? 1 : 0;
  MPI_Allreduce(MPI_IN_PLACE, users.data(), CPU_SETSIZE, MPI_INT, MPI_SUM, machine);
  return users;
}
#endif

}  // namespace

#if RELPLASMA_MPI

ParallelScope::ParallelScope() {
  const Launch launch = find_launch();
  if (launch.alone()) return;
  const auto unjoined = [&](int joined) {
    return launch.announcement + ", but MPI sees only " + std::to_string(joined) +
           ". For one run on all tasks, use the launcher of the MPI that relplasma was built with; "
           "under Slurm, try srun --mpi=pmix. For a farm, give each task a folder of its own";
  };
#ifdef OPEN_MPI
  // It would end the program itself.
  if (!launch.open_mpi_can_join) {
    if (launch.tasks > 1) separation = unjoined(1);
    return;
  }
#endif
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  int joined = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &joined);
  if (joined < launch.tasks) {
    MPI_Finalize();
    if (joined > 1) throw InputError(unjoined(joined) + " and RELPLASMA_SERIAL=1");
    separation = unjoined(1);
    return;
  }
  rank_count = joined;
  MPI_Comm_rank(MPI_COMM_WORLD, &own_rank);
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
}

ParallelScope::~ParallelScope() { finalize(); }

void world::separate() {
  separation = "MPI joins " + std::to_string(rank_count) +
               " tasks, but each names a folder of its own. For one run on all tasks, give them "
               "the same absolute folder";
  finalize();
  own_rank = 0;
  rank_count = 1;
}

int world::available_cores() {
  const cpu_set_t cores = team_cores();
  if (rank_count == 1) return whole_cores(CPU_COUNT(&cores));
  // Ranks that may run on one core share it evenly.
  const auto users = count_users(cores);
  double share = 0;
  for (int core = 0; core < CPU_SETSIZE; ++core) {
    if (CPU_ISSET(core, &cores)) share += 1.0 / users[core];
  }
  return whole_cores(share);
}

bool world::pinned_together() {
  if (rank_count == 1) return false;
  const cpu_set_t team = team_cores();
  const cpu_set_t first = thread_cores();
  const auto users = count_users(first);
  bool shared = false;
  for (int core = 0; core < CPU_SETSIZE; ++core)
    shared = shared || (CPU_ISSET(core, &first) && users[core] > 1);
  return any(shared && CPU_COUNT(&first) < CPU_COUNT(&team));
}

int world::ranks_on_machine() {
  int count = 1;
  if (rank_count > 1) MPI_Comm_size(machine, &count);
  return count;
}

void world::sum(std::span<double> values) { reduce(values, MPI_SUM); }
void world::max(std::span<double> values) { reduce(values, MPI_MAX); }

void world::broadcast(std::string& text, int from) {
  if (rank_count == 1) return;
  int length = static_cast<int>(text.size());
  MPI_Bcast(&length, 1, MPI_INT, from, MPI_COMM_WORLD);
  text.resize(length);
  MPI_Bcast(text.data(), length, MPI_CHAR, from, MPI_COMM_WORLD);
}

void world::exchange(std::span<const double> send, int to, std::span<double> receive, int from) {
  MPI_Sendrecv(send.data(), static_cast<int>(send.size()), MPI_DOUBLE, to < 0 ? MPI_PROC_NULL : to,
               0, receive.data(), static_cast<int>(receive.size()), MPI_DOUBLE,
               from < 0 ? MPI_PROC_NULL : from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

void world::all_to_all(const void* items, int bytes, std::span<const int> counts,
                       const std::function<void*(std::size_t)>& room) {
  std::vector<int> arriving(rank_count), from(rank_count), to(rank_count);
  MPI_Alltoall(counts.data(), 1, MPI_INT, arriving.data(), 1, MPI_INT, MPI_COMM_WORLD);
  std::exclusive_scan(counts.begin(), counts.end(), from.begin(), 0);
  std::exclusive_scan(arriving.begin(), arriving.end(), to.begin(), 0);
  MPI_Datatype item = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(bytes, MPI_BYTE, &item);
  MPI_Type_commit(&item);
  MPI_Alltoallv(items, counts.data(), from.data(), item, room(to.back() + arriving.back()),
                arriving.data(), to.data(), item, MPI_COMM_WORLD);
  MPI_Type_free(&item);
}

void world::abort(int status) {
  if (rank_count > 1) MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

#else

ParallelScope::ParallelScope() {
  const Launch launch = find_launch();
  if (launch.tasks == 1) return;
  separation = launch.announcement +
               ", but this relplasma was built without MPI. For one run on all tasks, configure "
               "with -DRELPLASMA_MPI=ON. For a farm, give each task a folder of its own";
  if (launch.by_open_mpi) throw InputError(separation + " and RELPLASMA_SERIAL=1");
}
ParallelScope::~ParallelScope() = default;

void world::separate() {}
int world::available_cores() {
  const cpu_set_t cores = team_cores();
  return whole_cores(CPU_COUNT(&cores));
}
bool world::pinned_together() { return false; }
int world::ranks_on_machine() { return 1; }
void world::sum(std::span<double> /*values*/) {}
void world::max(std::span<double> /*values*/) {}
void world::broadcast(std::string& /*text*/, int /*from*/) {}
void world::exchange(std::span<const double> /*send*/, int /*to*/, std::span<double> /*receive*/,
                     int /*from*/) {
  throw SystemError("no other rank to exchange with in a build without MPI");
}
void world::all_to_all(const void* /*items*/, int /*bytes*/, std::span<const int> /*counts*/,
                       const std::function<void*(std::size_t)>& /*room*/) {
  throw SystemError("no other rank to send to in a build without MPI");
}
void world::abort(int status) { std::_Exit(status); }

#endif

const std::string& world::why_separate() { return separation; }
int world::rank() { return own_rank; }
int world::size() { return rank_count; }

bool world::any(bool value) {
  double flag = value ? 1 : 0;
  max({&flag, 1});
  return flag != 0;
}

void world::together(const std::function<void()>& work) {
  std::string error = encode_error(work);
  double lowest = error.empty() ? -rank_count : -own_rank;
  max({&lowest, 1});
  if (lowest == -rank_count) return;
  broadcast(error, static_cast<int>(-lowest));
  const std::string message = error.substr(1);
  if (error[0] == 'i') throw InputError(message);
  if (error[0] == 'f') throw SolutionError(message);
  throw SystemError(message);
}

}  // namespace relplasma
