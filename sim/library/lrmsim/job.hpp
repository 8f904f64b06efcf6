#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace lrmsim {
inline namespace v1 {

/// A configuration, to run or to fit as the program would. The results are the program's files.
///
/// Bad input throws std::invalid_argument with the program's message, and any other failure
/// std::runtime_error. Several jobs may run at once. None changes the process's signal handlers,
/// locale or allocator.
class Job {
 public:
  /// What to do about earlier results in the folder. A fit cannot resume.
  enum class Earlier { kRefuse, kOverwrite, kResume };

  /// With `yaml`, the file is not read: it only names the text in messages, and gives the folder
  /// where relative paths start.
  explicit Job(const std::string& file, const std::optional<std::string>& yaml = std::nullopt);
  Job(const Job& other);
  Job& operator=(const Job& other);
  ~Job();

  /// KEY=VALUE, as for --set.
  void set(const std::string& setting);

  /// 0, the default, is one for each core.
  void set_threads(std::size_t threads);

  /// Both are called on the thread that called run or fit. Progress is the share that is done and a
  /// few words, several times a second. Return false to cancel.
  void on_progress(std::function<bool(double, const std::string&)> callback);
  void on_warning(std::function<void(const std::string&)> callback);

  /// Each fills `folder`, and returns the summary that the program prints, or nothing if cancelled.
  /// A cancelled run leaves partial results that can be resumed, and a cancelled fit nothing.
  std::optional<std::string> run(const std::string& folder,
                                 Earlier earlier = Earlier::kRefuse) const;
  std::optional<std::string> fit(const std::string& data_file, const std::string& folder,
                                 const std::vector<std::string>& hold_out = {},
                                 Earlier earlier = Earlier::kRefuse) const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace v1
}  // namespace lrmsim
