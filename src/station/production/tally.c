/* Counting a finished load. The counts go to the disk with the end of its last run, as totals and
 * never as steps, so that writing them again changes nothing. */
#include "station/core.h"

#include <string.h>

static void remember_table(Cycle *cycle, const Load *load, const char *recipe)
{
    load_list_patches(load, &cycle->finished, &cycle->left_out);
    string_copy(cycle->finished_recipe, sizeof cycle->finished_recipe, recipe);
}

void tally_recall(Station *station)
{
    RunRecord run = {0}, other;
    for (const JobKind *const *kind = job_kinds; *kind; kind++)
        if ((*kind)->replans &&
            store_last_finishing_run(station->store, (*kind)->name, &other, NULL) &&
            other.id > run.id)
            run = other;
    if (!run.id)
        return;
    Load *load = NEW(Load, 1);
    load->settings = station->settings;
    if (load_restore(load, &station->archive, &run, NULL))
        remember_table(&station->cycle, load, run.view.recipe);
    load_free(load);
}

/* Without a library, every patch passes for a good piece with no name. */
static const Piece *piece_of(const Load *load, size_t patch)
{
    static const Piece unchecked = {.verdict = PIECE_GOOD};
    return patch < load->table.pieces.count ? &load->table.pieces.items[patch] : &unchecked;
}

/* Nobody lays a new piece just where the last one was. Another recipe on the same leather is a
 * further step of the work, and counts. */
static bool was_counted(const Cycle *cycle, const JobRecord *job, size_t patch, bool good)
{
    const Load *load = cycle->load;
    if (!load_can_be_checked(load))
        return false;
    if (load_patch_is_among(load, patch, &cycle->finished))
        return !good || strcmp(job->recipe, cycle->finished_recipe) == 0;
    return !good && load_patch_is_among(load, patch, &cycle->left_out);
}

void tally_load(Station *station, JobRecord *job, Text *words)
{
    Cycle *cycle = &station->cycle;
    const Load *load = cycle->load;
    RunView *run = &cycle->run.view;
    cycle->run.finishes_load = true;
    if (!load_replans(load))
        return;
    Polylines ink = {0};
    program_inked_lines(&load->program, cycle->run.reached, &ink);
    int again = 0;
    for (size_t i = 0; i < load->table.work.count; i++) {
        const Piece *piece = piece_of(load, i);
        bool good = piece->verdict == PIECE_GOOD;
        if (good && !load_patch_is_dyed(load, i, &ink))
            continue;
        if (was_counted(cycle, job, i, good)) {
            again++;
            continue;
        }
        piece_counts_add(&job->pieces, piece->part, good);
        run->pieces_good += good;
        run->pieces_rejected += !good;
    }
    polylines_free(&ink);
    if (load->table.pieces.count > 0)
        text_printf(words, ": %d good, %d rejected", run->pieces_good, run->pieces_rejected);
    if (load->table.pieces.count > 0 && again > 0)
        text_printf(words, ", %d counted with the last load", again);
    if (load_can_be_checked(load))
        remember_table(cycle, load, job->recipe);
}

const char *tally_unwanted_part(const Load *load, const JobRecord *job)
{
    PieceCounts counts = job->pieces;
    for (size_t i = 0; piece_counts_wanted(&counts) > 0 && i < load->table.pieces.count; i++) {
        const Piece *piece = piece_of(load, i);
        const PartCount *part = piece_counts_find(&counts, piece->part, false);
        if (piece->verdict == PIECE_GOOD && !(part && part->wanted) &&
            !load_patch_is_left_out(load, i))
            return piece->part;
    }
    return NULL;
}
