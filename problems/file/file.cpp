// An initial state from a snapshot, or from any openPMD file with the same records.
//
// A restart needs no initial state. So the values are read when they are first asked for, and a
// file that has gone is an error only then.
#include <atomic>
#include <filesystem>
#include <memory>
#include <mutex>
#include <sstream>

#include "block.hpp"
#include "caveats.hpp"
#include "relplasma/one_fluid.hpp"
#include "resampled.hpp"
#include "start_file.hpp"
#include "stored_mesh.hpp"

namespace {

using namespace relplasma;
using namespace start_file;
using openpmd::number_text;

template <class Numbers>
std::string list_text(const Numbers& numbers, int dimension) {
  std::string text = number_text(numbers[0]);
  for (int axis = 1; axis < dimension; ++axis) text += " " + number_text(numbers[axis]);
  return text;
}

class File : public Problem, public Problem::OneFluidStates {
 public:
  explicit File(Parameters& parameters)
      : path_(parameters.text("path", "",
                              "the openPMD file, from the working directory; required. Its mesh "
                              "and time replace the defaults")),
        iteration_(parameters.integer(
            "iteration", -1, "which of the file's iterations; -1: the last", Range::at_least(-1))),
        regridded_(!parameters.is_constant("regridded") &&
                   parameters.flag("regridded", false,
                                   "set by relplasma regrid: the run has left the file's mesh, and "
                                   "the sides of the box take its values by interpolation")) {
    std::error_code error;
    if (!std::filesystem::exists(path_, error)) return;
    with_file([&](const openpmd::Iteration& file) {
      const Contents& contents = contents_.emplace(file);
      if (file.has_own_mesh()) stored_mesh_.emplace(file, contents.mesh);
    });
  }

  [[nodiscard]] Defaults defaults() const override {
    // Without the file, a single cell lets the config be read as far as prepare().
    if (!contents_) return {{"mesh.cells", "1 1 1"}, {"time.end", "1"}};
    const Mesh& mesh = stored_mesh_ ? stored_mesh_->box() : contents_->mesh;
    Defaults values;
    std::istringstream lines(contents_->settings);
    for (std::string key, value; getline(lines, key, '=') && getline(lines, value);) {
      // Data must not choose where a run writes, or what it loads.
      for (const char* section : {"ion.", "electron.", "physics.", "boundary.", "body.",
                                  "constants.", "geometry.", "mesh.map_"}) {
        if (key.starts_with(section)) values[key] = value;
      }
      // Without its record, a formula would start the tracer afresh.
      for (const std::string& name : tracer_names()) {
        if (key == "tracers." + name) values[key] = value;
      }
    }
    values["mesh.cells"] = list_text(mesh.cells, mesh.dimension);
    values["mesh.lower"] = list_text(mesh.lower, mesh.dimension);
    values["mesh.upper"] = list_text(mesh.upper, mesh.dimension);
    values["time.start"] = number_text(contents_->time);
    values["time.end"] = number_text(contents_->time + 1);
    return values;
  }

  void prepare(const Setup& setup) override {
    if (path_.empty()) throw InputError("problem.path is missing");
    boundaries_ = setup.boundaries;
    if (regridded_) check_regridded(setup);
    if (!contents_) {
      if (setup.mesh.cell_count() == 1) throw InputError("there is no file '" + path_ + "'");
      setup.warn("there is no file '" + path_ + "'; only a restart can do without it");
      return;
    }
    if (regridded_) return;
    const Mesh& mesh = contents_->mesh;
    if (!same_shape(mesh, setup.mesh)) {
      throw InputError(contents_->density_name + " in '" + path_ + "' has the shape " +
                       shape_text(mesh) + ", but mesh.cells is " + shape_text(setup.mesh) +
                       "; both are in the order x, y, z");
    }
    if (const std::string cause = stored_mesh_ ? stored_mesh_->mismatch(setup.mesh) : "";
        !cause.empty()) {
      throw InputError("'" + path_ + "' lies on another mesh than the config's: " + cause +
                       ". Values are not interpolated; leave the geometry, the box and the maps "
                       "as its run had them");
    }
    if (!stored_mesh_ && !is_uniform(setup.mesh)) {
      throw InputError("'" + path_ +
                       "' lies on a uniform Cartesian mesh, but the config's is stretched or "
                       "curved. Values are not interpolated; relplasma.simulate() in Python takes "
                       "arrays for any mesh");
    }
    if (!stored_mesh_ && !same_box(mesh, setup.mesh)) {
      setup.warn("the file's box, from " + list_text(mesh.lower, mesh.dimension) + " to " +
                 list_text(mesh.upper, mesh.dimension) + ", is moved or stretched to the config's");
    }
    if (contents_->is_snapshot && contents_->settings.empty()) {
      setup.warn(
          "this snapshot is from release 0.1, and does not say which [ion], [electron], [physics] "
          "and [boundary] its run had; the config must give them");
    }
    for (const std::string& caveat : caveats(*contents_)) setup.warn(caveat);
  }

  void load_block(const Tile& block, int margin) override {
    // The curl in the outermost cells of the margin reaches further still.
    constexpr int curl_reach = 4;
    tile_ = block;
    margin_ = margin + (has_potential() ? curl_reach : 0);
    if (block.mesh.grid != nullptr) margin_ += most_samples;
    loaded_ = false;
  }

  [[nodiscard]] State initial_state(const Vec3& position) const override {
    return regridded_ ? resampled().state(position) : block().state(position);
  }

  [[nodiscard]] const Problem::OneFluidStates* one_fluid_states() const override {
    return contents_ && contents_->one_fluid ? this : nullptr;
  }

  [[nodiscard]] OneFluid initial_plasma(const Vec3& position) const override {
    return regridded_ ? resampled().plasma(position) : block().plasma(position);
  }

  [[nodiscard]] std::optional<Vec3> vector_potential(const Vec3& position) const override {
    if (!has_potential()) return std::nullopt;
    if (regridded_) return resampled().vector_potential(position);
    return block().interpolated(potential, position);
  }

  [[nodiscard]] std::vector<std::string> tracer_names() const override {
    std::vector<std::string> names;
    if (!contents_) return names;
    for (const auto& tracer : contents_->tracers)
      names.push_back(tracer.name.substr(tracer_prefix.size()));
    return names;
  }

  [[nodiscard]] double tracer_value(int tracer, const Vec3& position,
                                    double /*time*/) const override {
    return regridded_ ? resampled().tracer(tracer, position) : block().tracer(tracer, position);
  }

 private:
  // These take a field without current beyond the file's cells, which interpolation can't give.
  void check_regridded(const Setup& setup) const {
    const bool star = std::ranges::any_of(setup.boundaries, [](const auto& ends) {
      return ends[0] == Boundary::star || ends[1] == Boundary::star;
    });
    if (star || setup.setting("physics.background_field") == "true") {
      throw InputError(std::string("a run that started from a file can't be regridded if it has ") +
                       (star ? "a boundary of kind star" : "a background field") +
                       ", which needs the exact initial B on the new mesh. Give that field as "
                       "formulas, with the problem custom");
    }
    if (contents_ && contents_->mesh.dimension != setup.mesh.dimension) {
      throw InputError("'" + path_ + "' has the shape " + shape_text(contents_->mesh) +
                       ", and regridding can't change the dimension");
    }
  }

  [[nodiscard]] bool has_potential() const { return contents_ && contents_->components[potential]; }

  template <class Use>
  void with_file(const Use& use) const {
    try {
      use(openpmd::Iteration(path_, iteration_));
    } catch (const InputError& error) {
      throw InputError("can't start from '" + path_ + "': " + error.what());
    }
  }

  void load() const {
    if (loaded_) return;
    const std::lock_guard lock(loading_);
    if (loaded_) return;
    with_file([&](const openpmd::Iteration& file) {
      if (!regridded_) {
        block_ = std::make_unique<Block>(file, tile_, margin_, boundaries_);
        return;
      }
      resampled_ = std::make_unique<Resampled>(file, Contents(file).mesh,
                                               stored_mesh_ ? &*stored_mesh_ : nullptr, tile_.mesh,
                                               boundaries_);
    });
    loaded_ = true;
  }
  const Block& block() const {
    load();
    return *block_;
  }
  const Resampled& resampled() const {
    load();
    return *resampled_;
  }

  std::string path_;
  int iteration_;
  bool regridded_;
  std::optional<Contents> contents_;
  std::optional<StoredMesh> stored_mesh_;
  Boundaries boundaries_{};
  Tile tile_;
  int margin_ = 0;
  mutable std::mutex loading_;
  mutable std::atomic<bool> loaded_ = false;
  mutable std::unique_ptr<Block> block_;
  mutable std::unique_ptr<Resampled> resampled_;
};

}  // namespace

RELPLASMA_PLUGIN(File, "file", "The state in a snapshot, or in another openPMD file");
