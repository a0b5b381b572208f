/* The words under the preview's picture: how the work stands, and the plan's summary. */
#pragma once

#include "base/text.h"
#include "station/protocol/snapshot.h"
#include "tui/draw/draw.h"
#include "tui/words.h"

/* The rows that it takes out of the whole panel. */
int preview_status_rows(const Snapshot *snapshot, Rect panel);
void preview_status_draw(const Snapshot *snapshot, Rect area);

/* The plan's summary in lines, without what work.warning says. */
void preview_status_summary(const Snapshot *snapshot, Text *text);
/* "34 parts use 71.2% of the sheet." */
Sentences preview_status_layout(const SearchView *search);
/* How many the summary has besides work.warning. */
int preview_status_other_warnings(const Snapshot *snapshot);
