// Random numbers, portable functions and array arithmetic, each against an outside reference.
#include <Random123/philox.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <boost/random/laplace_distribution.hpp>
#include <boost/random/mersenne_twister.hpp>
#include <boost/random/normal_distribution.hpp>
#include <cmath>
#include <numeric>

#include "core/math/portable.hpp"
#include "core/math/vector_ops.hpp"
#include "core/random/draws.hpp"
#include "core/random/sparse_draws.hpp"
#include "tests/support/fit.hpp"
#include "tests/support/vector_targets.hpp"

namespace lrmsim::numerics_test {
namespace {

using test::kMisfit;
using test::misfit;

constexpr Stream kStream{0x0123456789abcdef, 0xfedcba9876543210};

std::vector<double> sample(Distribution distribution, std::size_t count, Stream stream = kStream) {
  Draws draws(stream, distribution);
  const auto numbers = draws.take(count);
  return {numbers.begin(), numbers.end()};
}

r123::Philox4x32::ctr_type reference_block(std::uint64_t block) {
  return r123::Philox4x32()({{static_cast<std::uint32_t>(block),
                              static_cast<std::uint32_t>(block >> 32), 0x76543210, 0xfedcba98}},
                            {{0x89abcdef, 0x01234567}});
}

/// The word of kStream that feeds a number.
std::uint32_t reference_word(std::uint64_t number) {
  return reference_block(number / 64 * 16 + number % 16)[number % 64 / 16];
}

TEST(Generate, VectorPhiloxIsRandom123s) {
  test::on_every_vector_target([] {
    // The second run of groups carries into the counter's upper word.
    for (const std::uint64_t group : {std::uint64_t{0}, (std::uint64_t{1} << 27) - 3}) {
      std::vector<float> numbers(11 * kGroupSize);
      generate(kStream, Distribution::kUniform, group, numbers);
      for (std::size_t i = 0; i < numbers.size(); ++i) {
        ASSERT_EQ(numbers[i] * 0x1p24, reference_word(group * kGroupSize + i) >> 8) << i;
      }
    }
  });
}

TEST(Generate, FitsItsDistributions) {
  constexpr std::size_t kCount = 400'000;
  EXPECT_LT(misfit(sample(Distribution::kUniform, kCount), [](double x) { return x; }), kMisfit);
  EXPECT_LT(misfit(sample(Distribution::kNormal, kCount), test::normal_cdf), kMisfit);
  EXPECT_LT(misfit(sample(Distribution::kLaplace, kCount), test::laplace_cdf), kMisfit);
  // The test can tell a scale that is 3% off.
  EXPECT_GT(misfit(sample(Distribution::kNormal, kCount),
                   [](double x) { return test::normal_cdf(x / 1.03); }),
            kMisfit);
}

TEST(Generate, AgreesWithBoostRandom) {
  boost::random::mt19937_64 engine(1);
  std::vector<double> theirs(100'000);
  for (double& x : theirs) x = boost::random::normal_distribution<>()(engine);
  EXPECT_LT(misfit(sample(Distribution::kNormal, theirs.size()), theirs), kMisfit);
  for (double& x : theirs) x = boost::random::laplace_distribution<>()(engine);
  EXPECT_LT(misfit(sample(Distribution::kLaplace, theirs.size()), theirs), kMisfit);
}

TEST(Generate, TailsHaveTheRightWeightAndShape) {
  struct Tail {
    Distribution distribution;
    double (*cdf)(double);
    double start;
  };
  for (const Tail tail : {Tail{Distribution::kNormal, test::normal_cdf, 4},
                          Tail{Distribution::kLaplace, test::laplace_cdf, 10}}) {
    constexpr std::size_t kCount = 1 << 25;
    Draws draws(kStream, tail.distribution);
    std::vector<double> far;
    for (std::size_t done = 0; done < kCount; done += 4096) {
      for (const float x : draws.take(4096)) {
        if (std::abs(x) > tail.start) far.push_back(-std::abs(x));
      }
    }
    const double expected = 2 * tail.cdf(-tail.start) * kCount;
    EXPECT_NEAR(static_cast<double>(far.size()), expected, 4 * std::sqrt(expected));
    EXPECT_LT(misfit(far, [&](double x) { return tail.cdf(x) / tail.cdf(-tail.start); }), kMisfit);
  }
}

// No sample can show 8 sigma. So this shows that the far numbers are -ln of 80 random bits.
TEST(Generate, TailsReachPastEightSigma) {
  const auto exact = [](std::uint64_t bits) {
    return -std::log((static_cast<double>(bits) + 0.5) * 0x1p-80);
  };
  EXPECT_NEAR(exponential_tail(0), exact(0), 1e-12);
  EXPECT_GT(std::sqrt(2 * exponential_tail(0)), 10);
  EXPECT_LT(std::exp(-exponential_tail(0)), test::normal_cdf(-10));

  const std::vector<double> laplace = sample(Distribution::kLaplace, 1 << 20);
  const std::vector<double> normal = sample(Distribution::kNormal, laplace.size());
  int radii = 0;
  for (std::size_t i = 0; i < laplace.size(); ++i) {
    if (std::abs(laplace[i]) < kTailStart) continue;
    const auto more = reference_block((std::uint64_t{1} << 63) + i - i % 32 / 16 * 16);
    const double size = exact(more[0] | std::uint64_t{more[1]} << 32);
    EXPECT_NEAR(std::abs(laplace[i]), size, 1e-5);
    if (i % 32 >= 16) continue;
    EXPECT_NEAR(std::hypot(normal[i], normal[i + 16]), std::sqrt(2 * size), 1e-5);
    ++radii;
  }
  EXPECT_GT(radii, 0);
}

TEST(Generate, TheTwoNumbersOfAPairAreIndependent) {
  using Law = std::pair<Distribution, double (*)(double)>;
  for (const auto& [distribution, cdf] :
       {Law{Distribution::kNormal, test::normal_cdf},
        Law{Distribution::kLaplace, test::laplace_cdf},
        Law{Distribution::kPairedUniform, [](double x) { return x; }}}) {
    constexpr std::size_t kSide = 64;
    const std::vector<double> numbers = sample(distribution, 1 << 19);
    std::vector<double> squares(kSide * kSide);
    for (std::size_t i = 0; i < numbers.size(); i += i % 16 == 15 ? 17 : 1) {
      ++squares.at(static_cast<std::size_t>(cdf(numbers[i]) * kSide) * kSide +
                   static_cast<std::size_t>(cdf(numbers[i + 16]) * kSide));
    }
    double chi_squared = 0;
    for (const double count : squares) chi_squared += (count - 64) * (count - 64) / 64;
    EXPECT_NEAR(chi_squared, 4095, 3.5 * std::sqrt(2 * 4095));
  }
}

TEST(SparseDraws, HaveTheWholeLawAndItsTail) {
  using Law = std::pair<Distribution, double (*)(double)>;
  for (const Law& law : {Law{Distribution::kNormal, test::normal_cdf},
                         Law{Distribution::kLaplace, test::laplace_cdf}}) {
    SparseDraws draws(kStream, law.first);
    std::vector<double> some(50'000);
    for (double& x : some) x = draws.take();
    EXPECT_LT(misfit(some, law.second), kMisfit);
    double passed = 0;
    for (double& x : some) {
      passed += static_cast<double>(draws.quiet() + 1);
      draws.skip(draws.quiet());
      x = -draws.take();
    }
    const double tail = law.second(-draws.cut());
    EXPECT_NEAR(passed * tail, 50'000, 4 * std::sqrt(50'000));
    EXPECT_LT(misfit(some, [&](double x) { return law.second(x) / tail; }), kMisfit);
  }
}

TEST(Generate, NumbersAreUncorrelatedWithinAndBetweenStreams) {
  constexpr std::size_t kCount = 100'000;
  const auto normals = [](Stream stream) { return sample(Distribution::kNormal, kCount, stream); };
  const std::vector<double> ours = normals({1, 0});
  for (const Stream other : {Stream{2, 0}, Stream{1, 1}, Stream{1, 0}.child("a")}) {
    EXPECT_LT(std::abs(test::correlation_score(ours, normals(other))), 4);
  }
  // The two numbers of a pair, 16 apart, share a radius; their squares would show a fault in that.
  std::vector<double> squares = ours;
  for (double& x : squares) x *= x;
  for (const std::span<const double> all : {std::span(ours), std::span<const double>(squares)}) {
    for (const std::size_t lag : {1U, 16U, 32U, 64U}) {
      EXPECT_LT(std::abs(test::correlation_score(all.first(kCount - lag), all.subspan(lag))), 4);
    }
  }
}

TEST(Draws, GivesTheSameNumbersInAnyPortionsOnEveryTarget) {
  for (const Distribution distribution : {Distribution::kNormal, Distribution::kLaplace}) {
    const std::vector<double> whole = sample(distribution, 1 << 18);
    test::on_every_vector_target([&] {
      Draws draws(kStream, distribution);
      Engine sizes({3, 0});
      std::vector<double> parts;
      while (parts.size() < whole.size()) {
        const std::size_t size = sizes.below(sizes.below(2) == 0 ? 5 : 1500);
        const auto part = draws.take(std::min(size, whole.size() - parts.size()));
        parts.insert(parts.end(), part.begin(), part.end());
      }
      EXPECT_TRUE(parts == whole);
    });
  }
}

TEST(Engine, FitsItsDistributions) {
  Engine engine(kStream);
  std::vector<double> numbers(50'000);
  for (double& x : numbers) x = engine.exponential();
  EXPECT_LT(misfit(numbers, [](double x) { return -std::expm1(-x); }), kMisfit);
  for (double& x : numbers) x = static_cast<double>(engine.below(7)) + engine.uniform();
  EXPECT_LT(misfit(numbers, [](double x) { return x / 7; }), kMisfit);
}

TEST(Portable, MatchesTheCLibrary) {
  Engine engine(kStream);
  const auto between = [&](double low, double high) {
    return low + (high - low) * engine.uniform();
  };
  for (int i = 0; i < 20'000; ++i) {
    const double x = i % 2 == 0 ? between(-700, 700) : between(-1, 1);
    ASSERT_NEAR(portable::exp(x) / std::exp(x), 1, 1e-15) << x;
    const double y = std::exp(x);
    ASSERT_NEAR(portable::log(y) / std::log(y), 1, 1e-15) << y;
    // exp magnifies the rounding of its argument, which is at most 2 ln 1e7 here.
    const double wear = between(0, 1e7);
    const double exponent = between(0, 2);
    ASSERT_NEAR(portable::pow(wear, exponent) / std::pow(wear, exponent), 1, 33e-15);
  }
  EXPECT_EQ(portable::exp(0), 1);
  EXPECT_EQ(portable::log(1), 0);
  EXPECT_EQ(portable::exp(-1000), 0);
  EXPECT_EQ(portable::exp(1000), HUGE_VAL);
  EXPECT_EQ(portable::pow(0, 0.6), 0);
  EXPECT_EQ(portable::pow(0, 0), 1);
}

TEST(VectorOps, MatchPlainLoopsAtEveryLengthOnEveryTarget) {
  Draws draws(kStream, Distribution::kNormal);
  const std::span<const float> numbers = draws.take(2000);
  const float* const a = numbers.data();
  const float* const b = a + 1000;
  const std::vector<float> thresholds{-1, 0, 1};
  const std::vector<float> table{5, 6, 7, 8};
  const double total = sum(numbers);
  EXPECT_NEAR(total, std::accumulate(numbers.begin(), numbers.end(), 0.0), 1e-4);
  test::on_every_vector_target([&] {
    EXPECT_EQ(sum(numbers), total);
    for (const std::size_t size : {0U, 1U, 3U, 15U, 16U, 17U, 63U, 64U, 65U, 999U}) {
      std::vector<float> added(a, a + size);
      std::vector<float> scaled(size);
      std::vector<float> levels(size);
      std::vector<float> looked_up(size);
      std::vector<std::uint64_t> bits(size / 64 + 1, ~std::uint64_t{0});
      add_scaled(added, {0.3F}, b);
      add_scaled(added, {0, a}, b);
      rescale(scaled, 1.4F, 0.35F, a, 1.6F);
      quantize(levels, a, thresholds);
      look_up(looked_up, levels.data(), table);
      compare_above({a, size}, b, bits);
      for (std::size_t i = 0; i < size; ++i) {
        ASSERT_EQ(added[i], a[i] + 0.3F * b[i] + a[i] * b[i]);
        ASSERT_EQ(scaled[i], std::min(1.4F + 0.35F * a[i], 1.6F));
        ASSERT_EQ(looked_up[i], 5 + (a[i] > -1) + (a[i] > 0) + (a[i] > 1));
        ASSERT_EQ((bits[i / 64] >> i % 64 & 1) != 0, a[i] > b[i]);
      }
      EXPECT_EQ(bits.back() >> size % 64, 0U);
    }
  });
}

TEST(VectorOps, CompareWithLevelsAndTablesOfEverySize) {
  Draws draws(kStream, Distribution::kNormal);
  const std::span<const float> a = draws.take(203);
  std::vector<float> thresholds;
  std::vector<float> table{0};
  while (table.size() < 20) {
    thresholds.push_back(0.2F * static_cast<float>(thresholds.size()) - 1.5F);
    table.push_back(a[table.size()]);  // So that some cells equal their entry.
    std::vector<float> places(a.size());
    for (std::size_t i = 0; i < a.size(); ++i) places[i] = static_cast<float>(i % table.size());
    test::on_every_vector_target([&] {
      std::array<std::uint64_t, 4> over{};
      std::array<std::uint64_t, 4> wrong{};
      compare_above_entry(a, places.data(), table, over);
      compare_levels(a, places.data(), thresholds, wrong);
      for (std::size_t i = 0; i < a.size(); ++i) {
        const auto level = std::ranges::lower_bound(thresholds, a[i]) - thresholds.begin();
        ASSERT_EQ((over[i / 64] >> i % 64 & 1) != 0, a[i] > table[i % table.size()]);
        ASSERT_EQ((wrong[i / 64] >> i % 64 & 1) != 0, static_cast<float>(level) != places[i]);
      }
      EXPECT_EQ((over[3] | wrong[3]) >> a.size() % 64, 0U);
    });
  }
}

}  // namespace
}  // namespace lrmsim::numerics_test
