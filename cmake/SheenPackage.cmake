# Installs the program, the library and their CMake package, and leaves the same package in the build folder.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

configure_file("${CMAKE_CURRENT_LIST_DIR}/SheenConfig.cmake" SheenConfig.cmake COPYONLY)
# A project for a 32-bit processor must accept a 64-bit sheen.
write_basic_package_version_file(SheenConfigVersion.cmake COMPATIBILITY SameMinorVersion
                                 ARCH_INDEPENDENT)

set(package_folder "${CMAKE_INSTALL_DATADIR}/cmake/Sheen")
install(TARGETS sheen EXPORT SheenTargets)
install(EXPORT SheenTargets NAMESPACE Sheen:: DESTINATION "${package_folder}")
install(FILES "${PROJECT_BINARY_DIR}/SheenConfig.cmake"
              "${PROJECT_BINARY_DIR}/SheenConfigVersion.cmake" DESTINATION "${package_folder}")
export(EXPORT SheenTargets NAMESPACE Sheen:: FILE "${PROJECT_BINARY_DIR}/SheenTargets.cmake")

install(TARGETS libsheen EXPORT SheenLibrary INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(EXPORT SheenLibrary NAMESPACE Sheen:: DESTINATION "${package_folder}")
export(EXPORT SheenLibrary NAMESPACE Sheen:: FILE "${PROJECT_BINARY_DIR}/SheenLibrary.cmake")

# The prefix is found from the file's own place, since `cmake --install --prefix` may choose another.
file(RELATIVE_PATH prefix_from_pkgconfig "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig"
     "${CMAKE_INSTALL_PREFIX}")
string(REGEX REPLACE "/$" "" prefix_from_pkgconfig "${prefix_from_pkgconfig}")
configure_file("${PROJECT_SOURCE_DIR}/driver/api/sheen.pc.in" sheen.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/sheen.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
install(FILES "${PROJECT_SOURCE_DIR}/driver/api/libsheen.3"
        DESTINATION "${CMAKE_INSTALL_MANDIR}/man3")
