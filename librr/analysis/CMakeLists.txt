pkg_check_modules(LIBRR_JANSSON REQUIRED IMPORTED_TARGET GLOBAL jansson)
librr_internal_library(analysis librr_launch PkgConfig::LIBRR_JANSSON)
include(timeline/assets.cmake)
