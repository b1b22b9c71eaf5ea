// The fuzz target for Lustre.
#include "tests/fuzz/compile.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_compile("fuzz.lus", data, size);
    return 0;
}
