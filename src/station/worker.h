/* One piece of long work at a time, off the station's thread. */
#pragma once

#include <pthread.h>

#include "station/procedures/procedure.h"

typedef struct {
    int wake;
    pthread_t thread;
    bool busy;
    Task task;
    pthread_mutex_t lock; /* over what follows */
    bool finished;
    char activity[STATION_NAME_SIZE];
    double fraction;
} Worker;

/* `wake` is written to whenever there is news. */
void worker_init(Worker *worker, int wake);
bool worker_start(Worker *worker, Task task, Error *error);
/* Calls the task's `done` if its work has ended; with `wait`, once it has. */
void worker_collect(Worker *worker, bool wait);
void worker_describe(Worker *worker, WorkView *work);
