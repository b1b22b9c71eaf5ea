# CPack runs this on the installed files, to arrange them as Debian's policy asks.

set(share "${CPACK_TEMPORARY_DIRECTORY}/usr/share")
set(doc "${share}/doc/sheen")

function(compress path)
    execute_process(COMMAND gzip -9n "${path}" COMMAND_ERROR_IS_FATAL ANY)
endfunction()

compress("${share}/man/man1/sheen.1")
compress("${share}/man/man3/libsheen.3")
file(RENAME "${share}/zsh/site-functions" "${share}/zsh/vendor-completions")
configure_file("${CMAKE_CURRENT_LIST_DIR}/lintian-overrides" "${share}/lintian/overrides/sheen"
               COPYONLY NO_SOURCE_PERMISSIONS)

# A package points to the system's copy of the Apache License, and quotes only what differs.
file(READ "${doc}/LICENSE" licence)
string(REGEX REPLACE " +Apache License\n.*limitations under the License[.]\n+"
       "The Apache License is in /usr/share/common-licenses/Apache-2.0.\n\n" licence "${licence}")
file(WRITE "${doc}/copyright" "${licence}")
file(REMOVE "${doc}/LICENSE")
file(CREATE_LINK copyright "${doc}/LICENSE" SYMBOLIC)

# The notices of a library that is linked in statically go with the package.
function(add_notices name package)
    set(notices "/usr/share/doc/${package}/copyright")
    if(EXISTS "${notices}")
        string(TOLOWER "copyright.${name}" copy)
        configure_file("${notices}" "${doc}/${copy}" COPYONLY)
        file(APPEND "${doc}/copyright" "\nThe program holds parts of ${name}: see ${copy}.\n")
    endif()
endfunction()

add_notices(LLVM "llvm-${CPACK_SHEEN_LLVM_MAJOR}-dev")
add_notices(elfutils libelf-dev)
add_notices(utf8proc libutf8proc-dev)

string(TIMESTAMP now "%a, %d %b %Y %H:%M:%S +0000" UTC)
file(WRITE "${doc}/changelog" "sheen (${CPACK_PACKAGE_VERSION}) unstable; urgency=medium\n\n"
     "  * Built with LLVM ${CPACK_SHEEN_LLVM_MAJOR}.\n\n -- ${CPACK_PACKAGE_CONTACT}  ${now}\n")
compress("${doc}/changelog")

# Whatever the builder's umask is.
execute_process(COMMAND chmod -R u=rwX,go=rX "${CPACK_TEMPORARY_DIRECTORY}"
                COMMAND_ERROR_IS_FATAL ANY)
