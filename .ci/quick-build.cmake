# The checks need HiGHS to be right, not fast. Less optimisation, with several sources compiled as one, saves minutes.
set(CMAKE_CXX_FLAGS_RELEASE "-O1 -DNDEBUG" CACHE STRING "")
set(CMAKE_UNITY_BUILD ON CACHE BOOL "")
