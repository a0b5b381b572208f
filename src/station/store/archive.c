/* Sizes are added up once at the start and then kept in memory, so pruning walks no directories. */
#include "station/store/archive.h"

#include <dirent.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/limits.h"

static bool run_directory(const Archive *archive, RunKey key, char path[PATH_MAX])
{
    return snprintf(path, PATH_MAX, "%s/%lld/%lld", archive->root, (long long)key.job_id,
                    (long long)key.run_id) < PATH_MAX;
}

static bool file_path(const Archive *archive, RunKey key, const char *name, char path[PATH_MAX],
                      Error *error)
{
    char directory[PATH_MAX];
    return (run_directory(archive, key, directory) && path_join(path, directory, name)) ||
           FAIL(error, "Choose a shorter station.state_dir.", "the path of %s is too long", name);
}

/* The names in a directory that are plain numbers. */
typedef ARRAY(int64_t) Numbers;

static Numbers numbered_entries(const char *path)
{
    Numbers numbers = {0};
    DIR *directory = opendir(path);
    for (const struct dirent *entry; directory && (entry = readdir(directory));)
        if (strspn(entry->d_name, "0123456789") == strlen(entry->d_name))
            ARRAY_PUSH(&numbers, strtoll(entry->d_name, NULL, 10));
    if (directory)
        closedir(directory);
    return numbers;
}

static uint64_t measure(const Archive *archive, RunKey key)
{
    char path[PATH_MAX];
    uint64_t bytes = 0;
    DIR *directory = run_directory(archive, key, path) ? opendir(path) : NULL;
    struct stat status;
    for (const struct dirent *entry; directory && (entry = readdir(directory));)
        if (fstatat(dirfd(directory), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
            S_ISREG(status.st_mode))
            bytes += (uint64_t)status.st_size;
    if (directory)
        closedir(directory);
    return bytes;
}

static int compare_age(const void *first, const void *second)
{
    RunKey a = ((const ArchiveEntry *)first)->key, b = ((const ArchiveEntry *)second)->key;
    if (a.job_id != b.job_id)
        return a.job_id < b.job_id ? -1 : 1;
    return (a.run_id > b.run_id) - (a.run_id < b.run_id);
}

void archive_open(Archive *archive, const char *state_dir)
{
    *archive = (Archive){0};
    path_join(archive->root, state_dir, "jobs");
    Numbers jobs = numbered_entries(archive->root);
    for (size_t i = 0; i < jobs.count; i++) {
        Text path = {0};
        text_printf(&path, "%s/%lld", archive->root, (long long)jobs.items[i]);
        Numbers runs = numbered_entries(text_string(&path));
        for (size_t j = 0; j < runs.count; j++) {
            RunKey key = {jobs.items[i], runs.items[j]};
            ARRAY_PUSH(&archive->entries, (ArchiveEntry){key, measure(archive, key)});
        }
        ARRAY_FREE(&runs);
        text_free(&path);
    }
    ARRAY_FREE(&jobs);
    if (archive->entries.count > 0)
        qsort(archive->entries.items, archive->entries.count, sizeof(ArchiveEntry), compare_age);
}

void archive_close(Archive *archive)
{
    ARRAY_FREE(&archive->entries);
}

static ArchiveEntry *entry_for(Archive *archive, RunKey key)
{
    for (size_t i = archive->entries.count; i-- > 0;) {
        ArchiveEntry *entry = &archive->entries.items[i];
        if (entry->key.job_id == key.job_id && entry->key.run_id == key.run_id)
            return entry;
    }
    ARRAY_PUSH(&archive->entries, (ArchiveEntry){key, 0});
    return &ARRAY_LAST(&archive->entries);
}

/* A new directory outlives a power cut only once its parent has been synced. */
static void sync_parents(const char *directory)
{
    static const char *const parents[] = {"..", "../..", "../../.."};
    for (size_t i = 0; i < COUNT_OF(parents); i++) {
        char path[PATH_MAX];
        int fd = path_join(path, directory, parents[i]) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
        if (fd >= 0) {
            fsync(fd);
            close(fd);
        }
    }
}

bool archive_write(Archive *archive, RunKey key, const char *name, const Bytes *file, Error *error)
{
    char directory[PATH_MAX], path[PATH_MAX];
    if (!file_path(archive, key, name, path, error) || !run_directory(archive, key, directory))
        return false;
    if (!file_exists(directory)) {
        if (!directory_create(directory, 0770, error))
            return false;
        sync_parents(directory);
    }
    bool written = file_write(path, text_string(file), file->size, error);
    entry_for(archive, key)->bytes = measure(archive, key);
    return written;
}

bool archive_read(const Archive *archive, RunKey key, const char *name, Bytes *file, Error *error)
{
    char path[PATH_MAX];
    return file_path(archive, key, name, path, error) &&
           file_read(path, LIMIT_PICTURE_BYTES, file, error);
}

bool archive_has(const Archive *archive, RunKey key, const char *name)
{
    char path[PATH_MAX];
    return file_path(archive, key, name, path, NULL) && file_exists(path);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    remove(path);
    return 0;
}

void directory_remove_tree(const char *path)
{
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

void archive_remove(Archive *archive, RunKey key)
{
    char path[PATH_MAX], job_directory[PATH_MAX];
    if (run_directory(archive, key, path) && path_directory(job_directory, path)) {
        directory_remove_tree(path);
        rmdir(job_directory); /* if that was its last */
    }
    ArchiveEntry *entry = entry_for(archive, key);
    size_t later = (size_t)(&ARRAY_LAST(&archive->entries) - entry);
    memmove(entry, entry + 1, later * sizeof *entry);
    archive->entries.count--;
}

void archive_prune(Archive *archive, uint64_t limit_bytes,
                   bool (*needed)(RunKey key, void *context), void *context)
{
    uint64_t bytes = 0;
    for (size_t i = 0; i < archive->entries.count; i++)
        bytes += archive->entries.items[i].bytes;
    for (size_t i = 0; i < archive->entries.count && bytes > limit_bytes;) {
        ArchiveEntry entry = archive->entries.items[i];
        if (needed(entry.key, context)) {
            i++;
        } else {
            bytes -= entry.bytes;
            archive_remove(archive, entry.key);
        }
    }
}
