file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/sim/(cli/main|(library|python)/[a-z_]+)\\.cpp$")
include(report/page.cmake)
write_report_page(${CMAKE_CURRENT_BINARY_DIR}/report_page.cpp)
# No trial spends time in the shell around the simulator, which builds much sooner at -O1.
set(shell ${sources})
set(shell_folders "/sim/(check|cli|config|fit|io|job|output|report|solve|study|tune)/[a-z_]+\\.cpp$")
list(FILTER shell INCLUDE REGEX ${shell_folders})
list(FILTER sources EXCLUDE REGEX ${shell_folders})
add_library(lrmsim_shell OBJECT ${shell} ${CMAKE_CURRENT_BINARY_DIR}/report_page.cpp)
target_link_libraries(lrmsim_shell PRIVATE lrmsim_models nlohmann_json::nlohmann_json yaml-cpp
                      Boost::program_options)
if(NOT LRMSIM_FUZZ)  # The fuzzers do spend their time there.
  optimise_less(lrmsim_shell)
endif()
unite_folders(lrmsim_shell ${shell})
precompile_headers(lrmsim_shell <filesystem>)

add_library(lrmsim_sim STATIC ${sources} $<TARGET_OBJECTS:lrmsim_shell>)
target_link_libraries(lrmsim_sim PUBLIC lrmsim_models nlohmann_json::nlohmann_json
                      PRIVATE Boost::program_options yaml-cpp Threads::Threads)
unite_folders(lrmsim_sim ${sources})
precompile_headers(lrmsim_sim <gmpxx.h>)
set_property(SOURCE study/version.cpp PROPERTY COMPILE_DEFINITIONS
             LRMSIM_VERSION="${PROJECT_VERSION}")
if(MPI_CXX_FOUND)
  target_link_libraries(lrmsim_sim PRIVATE $<LINK_ONLY:MPI::MPI_CXX>)
  set_source_files_properties(study/mpi_link.cpp PROPERTIES
                              COMPILE_DEFINITIONS "LRMSIM_MPI;OMPI_SKIP_MPICXX;MPICH_SKIP_MPICXX")
  list(TRANSFORM MPI_CXX_INCLUDE_DIRS PREPEND -isystem OUTPUT_VARIABLE mpi_includes)
  set_property(SOURCE study/mpi_link.cpp APPEND PROPERTY COMPILE_OPTIONS ${mpi_includes})
endif()

add_executable(lrmsim cli/main.cpp)
target_link_libraries(lrmsim PRIVATE lrmsim_sim)
optimise_less(lrmsim)
