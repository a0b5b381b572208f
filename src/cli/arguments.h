/* The command line, held against the table of commands. Options may come before or after the
 * command. */
#pragma once

#include "cli/command.h"

typedef enum { ASKED_TO_RUN, ASKED_FOR_HELP, ASKED_FOR_VERSION } Asked;

/* With ASKED_FOR_HELP, call->command is null unless one was named. */
bool arguments_parse(int count, char **words, Invocation *call, Asked *asked, Error *error);
void arguments_free(Invocation *call);
/* Of one command, or of the program when it is null. */
void arguments_print_help(const Command *command);
