/* A whole cutting job on drawings that a test writes. The sheet is an SVG in machine coordinates,
 * and the search takes a fixed, small number of steps. */
#pragma once

#include "job/cut/cut_detail.h"
#include "support/unit.h"

typedef struct {
    Settings settings;
    Bytes sheet;
    JobRequest request;
    JobPlan plan;
    Error error;
} CutOrder;

extern CutOrder cut;

/* Writes NAME into the scratch folder: a page of 500 mm with this path, whose y is taken for Y,
 * and with a grain line if there is one. */
void cut_drawing(const char *name, const char *path_data, const char *grain_data);
/* Starts afresh with this sheet and these settings. */
void cut_begin(const char *sheet_path_data, const char *ini);
void cut_set(const char *assignment);
bool cut_plans(void);

static inline const DrawnLayout *cut_layout(void)
{
    return &((const CutDetail *)cut.plan.detail)->drawn;
}

/* Of the kind with that name. */
size_t cut_count(const char *name);

#define assert_planned() assert_succeeds(cut_plans(), cut.error)
#define assert_summary(words) assert_contains(text_string(&cut.plan.summary), words)
#define assert_cut_refused(who, words)                                                             \
    do {                                                                                           \
        assert_false(cut_plans());                                                                 \
        assert_contains(cut.error.cause, words);                                                   \
        assert_int_equal(cut.error.blame, who);                                                    \
    } while (0)
