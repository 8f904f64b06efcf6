find_package(benchmark REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(lrmsim_benchmarks ${sources} ../support/scalar_counter.cpp)
target_link_libraries(lrmsim_benchmarks PRIVATE lrmsim_sim benchmark::benchmark_main)
target_compile_definitions(lrmsim_benchmarks PRIVATE
                           LRMSIM_BENCHMARK_DIR="${CMAKE_CURRENT_SOURCE_DIR}")
