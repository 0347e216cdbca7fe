#include "wiring/case.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>
#include <random>
#include <thread>

#include "config/text.hpp"

namespace relplasma {
namespace {

constexpr std::string_view sample = R"([constants]
b0 = 1/3
r2 = x^2 + y^2  ; varies, so it is written out
[problem]
name = custom
width = 0.1
rho_ion = 1 + exp(-r2/width)
rho_electron = rho_ion
p_ion = x < 0 ? 1 : 0.125
p_electron = "1d-1"
az = b0*y
[mesh]
cells = 8x6
lower = -pi, -b0
[boundary]
x_lower = problem
x_upper = outflow
)";

constexpr std::string_view xml_sample =
    R"(<?xml version="1.0"?><relplasma><!-- note --><problem name="brio_wu"/>
<time><end><![CDATA[1/3]]></end><cfl>1 &lt; 2 ? 0.5 : 1</cfl></time></relplasma>)";

class ConfigFile : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove(file_); }

  Case load(std::string_view content, const std::vector<std::string>& overrides = {}) {
    std::filesystem::remove(file_);  // truncating would make some file systems write it out
    std::ofstream(file_, std::ios::binary) << content;
    return load_case({file_, overrides, {}});
  }

  std::mt19937_64 random_{7};

 private:
  std::filesystem::path file_ =
      testing::TempDir() + "relplasma_" + std::to_string(getpid()) + ".ini";
};

TEST_F(ConfigFile, ResolvedConfigKeepsEveryDoubleAndEveryPath) {
  const std::vector<std::string> pieces = {"a",      " ",      ";",      "#", "\"",   "'",
                                           "\\",     "$",      "\n",     "=", "\xff", "\u00e9",
                                           "\u00a0", "\u201c", "\ufeff", "\t"};
  for (int trial = 0; trial < 200; ++trial) {
    const double end = std::exp(std::uniform_real_distribution(-700.0, 700.0)(random_));
    std::string directory;
    for (int n = 0; n < 4; ++n) directory += pieces[random_() % pieces.size()];
    directory.insert(trial % 2 == 0 ? 0 : directory.size(), "d");
    const Case first =
        load(sample, {"time.end=" + text::number(end), "output.directory=" + directory});
    const Case second = load(first.resolved_ini);
    ASSERT_EQ(second.settings.time.end, end);
    ASSERT_EQ(second.settings.output.directory.string(), directory);
    ASSERT_EQ(second.resolved_ini, first.resolved_ini);
    ASSERT_EQ(second.warnings, std::vector<std::string>{});
    ASSERT_EQ(second.problem->vector_potential({0, 3, 0}).value_or(Vec3{}).z, 1);
  }
}

TEST_F(ConfigFile, DamagedConfigIsRefusedOrResolvesToAFixedPoint) {
  constexpr std::string_view alphabet = "0123456789.edx-+*/^(),;#=[]<>&?:'\" \n\xff";
  int accepted = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    std::string content(trial % 3 == 0 ? xml_sample : sample);
    const std::size_t at = random_() % content.size();
    content.replace(at, random_() % 3, random_() % 3, alphabet[random_() % alphabet.size()]);
    std::string resolved;
    try {
      resolved = load(content).resolved_ini;
    } catch (const InputError& error) {
      ASSERT_TRUE(text::is_utf8(error.what())) << content;
      continue;
    }
    ASSERT_EQ(load(resolved).resolved_ini, resolved) << content;
    ++accepted;
  }
  EXPECT_GT(accepted, 100);
  EXPECT_LT(accepted, 1000);
}

TEST_F(ConfigFile, AxesBeyondTheDimensionKeepTheirDefaults) {
  const Settings settings = load("[problem]\nname = blast", {"mesh.cells=10"}).settings;
  EXPECT_EQ(settings.mesh.cells, (Index{10, 1, 1}));
  EXPECT_EQ(settings.mesh.length(1), 1);
  EXPECT_EQ(settings.mesh.center({}).z, 0);
  EXPECT_EQ(settings.boundaries[0][0], Boundary::outflow);
  EXPECT_EQ(settings.boundaries[1][0], Boundary::periodic);
}

TEST_F(ConfigFile, CustomProblemsServeSeveralThreadsAtOnce) {
  const Case wide = load(sample, {"problem.width=2"});
  const Case narrow = load(sample);
  std::array<double, 4> worst{};
  std::vector<std::jthread> threads;
  threads.reserve(worst.size());
  for (std::size_t id = 0; id < worst.size(); ++id) {
    threads.emplace_back([&, id] {
      for (int n = 0; n < 20000; ++n) {
        const bool is_wide = n / 5000 % 2 == 0;
        const Vec3 at{1e-4 * n, 0.1 * static_cast<double>(id), 0};
        const double rho = (is_wide ? wide : narrow).problem->initial_state(at).electron.rho;
        const double exact = 1 + std::exp(-dot(at, at) / (is_wide ? 2 : 0.1));
        worst[id] = std::max(worst[id], std::abs(rho - exact));
      }
    });
  }
  threads.clear();
  for (const double error : worst) EXPECT_LT(error, 1e-14);
}

}  // namespace
}  // namespace relplasma
