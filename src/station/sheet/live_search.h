/* Between a search for a layout, on the worker's thread, and the station's thread, which shows it
 * and ends it. Neither ever waits for the other's work. */
#pragma once

#include <pthread.h>

#include "job/job.h"
#include "station/protocol/snapshot.h"

typedef struct {
    bool undrawn; /* these two are the worker's alone */
    double drawn_s;
    pthread_mutex_t lock; /* over what follows */
    SearchAnswer answer;
    SearchView view;
    Scene draft;
    bool draft_is_new;
} LiveSearch;

void live_search_init(LiveSearch *search);
void live_search_free(LiveSearch *search);

SearchWatch live_search_watch(LiveSearch *search);
/* It holds for a search that has yet to begin too. A search that is abandoned stays so. */
void live_search_answer(LiveSearch *search, SearchAnswer answer);
/* Once the worker has ended. The next draft is an empty one. */
void live_search_reset(LiveSearch *search);

SearchView live_search_view(LiveSearch *search);
/* Replaces `draft` if there is a newer one. */
bool live_search_take_draft(LiveSearch *search, Scene *draft);
