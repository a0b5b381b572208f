/* `panto send` for a Roland machine. */
#pragma once

#include "cli/command.h"

/* Checks the RML-1 file words[0], then unless --check was given streams it to rml.port. */
bool send_rml(const Invocation *call, Error *error);
