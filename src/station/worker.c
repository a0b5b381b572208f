/* The worker's thread lives only as long as its task. */
#include "station/worker.h"

#include <ctype.h>
#include <sys/resource.h>

#include "station/protocol/wake.h"

enum { WORKER_NICENESS = 5 };

void worker_init(Worker *worker, int wake)
{
    *worker = (Worker){.wake = wake};
    pthread_mutex_init(&worker->lock, NULL);
}

static void report(void *context, const char *stage, double share_done)
{
    Worker *worker = context;
    pthread_mutex_lock(&worker->lock);
    string_copy(worker->activity, sizeof worker->activity, stage);
    worker->activity[0] = (char)toupper((unsigned char)worker->activity[0]);
    worker->fraction = share_done;
    pthread_mutex_unlock(&worker->lock);
}

static void *work(void *context)
{
    Worker *worker = context;
    /* On Linux this lowers one thread and those it starts, so keys and the controller come first.
     */
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + WORKER_NICENESS);
    worker->task.work(worker->task.context, &(Progress){report, worker});
    pthread_mutex_lock(&worker->lock);
    worker->finished = true;
    pthread_mutex_unlock(&worker->lock);
    wake_up(worker->wake);
    return NULL;
}

bool worker_start(Worker *worker, Task task, Error *error)
{
    if (worker->busy)
        return FAIL(error, "Wait for it to finish.", "other work is under way");
    worker->task = task;
    worker->finished = false;
    report(worker, task.activity, -1);
    worker->busy = pthread_create(&worker->thread, NULL, work, worker) == 0;
    return worker->busy || FAIL(error, "Close other programs.", "cannot start a thread");
}

void worker_collect(Worker *worker, bool wait)
{
    pthread_mutex_lock(&worker->lock);
    bool finished = worker->finished;
    pthread_mutex_unlock(&worker->lock);
    if (!worker->busy || !(finished || wait))
        return;
    pthread_join(worker->thread, NULL);
    worker->busy = false;
    worker->task.done(worker->task.context);
}

void worker_describe(Worker *worker, WorkView *work)
{
    pthread_mutex_lock(&worker->lock);
    string_copy(work->activity, sizeof work->activity, worker->activity);
    work->activity_fraction = worker->fraction;
    pthread_mutex_unlock(&worker->lock);
}
