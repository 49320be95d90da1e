pkg_check_modules(LIBRR_DW REQUIRED IMPORTED_TARGET GLOBAL libdw)
librr_internal_library(launch librr_trace PkgConfig::LIBRR_DW Threads::Threads ${CMAKE_DL_LIBS})
