# The examples, against an installed sapq:  cmake -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.13)
project(sapq-examples C)
find_package(sapq 0.1 REQUIRED)

add_executable(locate locate.c)
target_link_libraries(locate PRIVATE sapq::sapq)

if(TARGET sapq::static)
    add_executable(locate-static locate.c)
    target_link_libraries(locate-static PRIVATE sapq::static)
endif()

add_library(checkpoints MODULE checkpoints.c)
set_target_properties(checkpoints PROPERTIES PREFIX "")
target_link_libraries(checkpoints PRIVATE sapq::sapq)
