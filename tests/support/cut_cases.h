/* Settings for nesting, shared by the tests and the benchmark. */
#pragma once

#include "settings/settings.h"

/* Discs of 10 mm on half the sheet, then squares of 2.5 mm and strips of 5 x 2.5 mm on a quarter
 * each, as in the paper. No margin, and travel limits that hold any sheet. */
void cut_paper_settings(Settings *settings, double kerf_mm);
