/* panto inspect: names each patch from the library, and checks it against its drawing. */
#include <stdio.h>

#include "base/file.h"
#include "base/limits.h"
#include "base/malloc_tuning.h"
#include "cli/command.h"
#include "job/library/inspection_write.h"
#include "job/outline_stage.h"

enum { MOST_UNIT_WARNINGS = 3 };

static void print_pieces(const Pieces *pieces)
{
    printf("patch  verdict  worst mm  part\n");
    for (size_t i = 0; i < pieces->count; i++) {
        const Piece *piece = &pieces->items[i];
        printf("%5zu  %-7s  ", i + 1, piece_verdict_name(piece->verdict));
        if (piece->verdict == PIECE_UNKNOWN)
            printf("%8s  at X%.0f Y%.0f", "-", piece->worst_at.x, piece->worst_at.y);
        else
            printf("%8.2f  %s", piece->worst_mm, piece->part);
        printf("%s%s\n", piece->finding[0] ? ": " : "", piece->finding);
    }
    fflush(stdout);
}

/* A drawing that was read in the wrong unit leaves its pieces unknown. */
static void warn_of_units(const Library *library, const Pieces *pieces)
{
    bool unknown = false;
    for (size_t i = 0; i < pieces->count; i++)
        unknown = unknown || pieces->items[i].verdict == PIECE_UNKNOWN;
    const char *last_file = NULL;
    for (size_t i = 0, warnings = 0; unknown && i < library->entries.count; i++) {
        const LibraryEntry *entry = &library->entries.items[i];
        if (entry->unit_guess && entry->file != last_file && warnings++ < MOST_UNIT_WARNINGS)
            cli_warn("%s", entry->unit_guess);
        last_file = entry->file;
    }
}

/* A fault in the library is told before the photo is measured. */
static bool check_library(const Settings *settings, Error *error)
{
    const Library *library = library_open(settings, error);
    bool sound = library && library_is_sound(library, error);
    library_close(library);
    return sound;
}

static bool run(const Invocation *call, Error *error)
{
    malloc_tune_for_one_job();
    const char *path = call->words.items[0];
    Bytes photo = {0}, file = {0};
    Outlines outlines = {0};
    Inspection inspection = {0};
    bool ok = check_library(call->settings, error) &&
              file_read(path, LIMIT_PICTURE_BYTES, &photo, error) &&
              outline_stage(call->settings, photo.data, photo.size, NULL, &outlines, error) &&
              inspection_make(call->settings, NULL, &outlines.table, &inspection, error) &&
              (!call->output || (inspection_write(&inspection, &outlines.table, path_name(path),
                                                  call->format, &file, error) &&
                                 cli_write_output(call, &file, error)));
    if (ok) {
        print_pieces(&outlines.table.pieces);
        warn_of_units(inspection.library, &outlines.table.pieces);
        if (outlines.report.warning[0])
            cli_warn("%s", outlines.report.warning);
    }
    inspection_free(&inspection);
    outlines_free(&outlines);
    text_free(&photo);
    text_free(&file);
    return ok;
}

const Command inspect_command = {
    .name = "inspect",
    .arguments = "PHOTO [-o FILE]",
    .summary = "Name and check each patch against the library of parts",
    .details = "Each patch is good, bad or unknown. The exit status is 0 whatever the verdicts.\n"
               "It needs library.folder. In a picture good patches are green, bad ones are red\n"
               "with a ring round the worst place, and unknown ones are grey.\n",
    .least_words = 1,
    .most_words = 1,
    .formats = "json csv png svg",
    .output_optional = true,
    .run = run,
};
