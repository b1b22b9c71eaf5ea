// The fuzz target for Lucid Synchrone.
#include "tests/fuzz/compile.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_compile("fuzz.ls", data, size);
    return 0;
}
