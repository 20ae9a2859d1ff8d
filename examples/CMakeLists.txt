# CC=clang-22 cmake -S examples -B out -DCMAKE_PREFIX_PATH=PREFIX && cmake --build out && out/overflow

cmake_minimum_required(VERSION 3.15)
project(overflow C)

find_package(obcheck REQUIRED)
add_executable(overflow overflow.c)
target_link_libraries(overflow PRIVATE obcheck::observe)
