/* How long work tells its caller where it has got to. */
#pragma once

typedef struct {
    void (*report)(void *context, const char *stage, double share_done);
    void *context;
} Progress;

/* `stage` is a few plain words ("finding outlines"). A null or zeroed Progress is silent. */
static inline void progress_report(const Progress *progress, const char *stage, double share_done)
{
    if (progress && progress->report)
        progress->report(progress->context, stage, share_done);
}
