#include <gmock/gmock.h>

#include "tests/support/program.hpp"

namespace lrmsim::setup_test {
namespace {

using testing::HasSubstr;
using testing::Not;

/// Runs scripts/setup on a pretended system, whose PATH holds only harmless tools and stand-ins.
class SetupScript : public testing::Test {
 protected:
  void provide(const std::string& tool, const std::string& script) const {
    box_.write("bin/" + tool, "#!/bin/sh\n" + script + "\n");
  }

  /// A Debian system that has every package but libhwy-dev and libgtest-dev.
  void be_debian(int user) const {
    provide("id", "echo " + std::to_string(user));
    provide("dpkg-query",
            "case $* in *libhwy-dev|*libgtest-dev) exit 1;; esac; echo install ok installed");
    provide("apt-get", "echo \"$*\" >>apt.log");
  }

  test::Outcome setup(const std::string& arguments) const {
    return box_.shell(
        "mkdir -p bin; chmod -R +x bin; touch apt.log\n"
        "for tool in bash cat env true; do ln -sf $(type -P $tool) bin; done\n"
        "LRMSIM_SKIP_SETUP=0 PATH=$PWD/bin '" +
        test::source_path("scripts/setup").string() + "' " + arguments);
  }

  test::Sandbox box_;
};

TEST_F(SetupScript, NamesAndInstallsOnlyWhatIsMissingAndNeeded) {
  be_debian(0);
  const test::Outcome outcome = setup("");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.out, "");
  EXPECT_THAT(outcome.err, HasSubstr("as root: libhwy-dev\n"));
  EXPECT_THAT(box_.read("apt.log"), HasSubstr("recommends libhwy-dev -qq"));
}

TEST_F(SetupScript, UsesSudoOrSaysWhatToAskFor) {
  be_debian(1000);
  const std::string request = "apt-get install --yes --no-install-recommends libhwy-dev libgtest";
  EXPECT_THAT(setup("test").err, HasSubstr(request));
  provide("sudo", "exit 1");
  const test::Outcome refused = setup("test");
  EXPECT_EQ(refused.status, 3);
  EXPECT_THAT(refused.err, HasSubstr(request));
  EXPECT_EQ(box_.read("apt.log"), "");
  provide("sudo", "echo sudo >>apt.log; \"$@\"");
  EXPECT_EQ(setup("test").status, 0);
  EXPECT_THAT(box_.read("apt.log"), HasSubstr("sudo\ninstall"));
}

TEST_F(SetupScript, NamesTheLibrariesOnAnotherSystem) {
  const test::Outcome outcome = setup("");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("Google Highway"));
  EXPECT_THAT(outcome.err, Not(HasSubstr("GoogleTest")));
}

}  // namespace
}  // namespace lrmsim::setup_test
