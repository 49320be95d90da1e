pkg_check_modules(LIBRR_ZSTD REQUIRED IMPORTED_TARGET GLOBAL libzstd)
librr_internal_library(trace librr_support PkgConfig::LIBRR_ZSTD)
