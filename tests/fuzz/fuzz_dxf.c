#include "fuzz/fuzz_pattern.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return fuzz_pattern("fuzz.dxf", data, size);
}
