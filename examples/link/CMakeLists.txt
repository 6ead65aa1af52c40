# cmake -S examples/link -B build/link \
#   -DCMAKE_PREFIX_PATH="$PWD/build/gluons_n4_nc3;$PWD/build/gluons_n6_nc3;$PWD/build/partons_n6_nc3"
cmake_minimum_required(VERSION 3.16)
project(gluonplet_examples C CXX)

find_package(gluons_n4_nc3 REQUIRED)
find_package(gluons_n6_nc3 REQUIRED)
find_package(partons_n6_nc3 REQUIRED)

add_executable(from_c main.c)
target_link_libraries(from_c gluonplet::gluons_n4_nc3 gluonplet::gluons_n6_nc3 gluonplet::partons_n6_nc3)

add_executable(from_cpp main.cpp)
target_compile_features(from_cpp PRIVATE cxx_std_17)
target_link_libraries(from_cpp
  gluonplet::gluons_n4_nc3_static gluonplet::gluons_n6_nc3_static gluonplet::partons_n6_nc3_static)

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
  add_executable(from_fortran main.f90
    ${gluons_n4_nc3_FORTRAN_SOURCE} ${gluons_n6_nc3_FORTRAN_SOURCE} ${partons_n6_nc3_FORTRAN_SOURCE})
  target_link_libraries(from_fortran gluonplet::gluons_n4_nc3 gluonplet::gluons_n6_nc3 gluonplet::partons_n6_nc3)
endif()
