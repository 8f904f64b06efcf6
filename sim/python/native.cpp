// The library as it is, for the Python files beside this one to make pleasant.

#include <pthread.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <unistd.h>

#include <atomic>
#include <cstring>
#include <future>
#include <lrmsim/code.hpp>
#include <lrmsim/device.hpp>
#include <lrmsim/job.hpp>
#include <memory>
#include <mutex>
#include <thread>
#include <tuple>
#include <utility>

namespace {

namespace py = pybind11;
using lrmsim::Code;
using lrmsim::Device;
using lrmsim::Job;
using std::size_t;
using std::string;
using Strings = std::vector<string>;
using Place = std::pair<string, size_t>;

// A daemon thread, or a job's, may be in the library when the process exits and destroys the
// library's static objects. So the exit cancels the jobs, and waits for all such threads to leave.

std::atomic<int> threads_in_library = 0;
std::atomic<bool> exiting = false;

void wait_for_library() {
  exiting = true;
  // One that takes longer is likely stuck on a file, such as a pipe.
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(10);
  while (threads_in_library > 0 && std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  exiting = false;  // A program that embeds Python may start it again.
}

/// Lets other Python threads run during a call.
class WithoutGil {
 public:
  WithoutGil() {
    ++threads_in_library;
    state_ = PyEval_SaveThread();
  }
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;

  ~WithoutGil() {
    --threads_in_library;
    try {
      PyEval_RestoreThread(state_);
    } catch (...) {
      // An interpreter that is exiting ends a daemon thread here, by unwinding its stack. That
      // would abort the process, or free Python's objects without the lock, so the thread sleeps
      // instead.
      for (;;) pause();
    }
  }

 private:
  PyThreadState* state_;
};

using Unlocked = py::call_guard<WithoutGil>;

/// A job on a thread that never enters the interpreter. Python polls it, and so can answer Ctrl-C
/// even while the job cannot.
class Task {
 public:
  using Result = std::optional<string>;

  template <class Work>
  Task(Job job, Work work) {
    job.on_progress([news = news_](double done, const string& words) {
      const std::lock_guard lock(news->mutex);
      news->done = done;
      news->words = words;
      return !news->cancelled && !exiting;
    });
    job.on_warning([news = news_](const string& warning) {
      const std::lock_guard lock(news->mutex);
      news->warnings.push_back(warning);
    });
    std::packaged_task<Result()> task([work, job] { return work(job); });
    result_ = task.get_future();
    std::thread thread([task = std::move(task)]() mutable {
      task();
      --threads_in_library;
    });
    ++threads_in_library;
    thread.detach();
  }

  Task(const Task&) = delete;
  Task& operator=(const Task&) = delete;
  ~Task() { cancel(); }

  bool wait(double seconds) const {
    return result_.wait_for(std::chrono::duration<double>(seconds)) == std::future_status::ready;
  }

  std::tuple<double, string, Strings> take_news() {
    const std::lock_guard lock(news_->mutex);
    return {news_->done, news_->words, std::exchange(news_->warnings, {})};
  }

  /// Nothing if it was cancelled.
  std::optional<py::bytes> summary() const {
    const Result& result = result_.get();
    return result ? std::optional(py::bytes(*result)) : std::nullopt;
  }

  void cancel() { news_->cancelled = true; }

 private:
  struct News {
    std::mutex mutex;
    double done = 0;
    string words;
    Strings warnings;
    std::atomic<bool> cancelled = false;
  };

  std::shared_ptr<News> news_ = std::make_shared<News>();
  std::shared_future<Result> result_;
};

// Arrays cross as bytes, which ties the module to no version of NumPy.

std::vector<double> from_bytes(const string& bytes) {
  std::vector<double> values(bytes.size() / sizeof(double));
  if (!values.empty()) std::memcpy(values.data(), bytes.data(), values.size() * sizeof(double));
  return values;
}

template <auto method>
py::bytearray volts_of(Device& device) {
  std::vector<double> values;
  {
    const WithoutGil unlocked;
    values = (device.*method)();
  }
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)};
}

Code::Position inward(const Place& place) { return {place.first, place.second}; }
Place outward(const Code::Position& at) { return {at.anchor, at.step}; }

void bind_code(py::module_& module) {
  const auto make = [](size_t s, size_t t, size_t n, size_t blocks, bool shallow) {
    return Code(s, t, n, blocks, shallow ? Code::Alphabet::kShallow : Code::Alphabet::kPlain);
  };
  const auto decode = [](const Code& code, const std::vector<double>& charges) {
    const std::optional<Code::Position> found = code.decode(charges);
    return found ? std::optional(outward(*found)) : std::nullopt;
  };
  const auto walk = [](const Code& code, const Place& from, size_t count) {
    std::vector<std::pair<Place, size_t>> moves;
    for (const Code::Move& move : code.walk(inward(from), count)) {
      moves.emplace_back(outward(move.from), move.push);
    }
    return moves;
  };
  const auto encode = [](const Code& code, const Place& at) { return code.encode(inward(at)); };
  const auto count = [](const Code& code, const Place& at) { return code.count(inward(at)); };
  const auto place = [](const Code& code, const string& n) { return outward(code.position_of(n)); };
  py::class_<Code>(module, "Code")
      .def_static("make", make, Unlocked())
      .def_static("ripple", &Code::ripple, Unlocked())
      .def("anchors", &Code::anchors)
      .def("states", &Code::states)
      .def("encode", encode, Unlocked())
      .def("decode", decode, Unlocked())
      .def("walk", walk, Unlocked())
      .def("count", count, Unlocked())
      .def("position_of", place, Unlocked());
}

void bind_device(py::module_& module) {
  const auto make = [](size_t cells, const string& preset, const Strings& settings,
                       std::uint64_t seed) {
    return std::make_unique<Device>(cells, preset, settings, seed);
  };
  const auto program = [](Device& device, size_t first, const string& targets) {
    return device.program(first, from_bytes(targets));
  };
  const auto wait = [](Device& device, double seconds) {
    device.wait(std::chrono::duration<double>(seconds));
  };
  py::class_<Device>(module, "Device")
      .def_static("make", make, Unlocked())
      .def("copy", [](const Device& device) { return std::make_unique<Device>(device); })
      .def("cells", &Device::cells)
      .def("erase", &Device::erase, Unlocked())
      .def("program", program, Unlocked())
      .def("wait", wait, Unlocked())
      .def("set_temperature", &Device::set_temperature, Unlocked())
      .def("read", volts_of<&Device::read>)
      .def("voltages", volts_of<&Device::voltages>);
}

void bind_job(py::module_& module) {
  const auto run = [](const Job& job, const string& folder, bool overwrite, bool resume) {
    const Job::Earlier earlier = resume      ? Job::Earlier::kResume
                                 : overwrite ? Job::Earlier::kOverwrite
                                             : Job::Earlier::kRefuse;
    return std::make_unique<Task>(job, [=](const Job& own) { return own.run(folder, earlier); });
  };
  const auto fit = [](const Job& job, const string& data, const string& folder,
                      const Strings& hold_out, bool overwrite) {
    const Job::Earlier earlier = overwrite ? Job::Earlier::kOverwrite : Job::Earlier::kRefuse;
    return std::make_unique<Task>(
        job, [=](const Job& own) { return own.fit(data, folder, hold_out, earlier); });
  };
  py::class_<Task>(module, "Task")
      .def("wait", &Task::wait, Unlocked())
      .def("take_news", &Task::take_news)
      .def("summary", &Task::summary)
      .def("cancel", &Task::cancel);
  py::class_<Job>(module, "Job")
      .def(py::init<const string&, const std::optional<string>&>())
      .def("set", &Job::set)
      .def("set_threads", &Job::set_threads)
      .def("run", run)
      .def("fit", fit);
}

}  // namespace

PYBIND11_MODULE(_native, module) {
  module.attr("version") = LRMSIM_VERSION;
  Py_AtExit(wait_for_library);
  pthread_atfork(nullptr, nullptr, [] { threads_in_library = 0; });  // A child has none of them.
  bind_code(module);
  bind_device(module);
  bind_job(module);
}
