// entropy_stable_weno on a periodic row. Its flux is of fourth order, so Tadmor's identity holds
// for the sum over the row and not face by face.
#include "plugins/fluid/flux_oracle.hpp"
#include "support/kernel_test.hpp"
#include "wiring/case.hpp"

namespace relplasma {
namespace {

using oracle::Five;
using oracle::Long;
using Cells = std::vector<FluidVector>;
using Faces = std::vector<Five>;

class WenoTest : public KernelTest {
 protected:
  /// The flux through the lower face of each cell, with the row laid along `axis`. If some faces
  /// are `wanted`, the others may be left out.
  [[nodiscard]] Faces fluxes(const Cells& cells, double gamma, int axis = 0,
                             const std::vector<int>& wanted = {}) const {
    const int count = static_cast<int>(cells.size());
    const int ghosts = case_.fluid->ghost_width();
    const Index shape = neighbour({1, 1, 1}, axis, count - 1);
    const Field memory({axis + 1, shape, ghosts, 23 + case_.fluid->scratch_arrays(), true});
    const View v = memory.view();
    const std::array<int, 5> turned{0, 1 + axis, 1 + (axis + 1) % 3, 1 + (axis + 2) % 3, 4};
    for (int n = 0; n < 5; ++n) {
      for (int c = -ghosts; c < count + ghosts; ++c)
        v(turned[n], neighbour({}, axis, c)) = cells[(c + count) % count][n];
    }
    const FluxTask task{{.mesh = {.dimension = axis + 1}, .cells = shape},
                        gamma,
                        v,
                        {v.from(5), v.from(10), v.from(15)},
                        v.from(23)};
    for (const int face : wanted) v(20 + axis, neighbour({}, axis, face)) = 1;
    if (wanted.empty()) {
      case_.fluid->face_fluxes(task);
    } else {
      case_.fluid->wanted_face_fluxes(task, v.from(20));
    }
    Faces faces(count);
    for (int n = 0; n < 5; ++n) {
      for (int c = 0; c < count; ++c)
        faces[c][n] = v(5 + 5 * axis + turned[n], neighbour({}, axis, c));
    }
    return faces;
  }

  /// Neighbours differ by anything from rounding to `most_jump` in the logarithm.
  Cells random_row(double most_jump) {
    const Fluid mean = random_fluid(30, 100);
    const double jump = log_uniform(1e-9, most_jump) / 2;
    const auto factor = [&] { return std::exp(uniform(-jump, jump)); };
    Cells cells(length);
    for (auto& cell : cells)
      cell = as_array({mean.rho * factor(), mean.u + random_vector(jump), mean.p * factor()});
    return cells;
  }

  struct Production {
    Long central = 0;     ///< of the whole row
    Long dissipated = 0;  ///< of the whole row
    Long worst_face = 0;  ///< the most that the dissipation produces on a face
    Long scale = 0;       ///< the size of the terms
  };

  /// Reversing the row reverses the dissipation and leaves the central part.
  [[nodiscard]] Production production(const Cells& cells, double gamma) const {
    const Faces forward = fluxes(cells, gamma);
    const Faces backward = fluxes({cells.rbegin(), cells.rend()}, gamma);
    const auto variables = [&](int c) {
      const FluidVector& w = cells[(c + length) % length];
      return oracle::entropy_variables({w[0], w[1], w[2], w[3], w[4]}, gamma);
    };
    Production sums;
    for (int c = 0; c < length; ++c) {
      const Five jump = oracle::difference(variables(c), variables(c - 1));
      const Long one = oracle::dot(jump, forward[c]);
      const Long other = oracle::dot(jump, backward[(length - c) % length]);
      sums.central += (one + other) / 2;
      sums.dissipated += (one - other) / 2;
      sums.worst_face = std::max(sums.worst_face, (one - other) / 2);
      for (int n = 0; n < 5; ++n) sums.scale += std::abs(jump[n] * forward[c][n]);
    }
    return sums;
  }

  static constexpr int length = 13;

 private:
  Case case_ = load_case({.overrides = {"problem.name=brio_wu", "scheme.preset=accurate"}});
};
RELPLASMA_AT_EVERY_WIDTH(WenoTest);

TEST_P(WenoTest, CentralPartConservesEntropyAwayFromShocks) {
  for (int trial = 0; trial < 500; ++trial) {
    const Production made = production(random_row(0.5), uniform(1.1, 2));
    ASSERT_LT(std::abs(made.central), 1e-10 * made.scale) << trial;
  }
}

TEST_P(WenoTest, DissipationLowersTheEntropyOnEveryFace) {
  int dissipative = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    const Production made = production(random_row(5), uniform(1.1, 2));
    ASSERT_LT(made.worst_face, 1e-14 * made.scale) << trial;
    dissipative += made.dissipated < -1e-14 * made.scale ? 1 : 0;
  }
  EXPECT_GT(dissipative, 900);
}

// Where the blend towards second order varies along the row, the central part has a production of
// either sign, which the dissipation must outweigh.
TEST_P(WenoTest, TheWholeFluxLowersTheEntropyAtShocksToo) {
  for (int trial = 0; trial < 1000; ++trial) {
    Cells cells = random_row(1);
    const double rise = log_uniform(1.5, 30);
    for (int c = 0; c < length / 2; ++c) cells[c][4] *= rise;
    const Production made = production(cells, uniform(1.1, 2));
    ASSERT_LT(made.central + made.dissipated, 0) << trial;
  }
}

TEST_P(WenoTest, IsTheSameAlongEveryAxisAndExactForAUniformState) {
  for (int trial = 0; trial < 30; ++trial) {
    const Cells cells = random_row(2);
    const Faces along_x = fluxes(cells, 1.4);
    const Faces turned = fluxes(cells, 1.4, 1 + trial % 2);
    for (int c = 0; c < length; ++c) ASSERT_LT(relative_error(turned[c], along_x[c]), 1e-8);
    const Fluid fluid = random_fluid(1e3, 10);
    ASSERT_LT(relative_error(fluxes(Cells(length, as_array(fluid)), 1.4, trial % 3)[0],
                             physical_flux(fluid, 1.4)),
              1e-12);
  }
}

TEST_P(WenoTest, SkippingFacesChangesNoBitOfTheWantedOnes) {
  for (int trial = 0; trial < 60; ++trial) {
    Cells cells;
    for (int part = 0; part < 12; ++part)
      std::ranges::copy(random_row(3), std::back_inserter(cells));
    std::vector<int> wanted{trial};
    for (int face = 0; face < static_cast<int>(cells.size()); ++face) {
      if (uniform(0, 1) < 0.01 * trial) wanted.push_back(face);
    }
    const Faces all = fluxes(cells, 1.4, trial % 3), some = fluxes(cells, 1.4, trial % 3, wanted);
    for (const int face : wanted) ASSERT_EQ(some[face], all[face]) << trial << ", " << face;
  }
}

TEST_P(WenoTest, IsOfFourthOrderOnASmoothRow) {
  const auto state = [](double x) {
    const double s = std::sin(2 * pi * x);
    return Fluid{2 + s, {1 + 0.5 * std::cos(2 * pi * x), s, 0.3}, 1 + 0.3 * s};
  };
  const auto error = [&](int count) {
    Cells cells;
    for (int c = 0; c < count; ++c) cells.push_back(as_array(state((c + 0.5) / count)));
    const Faces faces = fluxes(cells, 1.5);
    Long sum = 0;
    for (int c = 0; c < count; ++c) {
      const auto exact = [&](double shift) {
        return physical_flux(state((c + 0.5) / count + shift), 1.5);
      };
      for (int n = 0; n < 5; ++n) {
        sum += std::abs(count * (faces[(c + 1) % count][n] - faces[c][n]) -
                        (exact(1e-5)[n] - exact(-1e-5)[n]) / 2e-5);
      }
    }
    return sum / count;
  };
  EXPECT_GT(std::log2(error(64) / error(128)), 3.8);
}

}  // namespace
}  // namespace relplasma
