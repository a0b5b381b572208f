/* Reasons, shared by several actions, why something cannot be done now; NULL when it can. They
 * keep the key bar honest and explain a key that does nothing. The station checks again. */
#pragma once

#include "tui/screen.h"

/* The job that Snapshot.work is about, or NULL. */
const JobView *snapshot_job_in_hand(const Snapshot *snapshot);
bool snapshot_job_dries(const Snapshot *snapshot);

const char *guard_no_procedure(const Screen *screen);
const char *guard_connected(const Screen *screen);
/* No job under way and no homing. An alarm passes. */
const char *guard_not_working(const Screen *screen);
/* Idle or jogging. */
const char *guard_free_to_move(const Screen *screen);
