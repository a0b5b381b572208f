/* The words under the preview's picture: how the work stands, and the plan's summary. */
#pragma once

#include "base/text.h"
#include "station/protocol/snapshot.h"
#include "tui/draw/draw.h"

/* The rows that it takes out of the whole panel. */
int preview_status_rows(const Snapshot *snapshot, Rect panel);
void preview_status_draw(const Snapshot *snapshot, Rect area);

/* The plan's summary in lines, without what work.warning says. */
void preview_status_summary(const Snapshot *snapshot, Text *text);
