/* The support bundle: one .tar.gz with the diagnosis, the settings, the log, the history, the
 * photo of the empty table, and the latest run's photo and program. */
#pragma once

#include "station/diagnosis.h"

bool bundle_write(const Diagnosis *diagnosis, const char *path, Error *error);
