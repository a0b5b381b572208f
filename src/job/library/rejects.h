/* The patches that the library calls bad or unknown. A table with no pieces has none. `omissions`
 * may be null, except where they are added to. */
#pragma once

#include "base/text.h"
#include "geometry/table.h"
#include "plan/dye/omission.h"

/* Leaves out each one that is not yet wholly left out, and returns how many those were. */
size_t rejects_omit(const Table *table, Omissions *omissions);
/* Fails, naming the first and its place, unless all are wholly left out. */
bool rejects_check(const Table *table, const Omissions *omissions, Error *error);
/* A line that counts the good pieces of each part, and a line for each of the first rejects. */
void pieces_summarise(const Pieces *pieces, Text *text);
/* "patch 3 is a bad flap: a hole of 6.5 mm is missing at X40 Y62", with no full stop. */
void piece_describe(const Piece *piece, size_t index, Text *text);
