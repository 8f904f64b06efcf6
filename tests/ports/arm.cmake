# Debian's cross compiler for 64-bit Arm. The libraries are those that scripts/setup unpacks, and
# those that are only headers are the host's.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)

get_filename_component(arm_root ${CMAKE_CURRENT_LIST_DIR}/../../build-arm/root ABSOLUTE)
set(CMAKE_PREFIX_PATH ${arm_root}/usr)
set(CMAKE_CXX_STANDARD_INCLUDE_DIRECTORIES ${arm_root}/usr/include/aarch64-linux-gnu)
set(Boost_NO_BOOST_CMAKE ON)
set(BOOST_LIBRARYDIR ${arm_root}/usr/lib/aarch64-linux-gnu)
set(ENV{PKG_CONFIG_LIBDIR} ${arm_root}/usr/lib/aarch64-linux-gnu/pkgconfig)
set(ENV{PKG_CONFIG_SYSROOT_DIR} ${arm_root})
