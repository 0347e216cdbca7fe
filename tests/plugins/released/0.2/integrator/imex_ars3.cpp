// ARS(4,4,3) of Ascher, Ruuth and Spiteri (1997). The second-order IMEX schemes leave narrow
// windows of instability in a plasma at a Lorentz factor of 10 or more, where the step is a few of
// its periods. This one leaves none in the drift scans.
#include "relplasma/time_integrator.hpp"

namespace {

using namespace relplasma;

class ImexArs3 : public TimeIntegrator {
 public:
  [[nodiscard]] std::vector<Stage> stages() const override {
    return {
        {},
        {.transport = {0.5}, .source = {0}, .implicit = 0.5},
        {.transport = {11.0 / 18, 1.0 / 18}, .source = {0, 1.0 / 6}, .implicit = 0.5},
        {.transport = {5.0 / 6, -5.0 / 6, 0.5}, .source = {0, -0.5, 0.5}, .implicit = 0.5},
        {.transport = {0.25, 1.75, 0.75, -1.75}, .source = {0, 1.5, -1.5, 0.5}, .implicit = 0.5}};
  }
  [[nodiscard]] double default_cfl(int /*dimension*/) const override { return 0.8; }
};

}  // namespace

RELPLASMA_PLUGIN(ImexArs3, "imex_ars3",
                 "IMEX scheme of third order, also when the source is stiff");
