/* Moved; this goes once its last user includes the new place. */
#pragma once

#include "base/vectorised.h"
