/* Photos that another program writes into a folder. The folder is polled, since inotify is blind on
 * a network share. A file counts once it has stopped changing and decodes to its end. */
#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/array.h"
#include "base/file.h"
#include "base/limits.h"
#include "device/camera/camera_source.h"
#include "format/picture/picture.h"

static const double poll_every_s = 0.1;
/* A file that is no whole picture after this many unchanged polls is reported. */
enum { POLLS_BEFORE_GIVING_UP = 50 };

/* One state of one file; a rename keeps it. */
typedef struct {
    long long inode, size, modified_ns;
} Version;

typedef struct {
    char path[SETTING_PATH_SIZE];
    ARRAY(Version) old; /* sorted */
} Folder;

typedef struct {
    Version version;
    char path[PATH_MAX];
} Found;

static void *create(const Settings *settings)
{
    Folder *folder = NEW(Folder, 1);
    string_copy(folder->path, sizeof folder->path, settings->camera.folder);
    return folder;
}

static void destroy(void *source)
{
    Folder *folder = source;
    ARRAY_FREE(&folder->old);
    free(folder);
}

static int compare_versions(const void *one, const void *other)
{
    return memcmp(one, other, sizeof(Version));
}

/* Hidden files, drafts, and the notes and RAW twins that come beside a photo. */
static bool is_passed_over(const char *name)
{
    static const char *const extensions[] = {"tmp", "part", "crdownload", "xmp", "db",  "ini",
                                             "txt", "cr2",  "cr3",        "nef", "arw", "dng"};
    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        if (!strcasecmp(path_extension(name), extensions[i]))
            return true;
    return name[0] == '.';
}

/* With `newest`, finds the latest file that is not old; without, takes every file as old. */
static bool scan(Folder *folder, Found *newest, Error *error)
{
    DIR *directory = opendir(folder->path);
    if (!directory)
        return FAIL(error, "Set camera.folder to the folder that photos arrive in.",
                    "cannot read the photo folder \"%s\": %s", folder->path, strerror(errno));
    for (const struct dirent *entry; (entry = readdir(directory));) {
        struct stat about;
        if (is_passed_over(entry->d_name) || fstatat(dirfd(directory), entry->d_name, &about, 0) ||
            !S_ISREG(about.st_mode))
            continue;
        Version version = {(long long)about.st_ino, about.st_size,
                           about.st_mtim.tv_sec * 1000000000LL + about.st_mtim.tv_nsec};
        if (!newest)
            ARRAY_PUSH(&folder->old, version);
        else if ((!newest->path[0] || version.modified_ns > newest->version.modified_ns) &&
                 !bsearch(&version, folder->old.items, folder->old.count, sizeof version,
                          compare_versions) &&
                 path_join(newest->path, folder->path, entry->d_name))
            newest->version = version;
    }
    closedir(directory);
    return true;
}

static bool tend(void *source, CameraStatus *status, Error *error)
{
    Folder *folder = source;
    folder->old.count = 0;
    ARRAY_RESERVE(&folder->old, 1);
    status->connected = scan(folder, NULL, error);
    qsort(folder->old.items, folder->old.count, sizeof(Version), compare_versions);
    string_copy_printable(status->model, sizeof status->model, folder->path);
    return status->connected;
}

static bool read_whole_picture(const char *path, Bytes *photo, Error *error)
{
    Image image = {0};
    if (!file_read(path, LIMIT_PICTURE_BYTES, photo, error))
        return false;
    bool whole = picture_decode(photo, &image, error);
    image_free(&image);
    if (!whole)
        error_prefix(error, "%s", path);
    return whole;
}

static bool capture(void *source, const CaptureWait *wait, Bytes *photo, Error *error)
{
    Version watched = {0};
    int unchanged_polls = 0;
    while (wait->still_wanted_after(wait->context, poll_every_s)) {
        Found newest = {0};
        if (!scan(source, &newest, error))
            return false;
        bool same = newest.path[0] && !compare_versions(&newest.version, &watched);
        unchanged_polls = same ? unchanged_polls + 1 : 0;
        watched = newest.version;
        if (unchanged_polls == 1 && read_whole_picture(newest.path, photo, error))
            return true;
        if (unchanged_polls == POLLS_BEFORE_GIVING_UP)
            return read_whole_picture(newest.path, photo, error);
    }
    return FAIL(error, "", "the photo is no longer wanted");
}

const CameraSource folder_source = {
    create, tend, capture, destroy,
    "Ask for the photo first, then take it: only a JPEG or PNG that arrives in camera.folder "
    "afterwards counts."};
