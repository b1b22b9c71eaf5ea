# What is installed beside the program and its CMake package, and the Debian package of it all.

set(root "${PROJECT_SOURCE_DIR}")
set(data "${CMAKE_INSTALL_DATADIR}")

add_custom_command(
    OUTPUT sheen.1
    COMMAND "${CMAKE_COMMAND}" "-DSHEEN=$<TARGET_FILE:sheen>" -DVERSION=${PROJECT_VERSION}
            "-DDATADIR=${data}" "-DDOCDIR=${CMAKE_INSTALL_DOCDIR}" -DOUTPUT=sheen.1
            -P "${CMAKE_CURRENT_SOURCE_DIR}/man_page.cmake"
    DEPENDS sheen sheen.1.in man_page.cmake
    VERBATIM
)
add_custom_target(man_page ALL DEPENDS sheen.1)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/sheen.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")

install(FILES completion/sheen.bash DESTINATION "${data}/bash-completion/completions" RENAME sheen)
install(FILES completion/sheen.zsh DESTINATION "${data}/zsh/site-functions" RENAME _sheen)
install(FILES completion/sheen.fish DESTINATION "${data}/fish/vendor_completions.d")
install(DIRECTORY "${root}/packaging/editors/vim/" DESTINATION "${data}/vim/vimfiles")
install(DIRECTORY "${root}/packaging/editors/vscode" DESTINATION "${data}/sheen")

# These are for reading: the program carries its own copy.
install(DIRECTORY "${root}/frontend/library" DESTINATION "${data}/sheen" PATTERN "*.h" EXCLUDE)
install(DIRECTORY "${root}/runtime/cortex_m/" DESTINATION "${data}/sheen/harness")
install(DIRECTORY "${root}/runtime/console/" DESTINATION "${data}/sheen/harness")

# They keep their relative places, so that the links between them work. The tests check those
# links in a copy that they install as the component `manual`.
install(FILES "${root}/README.md" "${root}/CONTRIBUTING.md" "${root}/LICENSE" TYPE DOC
        COMPONENT manual)
install(DIRECTORY "${root}/docs" "${root}/examples" TYPE DOC COMPONENT manual
        REGEX "/examples/(.*[.](o|d|elf|gitignore)|.*/build|firmware/conveyor[.]h)$" EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_PACKAGE_CONTACT
    "Sheen maintainers <maintainers@users.noreply.sheen.example>"
    CACHE STRING "The maintainer of the Debian package")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "compiler and simulator for Lustre and Lucid Synchrone")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "\
sheen compiles the synchronous languages of control software through LLVM.
It simulates a program with a JIT compiler, and builds the same program into
an object file and a C header for a Cortex-M or RISC-V microcontroller.
The package also has libsheen, which offers the compiler as a C library.

Running and measuring Cortex-M code needs the recommended packages.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(debian "${CMAKE_CURRENT_SOURCE_DIR}/debian")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA "${debian}/triggers" "${debian}/postinst" "${debian}/postrm")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "gcc-arm-none-eabi, libnewlib-arm-none-eabi, qemu-system-arm, gcc | c-compiler, libc6-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, gdb, graphviz, gtkwave")
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS "${debian}/arrange.cmake")
get_target_property(CPACK_SHEEN_LLVM_MAJOR sheen::llvm SHEEN_LLVM_MAJOR)
include(CPack)
