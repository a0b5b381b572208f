/* The forms that add a job to the queue and change its loads. */
#pragma once

#include "tui/screen.h"

void job_form_add(Screen *screen);
void job_form_loads(Screen *screen, const JobView *job);
