/* Refuses ink that is no drawing, or too much of one, in plain words. */
#pragma once

#include "vision/ink/ink.h"

/* With `levels_given`, grainy paper is the user's choice. */
bool ink_check_not_noise(const Ink *ink, bool levels_given, Error *error);
bool ink_check_size(const Ink *ink, Error *error);
