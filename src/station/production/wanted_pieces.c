/* The pieces that a job asks for, as a person types them. */
#include "station/production/production.h"

#include <string.h>
#include <strings.h>

#include "job/library/library.h"

enum { MOST_PIECES = 999999 };

static const char DIGITS[] = "0123456789";
static const char EXAMPLE[] = "Write a number and then a part's name, as in: 500 pocket, 250 flap.";

/* A part's name may hold a comma, so only one that a number and a space follow ends an item. */
static char *cut_item(char *item)
{
    for (char *comma = item; (comma = strchr(comma, ',')); comma++) {
        const char *number = comma + 1 + strspn(comma + 1, " ");
        size_t digits = strspn(number, DIGITS);
        if (!*number || (digits > 0 && number[digits] == ' ')) {
            *comma = '\0';
            return *number ? comma + 1 : NULL;
        }
    }
    return NULL;
}

static bool read_item(char *item, const Library *library, PieceCounts *counts, Error *error)
{
    size_t digits = strspn(item, DIGITS);
    if (digits == 0 || item[digits] != ' ')
        return FAIL(error, EXAMPLE, "\"%s\" is not a number of pieces and a part", item);
    long wanted = strtol(item, NULL, 10);
    if (wanted < 1 || wanted > MOST_PIECES)
        return FAIL(error, EXAMPLE, "the pieces wanted must be from 1 to %d", MOST_PIECES);
    const char *name = string_trim(item + digits);
    const LibraryEntry *entry = library_find(library, name);
    if (!entry && strncasecmp(name, "x ", 2) == 0)
        entry = library_find(library, name + 2);
    if (!entry)
        return FAIL(error, "Check the name in the library, or teach the part first.",
                    "the library has no part named \"%s\"", name);
    PartCount *part = piece_counts_find(counts, entry->part->name, true);
    if (!part)
        return FAIL(error, "Make two jobs of it.", "a job counts %d parts at most", MOST_JOB_PARTS);
    if (part->wanted)
        return FAIL(error, "Name each part once.", "\"%s\" is named twice", name);
    part->wanted = (int)wanted;
    return true;
}

bool wanted_pieces_read(const char *words, const Settings *settings, const JobKind *kind,
                        PieceCounts *counts, Error *error)
{
    if (!kind || !kind->replans)
        return FAIL(error, "Ask for a number of loads.", "only a dyeing job counts pieces");
    if (!library_is_set(settings))
        return FAIL(error, "Teach the parts first, or ask for a number of loads.",
                    "there is no library of parts, so pieces cannot be named");
    const Library *library = library_open(settings, error);
    PieceCounts changed = *counts;
    for (int i = 0; i < changed.part_count; i++)
        changed.parts[i].wanted = 0;
    char *copy = string_duplicate(words);
    bool read = library != NULL;
    for (char *item = copy, *next = NULL; read && item; item = next) {
        next = cut_item(item);
        read = read_item(string_trim(item), library, &changed, error);
    }
    free(copy);
    library_close(library);
    if (!read)
        return false;
    if (piece_counts_remaining(&changed) == 0)
        return FAIL(error, "Ask for more, or cancel the job.", "the job has these pieces already");
    *counts = changed;
    return true;
}
