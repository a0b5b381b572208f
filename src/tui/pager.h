/* The lines of the log or the console, newest at the foot. It follows new lines until it is
 * scrolled back, and then stays on the lines being read. */
#pragma once

#include "station/protocol/snapshot.h"
#include "tui/list.h"

/* Starts zeroed. */
typedef struct {
    List list;
    int64_t last_serial; /* of the line at the foot; 0 follows the newest */
    bool only_trouble;
} Pager;

void pager_scroll(Pager *pager, const LineViews *lines, int key);
void pager_draw(Pager *pager, const LineViews *lines, Rect area);
