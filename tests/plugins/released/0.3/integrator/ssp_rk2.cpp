// Heun's method, with the source explicit too.
#include <algorithm>
#include <cmath>

#include "relplasma/time_integrator.hpp"

namespace {

using namespace relplasma;

class SspRk2 : public TimeIntegrator {
 public:
  explicit SspRk2(Parameters& parameters)
      : limited_(parameters.flag("source_limit", true,
                                 "Shorten the step until it resolves the source")) {}

  void prepare(const Setup& setup) override { duration_ = setup.end_time - setup.start_time; }

  [[nodiscard]] std::vector<Stage> stages() const override {
    return {{}, {.transport = {1}, .source = {1}}, {.transport = {0.5, 0.5}, .source = {0.5, 0.5}}};
  }
  [[nodiscard]] double default_cfl(int dimension) const override {
    return dimension == 1 ? 0.8 : 0.2;
  }

  [[nodiscard]] bool limited_by_source() const override { return limited_; }

  // A step amplifies an undamped oscillation by (omega dt)^4 / 8, so a longer run needs a shorter
  // step: this one bounds the growth over the whole run by e^10.
  [[nodiscard]] double source_step(const SourceRates& rates) const override {
    const double phase = std::min(0.4, std::cbrt(80 / (rates.oscillation * duration_)));
    return std::min(phase / rates.oscillation, 1 / rates.friction);
  }

 private:
  bool limited_;
  double duration_ = 0;
};

}  // namespace

RELPLASMA_PLUGIN(SspRk2, "ssp_rk2",
                 "Explicit second-order Runge-Kutta; its step must resolve the source");
