/* The collision test for any processor, and the choice between it and a quicker one. */
#include "plan/nest/slide_kernel.h"

const Collider plain_collider = COLLIDER;

const Collider *collider_for_this_pc(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi"))
        return &avx2_collider;
#endif
    return &plain_collider;
}
