/* See piece_counts.h. */
#include "station/store/piece_counts.h"

#include <strings.h>

PartCount *piece_counts_find(PieceCounts *counts, const char *name, bool add)
{
    for (int i = 0; i < counts->part_count; i++)
        if (strcasecmp(counts->parts[i].name, name) == 0)
            return &counts->parts[i];
    if (!add || !name[0] || counts->part_count == MOST_JOB_PARTS)
        return NULL;
    PartCount *part = &counts->parts[counts->part_count++];
    *part = (PartCount){0};
    string_copy(part->name, sizeof part->name, name);
    return part;
}

void piece_counts_add(PieceCounts *counts, const char *name, bool good)
{
    PartCount *part = piece_counts_find(counts, name, true);
    counts->good += good;
    counts->rejected += !good;
    if (!part)
        return;
    part->good += good;
    part->rejected += !good;
}

void piece_counts_restart(PieceCounts *counts)
{
    PieceCounts before = *counts;
    *counts = (PieceCounts){0};
    for (int i = 0; i < before.part_count; i++) {
        PartCount *part = piece_counts_find(counts, before.parts[i].name, before.parts[i].wanted);
        if (part)
            part->wanted = before.parts[i].wanted;
    }
}

int piece_counts_wanted(const PieceCounts *counts)
{
    int wanted = 0;
    for (int i = 0; i < counts->part_count; i++)
        wanted += counts->parts[i].wanted;
    return wanted;
}

int piece_counts_remaining(const PieceCounts *counts)
{
    int remaining = 0;
    for (int i = 0; i < counts->part_count; i++)
        if (counts->parts[i].wanted > counts->parts[i].good)
            remaining += counts->parts[i].wanted - counts->parts[i].good;
    return remaining;
}

void piece_counts_describe(const PieceCounts *counts, Text *text)
{
    for (int i = 0; i < counts->part_count; i++) {
        const PartCount *part = &counts->parts[i];
        text_printf(text, "%s%s: %d", i ? "; " : "", part->name, part->good);
        if (part->wanted)
            text_printf(text, " of %d", part->wanted);
        if (part->rejected)
            text_printf(text, ", %d rejected", part->rejected);
    }
}
