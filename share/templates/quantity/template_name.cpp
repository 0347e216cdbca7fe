// The vorticity of one species, in Cartesian space.
#include "relplasma/quantity.hpp"

namespace {

using namespace relplasma;

class TemplatePlugin : public Quantity {
 public:
  // Each call declares a key of [template_name] and returns its value.
  explicit TemplatePlugin(Parameters& parameters)
      : first_(parameters.choice("species", {"ion", "electron"}, "whose vorticity") == "ion"
                   ? slot::ion
                   : slot::electron) {}

  // One record, with no suffix to the name, which is a vector. Without this function it would be
  // one scalar.
  [[nodiscard]] std::vector<Record> records() const override { return {{"", true}}; }

  void prepare(const Setup& setup) override {
    if (setup.geometry != nullptr) throw InputError("this curl holds in Cartesian space alone");
  }

  void compute(const QuantityTask& task) const override {
    const auto velocity = [&](const Index& cell) {
      return fluid_at(task.primitives.from(first_), cell).velocity();
    };
    for_each_cell(task.tile, [&](const Index& cell) {
      const Vec3 curl = cross({1, 0, 0}, task.derivative(0, cell, velocity)) +
                        cross({0, 1, 0}, task.derivative(1, cell, velocity)) +
                        cross({0, 0, 1}, task.derivative(2, cell, velocity));
      for (int k = 0; k < 3; ++k) task.values(k, cell) = curl[k];
    });
  }

 private:
  int first_;
};

}  // namespace

RELPLASMA_PLUGIN(TemplatePlugin, "template_name", "The vorticity of one species");
