// SSP2(2,2,2) of Pareschi and Russo (2005): Heun's method for the transport, and two L-stable
// implicit stages for the source.
#include <numbers>

#include "relplasma/time_integrator.hpp"

namespace {

using namespace relplasma;

class ImexSsp2 : public TimeIntegrator {
 public:
  [[nodiscard]] std::vector<Stage> stages() const override {
    constexpr double beta = 1 - 1 / std::numbers::sqrt2;
    return {{.implicit = beta},
            {.transport = {1}, .source = {1 - 2 * beta}, .implicit = beta},
            {.transport = {0.5, 0.5}, .source = {0.5, 0.5}}};
  }
  [[nodiscard]] double default_cfl(int dimension) const override {
    return dimension == 1 ? 0.8 : 0.45;
  }
};

}  // namespace

RELPLASMA_PLUGIN(ImexSsp2, "imex_ssp2",
                 "The paper's IMEX scheme: stable at any stiffness, nearer first order when stiff");
