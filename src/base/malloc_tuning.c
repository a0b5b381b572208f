/* These are hints: where the system or the allocator declines, all works as before. */
#include "base/malloc_tuning.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

/* The reserve is address space only, until it is used. */
enum { HUGE_PAGE = 2 * 1024 * 1024, RESERVE = 256 * 1024 * 1024 };

static size_t bytes_to_boundary(const void *block)
{
    return -(uintptr_t)block % HUGE_PAGE;
}

void malloc_prefer_huge_pages(void *block, size_t size)
{
    size_t lead = bytes_to_boundary(block);
    if (block && size >= lead + HUGE_PAGE)
        madvise((char *)block + lead, (size - lead) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
}

void malloc_tune_for_one_job(void)
{
    if (!mallopt(M_MMAP_MAX, 0) || !mallopt(M_TRIM_THRESHOLD, 4 * RESERVE) ||
        !mallopt(M_ARENA_MAX, 1))
        return;
    void *reserve = malloc(RESERVE);
    /* cppcheck-suppress uninitdata ; only its address is used */
    volatile size_t lead = bytes_to_boundary(reserve); /* worked out before the block is freed */
    malloc_prefer_huge_pages(reserve, RESERVE);
    free(reserve);
    /* Use up the small pages before the first huge one, for good. */
    static void *volatile filler;
    if (!filler)
        filler = malloc(lead);
}

void malloc_tune_for_long_run(void)
{
    mallopt(M_MMAP_THRESHOLD, 128 * 1024);
    mallopt(M_TRIM_THRESHOLD, 128 * 1024);
}
