// IMEX-SSP3(3,3,2) of Pareschi and Russo (2005): third order in the transport, and second order
// and L-stable in the source.
#include <cmath>

#include "relplasma/time_integrator.hpp"

namespace {

using namespace relplasma;

// For keys of [integrator], add a constructor that takes Parameters&.
class TemplatePlugin : public TimeIntegrator {
 public:
  // With L the transport and S the source, each row is a stage:
  //   U_n = U + dt sum_j (transport[j] L(U_j) + source[j] S(U_j)) + dt implicit S(U_n)
  // The last row is the new state.
  [[nodiscard]] std::vector<Stage> stages() const override {
    const double g = 1 - std::sqrt(0.5);
    const std::vector<double> weights = {1.0 / 6, 1.0 / 6, 2.0 / 3};
    return {{.implicit = g},
            {.transport = {1}, .source = {1 - 2 * g}, .implicit = g},
            {.transport = {0.25, 0.25}, .source = {0.5 - g, 0}, .implicit = g},
            {.transport = weights, .source = weights}};
  }

  [[nodiscard]] double default_cfl(int dimension) const override {
    return dimension == 1 ? 0.8 : 0.45;
  }
};

}  // namespace

RELPLASMA_PLUGIN(TemplatePlugin, "template_name", "IMEX-SSP3(3,3,2) of Pareschi and Russo");
