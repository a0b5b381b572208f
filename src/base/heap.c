/* Both are hints: where the system or the allocator declines, all works as before. */
#include "base/heap.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

/* The reserve is address space only, until it is used. */
enum { HUGE_PAGE = 2 * 1024 * 1024, RESERVE = 256 * 1024 * 1024 };

void heap_prefer_huge_pages(void *block, size_t size)
{
    size_t lead = -(uintptr_t)block % HUGE_PAGE;
    if (block && size >= lead + HUGE_PAGE)
        madvise((char *)block + lead, (size - lead) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
}

void heap_tune_for_one_job(void)
{
    if (!mallopt(M_MMAP_MAX, 0) || !mallopt(M_TRIM_THRESHOLD, 4 * RESERVE) ||
        !mallopt(M_ARENA_MAX, 1))
        return;
    /* Use up the small pages before the next boundary, for good. */
    static void *volatile filler;
    void *reserve = malloc(RESERVE);
    size_t lead = -(uintptr_t)reserve % HUGE_PAGE;
    /* cppcheck-suppress uninitdata ; only its address is used */
    heap_prefer_huge_pages(reserve, RESERVE);
    free(reserve);
    if (!filler)
        filler = malloc(lead);
}
