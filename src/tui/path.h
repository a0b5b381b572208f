/* File names as a person types them into a form. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Extends the name in place as far as the files there agree. */
void path_complete(char *typed, size_t size);

/* With ~ expanded and from the root, since the station works in another folder. "" stays "". */
bool path_from_typed(const char *typed, char *path, size_t size);
