/* The questions that set a job going: start, dry run, the next coat, carrying on after a stop, and
 * beginning a load again. Each comes with the reason why it cannot be asked now. */
#pragma once

#include "tui/screen.h"

const char *start_blocked(const Screen *screen);
void start_ask(Screen *screen, int key); /* d asks for a dry run */

const char *start_next_coat_blocked(const Screen *screen);
void start_ask_next_coat(Screen *screen, int key);

const char *start_recovery_blocked(const Screen *screen);
void start_ask_recovery(Screen *screen, int key);

const char *start_again_blocked(const Screen *screen);
void start_ask_again(Screen *screen, int key);
