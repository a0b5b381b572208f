#include "job/library/library.h"

#include <pthread.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "job/library/folder_watch.h"
#include "job/library/library_files.h"

/* Recipes may name different folders. */
enum { MOST_KEPT = 4 };

typedef struct {
    Library library; /* first, so that a Library is also one of these */
    LibraryFiles files;
    atomic_int users;
} SharedLibrary;

typedef struct {
    char *folder, *unit;
    SharedLibrary *shared; /* null until it has been read */
    FolderWatch watch;
} KeptLibrary;

static pthread_mutex_t kept_lock = PTHREAD_MUTEX_INITIALIZER;
static KeptLibrary kept[MOST_KEPT];

bool library_is_set(const Settings *settings)
{
    return settings->library.folder[0] != '\0';
}

PieceLimits library_limits(const Settings *settings)
{
    return (PieceLimits){settings->library.tolerance_mm, settings->library.shrink_percent / 100,
                         settings->outline.min_hole_mm};
}

typedef struct {
    LibraryEntry entry;
    KnownPart known;
} ListedPart;

static int by_part_name(const void *one, const void *other)
{
    const LibraryEntry *a = one, *b = other;
    int order = strcasecmp(a->part->name, b->part->name);
    return order ? order : strcmp(a->file, b->file);
}

static void add_entry(Library *library, const ListedPart *listed)
{
    const LibraryEntry *entry = &listed->entry;
    const LibraryEntry *last = library->entries.count ? &ARRAY_LAST(&library->entries) : NULL;
    if (last && last->file != entry->file && !strcasecmp(last->part->name, entry->part->name)) {
        LibraryFault fault = {.file = entry->file};
        error_set(&fault.error, BLAME_INPUT, "Give one of them another name, or take it out.",
                  "%s and %s both hold a part named \"%s\"", last->file, entry->file,
                  entry->part->name);
        ARRAY_PUSH(&library->faults, fault);
    }
    ARRAY_PUSH(&library->entries, *entry);
    ARRAY_PUSH(&library->known, listed->known);
}

/* Takes the files. */
static SharedLibrary *gather(LibraryFiles files)
{
    SharedLibrary *shared = NEW(SharedLibrary, 1);
    shared->files = files;
    atomic_init(&shared->users, 1);
    ARRAY(ListedPart) listed = {0};
    for (size_t i = 0; i < files.files.count; i++) {
        const LibraryFile *file = files.files.items[i];
        if (file->fault)
            ARRAY_PUSH(&shared->library.faults, (LibraryFault){file->name, *file->fault});
        for (size_t k = 0; k < file->parts.count; k++)
            ARRAY_PUSH(&listed, (ListedPart){{&file->parts.items[k], file->name, file->parts.count,
                                              file->unit_guess},
                                             file->known.items[k]});
    }
    if (listed.count > 1)
        qsort(listed.items, listed.count, sizeof *listed.items, by_part_name);
    for (size_t i = 0; i < listed.count; i++)
        add_entry(&shared->library, &listed.items[i]);
    ARRAY_FREE(&listed);
    return shared;
}

void library_close(const Library *library)
{
    SharedLibrary *shared = (SharedLibrary *)library;
    if (!shared || atomic_fetch_sub(&shared->users, 1) > 1)
        return;
    ARRAY_FREE(&shared->library.entries);
    ARRAY_FREE(&shared->library.faults);
    ARRAY_FREE(&shared->library.known);
    library_files_free(&shared->files);
    free(shared);
}

static KeptLibrary *place_for(const char *folder, const char *unit)
{
    static size_t oldest;
    for (KeptLibrary *place = kept; place < kept + MOST_KEPT; place++)
        if (place->folder && !strcmp(place->folder, folder) && !strcmp(place->unit, unit))
            return place;
    KeptLibrary *place = &kept[oldest++ % MOST_KEPT];
    library_close((Library *)place->shared);
    folder_watch_stop(&place->watch);
    free(place->folder);
    free(place->unit);
    *place = (KeptLibrary){.folder = string_duplicate(folder), .unit = string_duplicate(unit)};
    return place;
}

/* The watch starts with the second reading, so a command that reads once does not pay for it. */
static bool refresh(KeptLibrary *place, Error *error)
{
    SharedLibrary *old = place->shared;
    if (old && old->files.watchable && folder_watch_quiet(&place->watch, place->folder))
        return true;
    LibraryFiles files;
    if (!library_files_read(place->folder, place->unit, old ? &old->files : &(LibraryFiles){0},
                            &files, error)) {
        folder_watch_stop(&place->watch);
        return false;
    }
    if (old && files.as_before) {
        old->files.watchable = files.watchable;
        library_files_free(&files);
        return true;
    }
    place->shared = gather(files);
    library_close((Library *)old);
    return true;
}

const Library *library_open(const Settings *settings, Error *error)
{
    if (!library_is_set(settings)) {
        error_set(error, BLAME_USAGE, "Set library.folder to a folder for the parts' drawings.",
                  "there is no library of parts");
        return NULL;
    }
    pthread_mutex_lock(&kept_lock);
    KeptLibrary *place = place_for(settings->library.folder, settings->library.unit);
    SharedLibrary *shared = refresh(place, error) ? place->shared : NULL;
    if (shared)
        atomic_fetch_add(&shared->users, 1);
    pthread_mutex_unlock(&kept_lock);
    return (Library *)shared;
}

bool library_is_sound(const Library *library, Error *error)
{
    size_t count = library->faults.count;
    if (count == 0 || !error)
        return count == 0;
    *error = library->faults.items[0].error;
    error->has_place = false; /* it is a place in a drawing, not on the table */
    if (count == 1)
        error_prefix(error, "in the library of parts");
    else
        error_prefix(error, "the first of %zu faults in the library of parts", count);
    return false;
}

const LibraryEntry *library_find(const Library *library, const char *name)
{
    const LibraryEntry *found = NULL;
    for (size_t i = 0; i < library->entries.count; i++) {
        const LibraryEntry *entry = &library->entries.items[i];
        if (!strcmp(entry->part->name, name))
            return entry;
        found = !found && !strcasecmp(entry->part->name, name) ? entry : found;
    }
    return found;
}
