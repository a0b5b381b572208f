/* The commented settings file, made from the table. */
#pragma once

#include "base/text.h"

/* Every key with its meaning, range and default, commented out so that the file changes nothing. */
void settings_reference(Text *ini);
