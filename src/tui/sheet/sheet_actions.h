/* The keys about a sheet that work in every view. None moves the machine. */
#pragma once

#include "tui/screen.h"

const char *sheet_accept_blocked(const Screen *screen);
void sheet_accept(Screen *screen, int key);
const char *sheet_open_blocked(const Screen *screen);
void sheet_open(Screen *screen, int key);
const char *sheet_ask_rest_blocked(const Screen *screen);
void sheet_ask_rest(Screen *screen, int key);
