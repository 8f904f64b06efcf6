# Run one with a scratch folder first, so that the seeds stay as they are:
#   fuzz_config -max_total_time=60 -dict=tests/fuzz/config.dict SCRATCH tests/fuzz/seeds/config
# Put what it finds among the seeds, which the ordinary tests replay.
add_library(fuzz_targets OBJECT targets.cpp)
target_link_libraries(fuzz_targets PUBLIC lrmsim_sim)
foreach(reader config csv duration trace)
  add_executable(fuzz_${reader} main.cpp)
  target_compile_definitions(fuzz_${reader} PRIVATE LRMSIM_FUZZ_TARGET=fuzz_${reader})
  target_link_libraries(fuzz_${reader} PRIVATE fuzz_targets)
  target_link_options(fuzz_${reader} PRIVATE -fsanitize=fuzzer)
endforeach()
add_custom_target(fuzzers DEPENDS fuzz_config fuzz_csv fuzz_duration fuzz_trace)
