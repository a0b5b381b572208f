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
} Consent;

typedef struct {
    Request request;
    Consent consent;
    double received_s;
} Letter;

typedef ARRAY(Letter) Letters;

typedef struct {
    int wake;
    pthread_mutex_t lock; /* over what follows */
    Controller *controller;
    Consent consent;
    Letters letters;
    Person stopper;
} Inbox;

void inbox_init(Inbox *inbox, int wake);
void inbox_free(Inbox *inbox);
ServerHandlers inbox_handlers(Inbox *inbox);

/* When it returns, the old controller is no longer in use here. */
void inbox_set_controller(Inbox *inbox, Controller *controller);
/* The caller frees the list. */
Letters inbox_take(Inbox *inbox);
Consent inbox_consent(Inbox *inbox);
/* Who stopped last. The machine may stand before that letter has been read. */
Person inbox_stopper(Inbox *inbox);
