// Writes a count into worn cells, waits a year, and reads it back. Then runs a study.

#include <fstream>
#include <iostream>
#include <lrmsim/code.hpp>
#include <lrmsim/device.hpp>
#include <lrmsim/job.hpp>
#include <string>

int main() {
  const lrmsim::Code code(1, 2, 64, 0, lrmsim::Code::Alphabet::kShallow);
  lrmsim::Device device(64, "mlc-pan2011", {"pe_cycles=1000", "program.step_v=0.05"});

  std::vector<double> targets;
  for (const auto level : code.encode({"1000000000", 0})) targets.push_back(2.6 + 0.4 * level);
  device.program(0, targets);
  device.wait(std::chrono::hours(24 * 365));

  const auto found = code.decode(device.read());
  std::cout << (found ? found->anchor : "no codeword") << '\n';

  const auto ripple = lrmsim::Code::ripple(256);
  std::cout << ripple.count({"1", 0}) << " of " << ripple.states() << '\n';

  lrmsim::Job job("study.yaml", "{scheme: {kind: lrm, n: 64}, workload: {kind: counter}}");
  job.set("trials=2");
  job.run("example-results", lrmsim::Job::Earlier::kOverwrite);
  std::string header;
  std::getline(std::ifstream("example-results/results.csv"), header);
  std::cout << header.substr(0, header.find(",value")) << '\n';
}
