# <librr/test.h> is part of librr.so, so that a test links nothing more. Only call.c runs under the
# tools; the rest runs in the test, and starts them.
file(GLOB sources CONFIGURE_DEPENDS *.c)
target_sources(rr PRIVATE ${sources} ../support/memory.c ../support/text.c)
