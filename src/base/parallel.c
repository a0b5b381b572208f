#include "base/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

enum { MOST_THREADS = 8 };

typedef struct {
    void (*work)(void *context, size_t index);
    void *context;
    size_t count;
    atomic_size_t next;
} Batch;

static void *drain(void *shared)
{
    Batch *batch = shared;
    for (size_t index; (index = atomic_fetch_add(&batch->next, 1)) < batch->count;)
        batch->work(batch->context, index);
    return NULL;
}

size_t parallel_threads(void)
{
    cpu_set_t allowed;
    int cores = sched_getaffinity(0, sizeof allowed, &allowed) ? 1 : CPU_COUNT(&allowed);
    return cores < MOST_THREADS ? (size_t)cores : MOST_THREADS;
}

void parallel_for(size_t count, void (*work)(void *context, size_t index), void *context)
{
    Batch batch = {.work = work, .context = context, .count = count};
    pthread_t threads[MOST_THREADS];
    size_t started = 0, most = parallel_threads();
    /* The caller works too, so a thread that cannot start costs only time. */
    while (started + 1 < most && started + 1 < count &&
           !pthread_create(&threads[started], NULL, drain, &batch))
        started++;
    drain(&batch);
    while (started)
        pthread_join(threads[--started], NULL);
}
