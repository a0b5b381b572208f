/* panto parts: what drawings hold, as a list, a picture or templates for the magnets. */
#include <stdio.h>
#include <string.h>

#include "base/file.h"
#include "cli/command.h"
#include "format/drawing/part_write.h"
#include "format/pattern/pattern.h"
#include "geometry/magnet_places.h"

static void print_part(size_t number, const Part *part)
{
    Vec2 size_mm = part_size_mm(part);
    size_t holes = part->shape.holes.count;
    printf("%4zu  %-24s %7.1f x %.1f mm", number, part->name, size_mm.x, size_mm.y);
    if (holes)
        printf(", %zu hole%s", holes, holes == 1 ? "" : "s");
    if (part->bare.count)
        printf(", %.0f mm bare", part_bare_mm(part));
    if (part_has_grain(part))
        printf(", grain at %ld deg",
               (lround(atan2(part->grain.y, part->grain.x) * 180 / M_PI) + 180) % 180);
    putchar('\n');
    Text doubt = {0};
    pattern_describe_doubt(part, &doubt);
    if (doubt.size)
        printf("      Check: %s.\n", doubt.data);
    text_free(&doubt);
}

static bool read_drawing(const Invocation *call, const char *path, Parts *all, Error *error)
{
    const char *only = cli_option(call, "--only");
    Parts parts;
    PatternNotes notes;
    if (!pattern_read_parts(&(PatternSource){path, call->settings->library.unit, NULL}, &parts,
                            &notes, error))
        return false;
    if (!only || parts_find(&parts, only)) {
        char name[PATH_MAX];
        string_copy_printable(name, sizeof name, path_name(path));
        printf("%s: %zu part%s. Unit: %s\n", name, parts.count, parts.count == 1 ? "" : "s",
               notes.unit);
        for (size_t i = 0; i < parts.count; i++) {
            if (only && strcmp(parts.items[i].name, only) != 0)
                continue;
            ARRAY_PUSH(all, part_copy(&parts.items[i]));
            print_part(all->count, &parts.items[i]);
        }
        if (notes.left_out[0])
            printf("      Left out: %s.\n", notes.left_out);
        fflush(stdout);
        if (notes.guess[0])
            cli_warn("%s", notes.guess);
    }
    parts_free(&parts);
    return true;
}

static void report_magnets(const Part *part, const MagnetPlaces *places, double diameter_mm)
{
    if (!places->centres.count) {
        cli_warn("%s is too narrow to hide a magnet of %g mm. Use smaller magnets.", part->name,
                 diameter_mm);
        return;
    }
    printf("%s: %zu magnet%s, hidden by %g mm or more; the leather reaches %.0f mm past them\n",
           part->name, places->centres.count, places->centres.count == 1 ? "" : "s",
           places->cover_mm, places->overhang_mm);
    if (places->overhang_mm > MAGNET_REACH_MM)
        cli_warn("%s may hang down at X%.1f Y%.1f, where no magnet can be hidden. Use smaller "
                 "magnets.",
                 part->name, places->overhang_at.x, places->overhang_at.y);
}

static bool write_template(const Invocation *call, const Parts *parts, Bytes *file, Error *error)
{
    double diameter_mm = call->settings->table.magnet_diameter_mm;
    Polylines magnets = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < parts->count; i++) {
        MagnetPlaces places;
        ok = magnet_places(&parts->items[i].shape, diameter_mm, &places, error);
        ARRAY_PUSH(&magnets, places.centres);
        if (ok)
            report_magnets(&parts->items[i], &places, diameter_mm);
    }
    ok = ok && parts_write_template(parts, &magnets, diameter_mm, call->format, file, error);
    polylines_free(&magnets);
    return ok;
}

static bool write_parts(const Invocation *call, const Parts *parts, Error *error)
{
    Bytes file = {0};
    bool ok = true;
    if (cli_option(call, "--template"))
        ok = write_template(call, parts, &file, error);
    else if (!strcmp(call->format, "json"))
        parts_write_json(parts, &file);
    else
        ok = parts_write_overview(parts, call->format, &file, error);
    ok = ok && cli_write_output(call, &file, error);
    text_free(&file);
    return ok;
}

static bool check_template(const Invocation *call, Error *error)
{
    if (!call->output || strcmp(call->format, "svg") != 0)
        return FAIL_USAGE(error, "Add -o FILE.svg.", "only an SVG file prints at true size");
    return call->settings->table.magnet_diameter_mm > 0 ||
           FAIL_USAGE(error, "Set table.magnet_diameter_mm.",
                      "a template needs the size of the magnets");
}

static bool run(const Invocation *call, Error *error)
{
    const char *only = cli_option(call, "--only");
    Parts parts = {0};
    bool ok = !cli_option(call, "--template") || check_template(call, error);
    for (size_t i = 0; ok && i < call->words.count; i++)
        ok = read_drawing(call, call->words.items[i], &parts, error);
    if (ok && only && !parts.count)
        ok = FAIL_USAGE(error, "Leave out --only to see the names.", "no part is named \"%s\"",
                        only);
    ok = ok && (!call->output || write_parts(call, &parts, error));
    parts_free(&parts);
    return ok;
}

const Command parts_command = {
    .name = "parts",
    .arguments = "DRAWING... [-o FILE]",
    .summary = "List and draw the parts in DXF or SVG files",
    .details = "Lines on a layer named bare mark the edges that get no ink, and a line on a layer\n"
               "named grain gives the grain. Check the sizes in the list against a real piece.\n",
    .least_words = 1,
    .most_words = INT_MAX,
    .formats = "json svg png",
    .output_optional = true,
    .options = {{"--template", NULL, "Write templates at true size, with places for the magnets"},
                {"--only", "NAME", "Take only the part of this name"}},
    .run = run,
};
