/* Reads the library for the screens. It waits for the disk. */
#pragma once

#include "settings/settings.h"
#include "station/protocol/library_list.h"

LibraryList library_listing(const Settings *settings);
