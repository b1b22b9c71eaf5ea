cmake_minimum_required(VERSION 3.20)
project(embedding C)

find_package(Sheen 0.1 REQUIRED)
add_executable(what_if what_if.c)
target_link_libraries(what_if PRIVATE Sheen::libsheen)
