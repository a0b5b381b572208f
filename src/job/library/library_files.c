#include "job/library/library_files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/parallel.h"
#include "format/pattern/pattern.h"

/* A file's times come from a clock that ticks every 10 ms or faster, or every 2 s on some disks.
 * A second change within one tick would not show. */
#define FINE_TICK_S 0.02
#define COARSE_TICK_S 2.0

typedef struct {
    const char *folder, *unit;
    ARRAY(LibraryFile *) files;
} UnreadFiles;

static bool same_time(struct timespec one, struct timespec other)
{
    return one.tv_sec == other.tv_sec && one.tv_nsec == other.tv_nsec;
}

static bool is_unchanged(const LibraryFile *file, const struct stat *about)
{
    return file->settled && !file->fault && file->device == about->st_dev &&
           file->inode == about->st_ino && file->bytes == about->st_size &&
           same_time(file->modified, about->st_mtim) && same_time(file->changed, about->st_ctim);
}

static LibraryFile *new_file(const char *name, const struct stat *about)
{
    struct timespec changed = about->st_ctim;
    double age_s = clock_calendar_s() - ((double)changed.tv_sec + 1e-9 * (double)changed.tv_nsec);
    LibraryFile *file = NEW(LibraryFile, 1);
    *file = (LibraryFile){.name = string_duplicate(name),
                          .device = about->st_dev,
                          .inode = about->st_ino,
                          .bytes = about->st_size,
                          .modified = about->st_mtim,
                          .changed = changed,
                          .settled = fabs(age_s) > (changed.tv_nsec ? FINE_TICK_S : COARSE_TICK_S)};
    return file;
}

static void read_file(void *context, size_t index)
{
    const UnreadFiles *unread = context;
    LibraryFile *file = unread->files.items[index];
    char path[PATH_MAX];
    PatternNotes notes;
    Error error = {0};
    if (!(path_join(path, unread->folder, file->name) ||
          FAIL(&error, "Give it a shorter name.", "the path of %s is too long", file->name)) ||
        !pattern_read_parts(&(PatternSource){path, unread->unit, NULL}, &file->parts, &notes,
                            &error)) {
        file->fault = memory_copy(&error, 1, sizeof error);
        return;
    }
    file->unit_guess = notes.guess[0] ? string_duplicate(notes.guess) : NULL;
    for (size_t i = 0; i < file->parts.count; i++)
        ARRAY_PUSH(&file->known, known_part(&file->parts.items[i]));
}

static int by_name(const void *one, const void *other)
{
    return strcmp((*(LibraryFile *const *)one)->name, (*(LibraryFile *const *)other)->name);
}

static LibraryFile *find_file(const LibraryFiles *files, char *name)
{
    const LibraryFile *wanted = &(LibraryFile){.name = name};
    if (files->files.count == 0)
        return NULL;
    LibraryFile **found =
        bsearch(&wanted, files->files.items, files->files.count, sizeof(LibraryFile *), by_name);
    return found ? *found : NULL;
}

/* A hidden file is an editor's lock or a Mac's note on the real one, and a folder holds no part. A
 * link that leads nowhere is taken, so that reading it says what is wrong. */
static void take_entry(DIR *folder, char *name, const LibraryFiles *before, LibraryFiles *now,
                       UnreadFiles *unread)
{
    struct stat about = {0};
    if (name[0] == '.' || !pattern_is_drawing(name))
        return;
    bool present = !fstatat(dirfd(folder), name, &about, AT_SYMLINK_NOFOLLOW);
    if (!present && errno == ENOENT)
        return;
    if (S_ISLNK(about.st_mode) || (S_ISREG(about.st_mode) && about.st_nlink > 1))
        now->watchable = false;
    if (S_ISLNK(about.st_mode))
        present = !fstatat(dirfd(folder), name, &about, 0);
    if (present && !S_ISREG(about.st_mode))
        return;
    LibraryFile *file = find_file(before, name);
    if (!file || !is_unchanged(file, &about)) {
        file = new_file(name, &about);
        ARRAY_PUSH(&unread->files, file);
    }
    atomic_fetch_add(&file->users, 1);
    ARRAY_PUSH(&now->files, file);
}

static bool cannot_list(const char *folder, int code, Error *error)
{
    return FAIL(error, "Check library.folder, and that its disk is there.",
                "cannot read the library of parts in %s: %s", folder, strerror(code));
}

bool library_files_read(const char *folder, const char *unit, const LibraryFiles *before,
                        LibraryFiles *now, Error *error)
{
    *now = (LibraryFiles){.watchable = true};
    DIR *listing = opendir(folder);
    if (!listing)
        return cannot_list(folder, errno, error);
    UnreadFiles unread = {.folder = folder, .unit = unit};
    for (struct dirent *entry; errno = 0, (entry = readdir(listing));)
        take_entry(listing, entry->d_name, before, now, &unread);
    int code = errno;
    closedir(listing);
    if (code == 0 && unread.files.count > 0)
        parallel_for(unread.files.count, read_file, &unread);
    for (size_t i = 0; i < unread.files.count; i++)
        now->watchable = now->watchable && !unread.files.items[i]->fault;
    now->as_before = unread.files.count == 0 && now->files.count == before->files.count;
    ARRAY_FREE(&unread.files);
    if (code != 0) {
        library_files_free(now);
        return cannot_list(folder, code, error);
    }
    if (!now->as_before && now->files.count > 1)
        qsort(now->files.items, now->files.count, sizeof(LibraryFile *), by_name);
    return true;
}

void library_files_free(LibraryFiles *files)
{
    for (size_t i = 0; i < files->files.count; i++) {
        LibraryFile *file = files->files.items[i];
        if (atomic_fetch_sub(&file->users, 1) > 1)
            continue;
        parts_free(&file->parts);
        ARRAY_FREE(&file->known);
        free(file->unit_guess);
        free(file->fault);
        free(file->name);
        free(file);
    }
    ARRAY_FREE(&files->files);
}
