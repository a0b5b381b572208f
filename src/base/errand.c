/* See errand.h. Whichever of the two threads lets go last frees the errand. */
#include "base/errand.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

#include "base/memory.h"

struct Errand {
    void (*work)(void *data);
    void *data;
    atomic_bool done;
    atomic_int holders;
};

static void *run(void *context)
{
    Errand *errand = context;
    errand->work(errand->data);
    atomic_store(&errand->done, true);
    errand_drop(errand);
    return NULL;
}

Errand *errand_start(void (*work)(void *data), const void *data, size_t size)
{
    Errand *errand = NEW(Errand, 1);
    errand->work = work;
    errand->data = memory_copy(data, size, 1);
    atomic_store(&errand->holders, 2);
    pthread_t thread;
    if (pthread_create(&thread, NULL, run, errand) == 0) {
        pthread_detach(thread);
    } else {
        atomic_store(&errand->holders, 1);
        atomic_store(&errand->done, true);
    }
    return errand;
}

const void *errand_result(const Errand *errand)
{
    return atomic_load(&errand->done) ? errand->data : NULL;
}

void errand_drop(Errand *errand)
{
    if (!errand || atomic_fetch_sub(&errand->holders, 1) > 1)
        return;
    free(errand->data);
    free(errand);
}
