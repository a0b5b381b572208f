/* A load that is refused for its bad and unknown patches, and the one key that runs the rest. */
#pragma once

#include "base/text.h"
#include "tui/screen.h"

bool label_is_reject(const SceneLabel *label);
/* "Patch 3 is a bad flap: a hole of 6.5 mm is missing at X40 Y62", with no full stop. */
void label_describe(const SceneLabel *label, Text *text);

/* Whether the plan is refused while such patches are not left out. */
bool rejects_stand(const Snapshot *snapshot);
/* The same, with a good piece to dye. */
bool rejects_leave_work(const Snapshot *snapshot);
/* In place of the refusal: what is wrong, and the keys for it. */
void rejects_explain(const Snapshot *snapshot, Text *text);
/* A line for the start's question, or nothing when no such patch is left out. */
void rejects_say_left_out(const Snapshot *snapshot, Text *text);

const char *rejects_run_blocked(const Screen *screen);
/* Leaves them out. The start's question follows when the plan comes, unless a key came first. */
void rejects_run(Screen *screen, int key);
void rejects_run_follow(Screen *screen);
