#include <string.h>

#include "cli/command.h"

enum { MOST_PLACE_NUMBERS = 4 };

/* Reads "X,Y" or "X,Y,X,Y" and returns how many numbers there were, or 0. */
static size_t read_numbers(char *list, double numbers[MOST_PLACE_NUMBERS])
{
    size_t count = 0;
    for (const char *word; (word = strsep(&list, ",")); count++)
        if (count == MOST_PLACE_NUMBERS || !string_to_number(word, &numbers[count]))
            return 0;
    return count;
}

static bool read_omissions(const Invocation *call, const char *option, OmissionKind kind,
                           Omissions *omissions, Error *error)
{
    const char *value = cli_option(call, option);
    if (!value)
        return true;
    size_t wanted = kind == OMIT_STRETCH ? 4 : 2;
    char *places = string_duplicate(value), *rest = places;
    bool read = true;
    for (char *place; read && (place = strsep(&rest, ":"));) {
        double numbers[MOST_PLACE_NUMBERS] = {0};
        read = read_numbers(place, numbers) == wanted;
        ARRAY_PUSH(omissions, (Omission){kind, {numbers[0], numbers[1]}, {numbers[2], numbers[3]}});
    }
    free(places);
    return read ||
           FAIL_USAGE(error, "Give millimetres with a point, and put a colon between places.",
                      "%s takes %s, not '%s'", option, wanted == 4 ? "X,Y,X,Y" : "X,Y", value);
}

static bool run(const Invocation *call, Error *error)
{
    Omissions omissions = {0};
    JobRequest request = {.dry_run = cli_option(call, "--dry-run") != NULL,
                          .omit_rejects = cli_option(call, "--omit-rejects") != NULL,
                          .omissions = &omissions};
    bool done = read_omissions(call, "--omit-patch", OMIT_PATCH, &omissions, error) &&
                read_omissions(call, "--omit-edge", OMIT_RING, &omissions, error) &&
                read_omissions(call, "--omit-stretch", OMIT_STRETCH, &omissions, error) &&
                cli_run_request(call, job_kind_find("dye"), request, error);
    ARRAY_FREE(&omissions);
    return done;
}

const Command dye_command = {
    .name = "dye",
    .arguments = "PHOTO -o FILE",
    .summary = "Plan the dyeing of the leather's edges in a photo",
    .details = "An .nc file is the verified program; .svg and .png draw the plan.\n"
               "Places are machine millimetres, within 3 mm of the edge that they name. Put a\n"
               "colon between places: --omit-patch 40,60:200,75. A stretch runs anticlockwise\n"
               "round a patch, and clockwise round a hole.\n",
    .least_words = 1,
    .most_words = 1,
    .formats = "nc svg png",
    .options = {{"--dry-run", NULL, "Follow the path with the ink shut"},
                {"--omit-patch", "X,Y", "Leave bare the patch at this place"},
                {"--omit-edge", "X,Y", "Leave bare the hole or the outer edge here"},
                {"--omit-stretch", "X,Y,X,Y", "Leave bare an edge from here to there"},
                {"--omit-rejects", NULL,
                 "Leave bare the patches that the library calls bad or unknown"}},
    .run = run,
};
