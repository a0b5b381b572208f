/* The keys for a shift and for a job's code, which work in every view, and the reminders. */
#pragma once

#include "tui/screen.h"
#include "tui/words.h"

extern const Action shop_actions[];

/* Asks the station to make the job with this code the next one. */
void shop_choose_job(Screen *screen, const char *code);
/* Empty while neither the ink nor the felt is due. */
Sentences shop_reminder(const SiteView *site);
