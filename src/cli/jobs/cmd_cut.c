#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "cli/command.h"

/* Often enough to look alive, and light on a slow line. */
static const double REDRAW_S = 0.5;
enum { LINE_WIDTH = 72 };

/* One line on the terminal, written over itself while the search runs. */
typedef struct {
    bool shown;
    double due_s;
} SearchLine;

static SearchAnswer show_search(void *context, const LayoutSoFar *layout)
{
    SearchLine *line = context;
    if (clock_now_s(NULL) < line->due_s)
        return SEARCH_GO_ON;
    Text words = {0};
    text_printf(&words, "Nesting, %.0f%% done: %zu parts", 100 * layout->share_done,
                layout->part_count);
    if (layout->length_mm > 0)
        text_printf(&words, " in %.1f mm of length", layout->length_mm);
    else
        text_printf(&words, " on %.1f%% of the sheet", 100 * layout->used_share);
    fprintf(stderr, "\r%-*s\r", LINE_WIDTH, words.data);
    text_free(&words);
    *line = (SearchLine){true, clock_now_s(NULL) + REDRAW_S};
    return SEARCH_GO_ON;
}

static void clear_after_search(void *context, const char *stage, double share_done)
{
    SearchLine *line = context;
    (void)share_done;
    if (!line->shown || !strcmp(stage, "nesting"))
        return;
    fprintf(stderr, "%*s\r", LINE_WIDTH, "");
    line->shown = false;
}

static bool is_same_place(const char *path, const char *other)
{
    char folder[PATH_MAX], other_folder[PATH_MAX];
    return file_same(path, other) ||
           (!strcmp(path_name(path), path_name(other)) && path_directory(folder, path) &&
            path_directory(other_folder, other) && file_same(folder, other_folder));
}

/* Before the search, whose time a slip in a name would waste. */
static bool check_output(const Invocation *call, const char *path, Error *error)
{
    char folder[PATH_MAX];
    for (int i = 0; i < call->settings->part_count; i++)
        if (file_same(path, call->settings->part[i].drawing))
            return FAIL_USAGE(error, "Give the output another name.",
                              "%s is the drawing of [part.%s]", path, call->settings->part[i].name);
    return file_exists(path) || (path_directory(folder, path) && access(folder, W_OK) == 0) ||
           FAIL(error, "Check that its folder exists, and that you may write there.",
                "cannot write %s", path);
}

static bool check_rest(const Invocation *call, const char *rest, Error *error)
{
    if (strcasecmp(path_extension(rest), "dxf") != 0)
        return FAIL_USAGE(error, "End its name in .dxf.", "the rest of a sheet cannot be %s", rest);
    if (is_same_place(rest, call->words.items[0]) || is_same_place(rest, call->output))
        return FAIL_USAGE(error, "Give the rest a name of its own.",
                          "--rest would write over %s, which this command also uses", rest);
    return check_output(call, rest, error);
}

static bool run(const Invocation *call, Error *error)
{
    const char *rest = cli_option(call, "--rest");
    SearchLine line = {0};
    SearchWatch watch = {show_search, &line};
    Progress progress = {clear_after_search, &line};
    JobRequest request = {.dry_run = cli_option(call, "--dry-run") != NULL,
                          .progress = &progress,
                          .watch = isatty(STDERR_FILENO) ? &watch : NULL};
    return check_output(call, call->output, error) && (!rest || check_rest(call, rest, error)) &&
           cli_run_request(call, job_kind_find("cut"), request, error);
}

const Command cut_command = {
    .name = "cut",
    .arguments = "SHEET -o FILE",
    .summary = "Nest the most parts on a sheet, and cut them with a laser",
    .details =
        "The sheet is a photo, or a DXF or SVG in machine coordinates whose holes are defects.\n"
        "Each [part.NAME] section of the settings is a drawing, a circle, a square or a\n"
        "rectangle. The search for a layout of drawn parts takes cut.search_s, and the summary\n"
        "says how to repeat its layout. The .nc program runs half a kerf outside the parts; the\n"
        "other formats hold the finished parts.\n",
    .least_words = 1,
    .most_words = 1,
    .formats = "nc json svg dxf png",
    .options = {{"--dry-run", NULL, "Follow the cuts with the beam off"},
                {"--rest", "FILE.dxf", "Also draw what is left of the sheet, to cut from later"}},
    .run = run,
};
