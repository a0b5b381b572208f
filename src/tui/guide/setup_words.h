/* The top line's words for the next step while a station is being set up. Both may give NULL. */
#pragma once

#include "tui/screen.h"

/* For the open guide, calibration or marks, while its view is shown. */
const char *setup_procedure_words(const Screen *screen);
/* With no procedure open: what must come before the usual next step. */
const char *setup_due_words(const Screen *screen);
