cmake_minimum_required(VERSION 3.15)
project(client C)

find_package(elam 0.1 REQUIRED)
add_executable(client client.c)
target_link_libraries(client PRIVATE elam::elam)
