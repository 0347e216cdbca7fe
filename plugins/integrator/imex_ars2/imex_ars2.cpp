// ARS(2,2,2) of Ascher, Ruuth and Spiteri (1997). Its last stage is an implicit solve, so a step
// ends in balance with the source and stays second order when that is stiff.
#include <numbers>

#include "relplasma/time_integrator.hpp"

namespace {

using namespace relplasma;

class ImexArs2 : public TimeIntegrator {
 public:
  [[nodiscard]] std::vector<Stage> stages() const override {
    constexpr double g = 1 - 1 / std::numbers::sqrt2;
    constexpr double delta = 1 - 1 / (2 * g);
    return {{},
            {.transport = {g}, .source = {0}, .implicit = g},
            {.transport = {delta, 1 - delta}, .source = {0, 1 - g}, .implicit = g}};
  }
  [[nodiscard]] double default_cfl(int dimension) const override {
    return dimension == 1 ? 0.8 : 0.45;
  }
};

}  // namespace

RELPLASMA_PLUGIN(ImexArs2, "imex_ars2",
                 "IMEX scheme that stays second order when the source is stiff");
