#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "output/history.hpp"
#include "output/slabs.hpp"
#include "output/summary.hpp"
#include "output/table.hpp"
#include "run/output_times.hpp"
#include "run/progress.hpp"

namespace relplasma {
namespace {

TEST(Slabs, VisitEachEntryOnceInTheOrderOfTheFileAndWithinTheLimit) {
  std::mt19937 random(1);
  const auto upto = [&](int most) { return std::uniform_int_distribution(1, most)(random); };
  for (int trial = 0; trial < 200; ++trial) {
    const Index count{upto(30), upto(12), upto(12)};
    const int limit = upto(500);
    std::vector<int> visits(count[0] * count[1] * count[2]);
    for (const Slab& slab : cut_into_slabs(count, limit)) {
      ASSERT_LE(slab.size(), limit);
      std::vector<int> places_in_file(slab.size(), -1);
      for_each_in_slab(slab, [&](int place, const Index& at) {
        ++visits.at(places_in_file.at(place) = (at[0] * count[1] + at[1]) * count[2] + at[2]);
      });
      ASSERT_TRUE(std::is_sorted(places_in_file.begin(), places_in_file.end()));
    }
    ASSERT_THAT(visits, testing::Each(1));
  }
}

TEST(Schedule, MultiplesOfADecimalAreDecimal) {
  double time = -0.45;
  for (int tenths = -4; tenths < 2000; ++tenths) {
    time = next_multiple(time, 0.1);
    ASSERT_EQ(time, tenths / 10.0);
  }
  EXPECT_EQ(next_multiple(0.7, 1.0 / 3), 1);
  EXPECT_EQ(next_multiple(0.7, 0), HUGE_VAL);
}

TEST(Schedule, NoMultipleIsSkippedOrRepeatedAndNoSliverIsLeft) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 300; ++trial) {
    Settings settings;
    const double interval = std::exp(std::uniform_real_distribution(-20.0, 20.0)(random));
    const int first = std::uniform_int_distribution(-50, 1000)(random);
    settings.output.interval = interval;
    settings.time = {.start = first * interval};
    // The rounding of a sum differs from that of a product.
    settings.time.end = settings.time.start;
    for (int step = 0; step < 40; ++step) settings.time.end += interval;
    int snapshots = 0;
    for (double time = settings.time.start; time < settings.time.end;) {
      time = next_snapshot_time(time, settings);
      ASSERT_NEAR(time / interval, first + ++snapshots, 1e-9);
      ASSERT_TRUE(is_snapshot_time(time, settings));
      ASSERT_FALSE(is_snapshot_time(time - 1e-3 * interval, settings));
    }
    ASSERT_EQ(snapshots, 40);
  }
}

TEST(Text, StaysTextInJson) {
  EXPECT_EQ(json_string("a\"b\\c\n\t"), R"("a\"b\\c\u000a\u0009")");
  EXPECT_EQ(json_string("\xce\xb3 \xe9"), "\"\xce\xb3 \\u00e9\"");
}

TEST(Text, StaysTextInTheHistoryHeader) {
  EXPECT_THAT(
      csv_header(history_columns({"a,b", "\"c\""})),
      testing::EndsWith(",repaired_cells,\"a,b\",\"\"\"c\"\"\",retried_steps,grid_noise\n"));
  EXPECT_THROW(history_columns({"entropy"}), InputError);
}

TEST(History, AProblemsColumnKeepsItsNameBesideANewerOne) {
  EXPECT_THAT(csv_header(history_columns({"energy_total"}, {"energy_total", "energy_debt"})),
              testing::EndsWith(",energy_total,retried_steps,energy_total_builtin,energy_debt,"
                                "grid_noise\n"));
}

TEST(Text, OfDurations) {
  EXPECT_EQ(duration_text(0.254), "0.25 s");
  EXPECT_EQ(duration_text(59.7), "1 min 00 s");
  EXPECT_EQ(duration_text(18430), "5 h 07 min");
}

}  // namespace
}  // namespace relplasma
