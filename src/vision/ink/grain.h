/* Crayon and soft pencil leave pores of paper in a coloured area. The lines round them would be a
 * net that nobody drew. */
#pragma once

#include "vision/ink/ink.h"

/* Makes such areas solid in the ink's mask, and sets its `pores`. `holes` are the mask's light
 * blobs, of which the `closed` ones are ink by now. */
bool grain_close(Ink *ink, const Blobs *holes, const bool *closed, Error *error);
