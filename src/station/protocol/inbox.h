/* Commands on their way from the socket's thread to the station's. A stop, a hold or a jog's cancel
 * reaches the controller at once, from the socket's thread, and voids what is waiting here. */
#pragma once

#include <pthread.h>

#include "base/array.h"
#include "device/controller/controller.h"
#include "station/protocol/server.h"

/* How many halts there had been when something was asked for. After another, it is void. */
typedef struct {
    unsigned halts, jog_cancels;
} HaltCounts;

typedef struct {
    Request request;
    HaltCounts halt_counts;
    double received_s;
} QueuedRequest;

typedef ARRAY(QueuedRequest) QueuedRequests;

typedef struct {
    int wake;
    pthread_mutex_t lock; /* over what follows */
    Controller *controller;
    HaltCounts halt_counts;
    QueuedRequests requests;
    Person stopper;
} Inbox;

void inbox_init(Inbox *inbox, int wake);
void inbox_free(Inbox *inbox);
ServerHandlers inbox_handlers(Inbox *inbox);

/* When it returns, the old controller is no longer in use here. */
void inbox_set_controller(Inbox *inbox, Controller *controller);
/* The caller frees the list. */
QueuedRequests inbox_take(Inbox *inbox);
HaltCounts inbox_halt_counts(Inbox *inbox);
bool inbox_halted_since(Inbox *inbox, HaltCounts halt_counts);
/* Who stopped last. The machine may stand before that request has been read. */
Person inbox_stopper(Inbox *inbox);
