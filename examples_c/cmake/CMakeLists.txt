cmake_minimum_required(VERSION 3.16)
project(first_search CXX)
set(CMAKE_CXX_STANDARD 17)
find_package(circpm 0.1 REQUIRED)

add_executable(first_search ../first_search_cpp.cpp)
target_link_libraries(first_search PRIVATE circpm::circpm)

add_executable(first_search_static ../first_search_cpp.cpp)
target_link_libraries(first_search_static PRIVATE circpm::circpm_static)
