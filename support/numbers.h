// Alignment, bit widths and a stable hash.
#pragma once

#include <stddef.h>
#include <stdint.h>

static inline uint64_t align_up(uint64_t offset, uint64_t alignment) {
    return (offset + alignment - 1) / alignment * alignment;
}

// How many bits hold a number below `count`.
static inline uint32_t bits_for(uint64_t count) {
    return count > 1 ? 64 - (uint32_t)__builtin_clzll(count - 1) : 0;
}

// FNV-1a, for hashes that are written down and so may never change. Start from FNV_BASIS.
#define FNV_BASIS UINT64_C(0xCBF29CE484222325)

static inline uint64_t fnv_append(uint64_t hash, const char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ (unsigned char)bytes[i]) * UINT64_C(0x100000001B3);
    }
    return hash;
}
