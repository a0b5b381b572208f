#include "job/library/library_edit.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "format/drawing/part_write.h"
#include "format/pattern/pattern.h"
#include "format/pattern/sketch.h"

enum { MOST_RETIRED_ALIKE = 10000 };

/* The folder may be shared with Windows PCs, which allow none of these. */
#define NOT_IN_FILE_NAMES "/\\:*?\"<>|"
#define OTHER_NAME "Choose another name."
/* A new part that fits an old one within this share of the tolerance would be taken for it. */
#define SAME_SHAPE_SHARE 0.5

bool library_check_name(const char *name, Error *error)
{
    char printable[PART_NAME_SIZE];
    size_t size = strlen(name);
    if (size == 0)
        return FAIL(error, "Type a name for the part.", "the name is empty");
    if (size >= PART_NAME_SIZE)
        return FAIL(error, "Choose a shorter name.", "the name is too long");
    string_copy_printable(printable, sizeof printable, name);
    if (strcmp(printable, name) != 0)
        return FAIL(error, OTHER_NAME, "the name has a character that cannot be shown");
    const char *unfit = strpbrk(name, NOT_IN_FILE_NAMES);
    if (unfit)
        return FAIL(error, OTHER_NAME, "the name becomes a file's name, so it cannot have %c in it",
                    *unfit);
    if (strchr(". ", name[0]) || strchr(". ", name[size - 1]))
        return FAIL(error, OTHER_NAME, "a name cannot begin or end with a dot or a space");
    if (sketch_unit_named(path_extension(name)).mm > 0)
        return FAIL(error, OTHER_NAME, "a name that ends in .%s would set the drawing's unit",
                    path_extension(name));
    return true;
}

static bool path_in(char path[PATH_MAX], const char *folder, const char *file, Error *error)
{
    return path_join(path, folder, file) ||
           FAIL(error, "Choose a shorter name or folder.", "the path of %s is too long", file);
}

/* Returns 0 or an errno. Where the disk cannot refuse to replace, a look beforehand must do. */
static int move_unless_taken(const char *from, const char *to)
{
    struct stat about;
    if (!renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE))
        return 0;
    if (errno != EINVAL && errno != ENOSYS)
        return errno;
    if (!lstat(to, &about))
        return EEXIST;
    return rename(from, to) ? errno : 0;
}

static bool check_move(int code, const char *to, Error *error)
{
    if (code == EEXIST)
        return FAIL(error, OTHER_NAME, "%s is there already", to);
    return code == 0 || FAIL(error, "Check that you may write in the library's folder.",
                             "cannot make %s: %s", to, strerror(code));
}

/* Later files of one name go to retired/2, retired/3 and so on, and keep their name: it may hold
 * the unit, and it names the part when the file is moved back. */
static bool retire(const char *folder, const char *file, char to[PATH_MAX], Error *error)
{
    char from[PATH_MAX], shelf[PATH_MAX], shelf_name[32] = LIBRARY_RETIRED_FOLDER;
    int code = EEXIST;
    for (int number = 2; code == EEXIST && number < MOST_RETIRED_ALIKE; number++) {
        if (!path_in(from, folder, file, error) || !path_in(shelf, folder, shelf_name, error) ||
            !path_in(to, shelf, file, error) || !directory_create(shelf, 0777, error))
            return false;
        code = move_unless_taken(from, to);
        snprintf(shelf_name, sizeof shelf_name, LIBRARY_RETIRED_FOLDER "/%d", number);
    }
    return check_move(code, to, error);
}

static bool is_alone_in_file(const LibraryEntry *entry, Error *error)
{
    return entry->parts_in_file == 1 ||
           FAIL(error, "Change that file in a drawing program, or retire the whole file.",
                "\"%s\" is one of %zu parts in %s", entry->part->name, entry->parts_in_file,
                entry->file);
}

static const LibraryEntry *find_alone(const Library *library, const char *name, Error *error)
{
    const LibraryEntry *entry = library_find(library, name);
    if (!entry)
        error_set(error, BLAME_INPUT, "Look at the list again.", "no part is named \"%s\"", name);
    return entry && is_alone_in_file(entry, error) ? entry : NULL;
}

static bool name_is_taken(const LibraryEntry *holder, Error *error)
{
    return FAIL(error, OTHER_NAME, "the library already has a part named \"%s\"",
                holder->part->name);
}

static bool check_shape_is_new(const Settings *settings, const Library *library, const Part *part,
                               const LibraryEntry *replaced, Error *error)
{
    KnownParts others = {0};
    for (size_t i = 0; i < library->known.count; i++)
        if (!replaced || library->known.items[i].part != replaced->part)
            ARRAY_PUSH(&others, library->known.items[i]);
    PieceLimits limits = library_limits(settings);
    limits.tolerance_mm *= SAME_SHAPE_SHARE;
    Recognition found = recognise(&others, &part->shape, &(Polylines){0}, &limits);
    const Part *twin = found.verdict == PIECE_GOOD ? found.part : found.alike[0];
    recognition_free(&found);
    ARRAY_FREE(&others);
    return !twin || FAIL(error, "Use that part, save this one under its name, or retire it first.",
                         "the library already has this shape, as \"%s\"", twin->name);
}

/* A file that could not be read would stop every job. */
static bool check_reads_back(const char *path, const Bytes *dxf, Error *error)
{
    Parts parts;
    bool read = pattern_read_parts(&(PatternSource){path, NULL, dxf}, &parts, NULL, error) &&
                (parts.count == 1 || FAIL(error, "Photograph the piece again.",
                                          "the piece's edges do not make one part"));
    parts_free(&parts);
    return read;
}

/* The old file is retired only once the new one is safely on the disk. */
static bool install(const char *folder, const char *path, const Bytes *dxf,
                    const LibraryEntry *replaced, Error *error)
{
    static atomic_uint serial;
    char name[48], draft[PATH_MAX], old[PATH_MAX], retired[PATH_MAX];
    snprintf(name, sizeof name, ".part-%d-%u.tmp", getpid(), atomic_fetch_add(&serial, 1));
    if (!path_in(draft, folder, name, error) || !file_write(draft, dxf->data, dxf->size, error))
        return false;
    bool cleared = !replaced || retire(folder, replaced->file, retired, error);
    if (cleared && check_move(move_unless_taken(draft, path), path, error))
        return true;
    if (cleared && replaced && path_join(old, folder, replaced->file))
        move_unless_taken(retired, old);
    unlink(draft);
    return false;
}

bool library_save(const Settings *settings, const Part *part, PartSaving saving, Error *error)
{
    const char *folder = settings->library.folder;
    if (!library_check_name(part->name, error) ||
        (library_is_set(settings) && !directory_create(folder, 0777, error)))
        return false;
    const Library *library = library_open(settings, error);
    if (!library)
        return false;
    const LibraryEntry *holder = library_find(library, part->name);
    char file[PART_NAME_SIZE + 8], path[PATH_MAX];
    snprintf(file, sizeof file, "%s.dxf", part->name);
    Text dxf = {0};
    part_write_dxf(part, &dxf);
    bool saved = (!holder || (saving == SAVE_AS_REPLACING ? is_alone_in_file(holder, error)
                                                          : name_is_taken(holder, error))) &&
                 path_in(path, folder, file, error) && check_reads_back(path, &dxf, error) &&
                 check_shape_is_new(settings, library, part, holder, error) &&
                 install(folder, path, &dxf, holder, error);
    text_free(&dxf);
    library_close(library);
    return saved;
}

/* ".dxf", or ".inch.dxf" where the name gives the unit. */
static const char *ending_of(const char *file)
{
    char stem[NAME_MAX + 1];
    size_t size = strlen(file) - strlen(path_extension(file)) - 1;
    snprintf(stem, sizeof stem, "%.*s", (int)size, file);
    const char *unit = path_extension(stem);
    return file + size - (sketch_unit_named(unit).mm > 0 ? strlen(unit) + 1 : 0);
}

static bool rename_entry(const char *folder, const LibraryEntry *entry, const char *new_name,
                         Error *error)
{
    char file[NAME_MAX + 1], from[PATH_MAX], to[PATH_MAX];
    snprintf(file, sizeof file, "%s%s", new_name, ending_of(entry->file));
    return !strcmp(file, entry->file) ||
           (path_in(from, folder, entry->file, error) && path_in(to, folder, file, error) &&
            check_move(move_unless_taken(from, to), to, error));
}

bool library_rename(const Settings *settings, const char *name, const char *new_name, Error *error)
{
    const Library *library =
        library_check_name(new_name, error) ? library_open(settings, error) : NULL;
    const LibraryEntry *entry = library ? find_alone(library, name, error) : NULL;
    const LibraryEntry *holder = entry ? library_find(library, new_name) : NULL;
    bool renamed = entry && (!holder || holder == entry || name_is_taken(holder, error)) &&
                   rename_entry(settings->library.folder, entry, new_name, error);
    library_close(library);
    return renamed;
}

bool library_retire(const Settings *settings, const char *name, Error *error)
{
    char retired[PATH_MAX];
    const Library *library = library_open(settings, error);
    const LibraryEntry *entry = library ? find_alone(library, name, error) : NULL;
    bool done = entry && retire(settings->library.folder, entry->file, retired, error);
    library_close(library);
    return done;
}

static bool lists_file(const Library *library, const char *file)
{
    for (size_t i = 0; i < library->entries.count; i++)
        if (!strcmp(library->entries.items[i].file, file))
            return true;
    for (size_t i = 0; i < library->faults.count; i++)
        if (!strcmp(library->faults.items[i].file, file))
            return true;
    return false;
}

bool library_retire_file(const Settings *settings, const char *file, Error *error)
{
    char retired[PATH_MAX];
    const Library *library = library_open(settings, error);
    bool done = library &&
                (lists_file(library, file) ||
                 FAIL(error, "Look at the list again.", "the library has no file %s", file)) &&
                retire(settings->library.folder, file, retired, error);
    library_close(library);
    return done;
}
