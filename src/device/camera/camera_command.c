/* Photos that the program in camera.command takes. Its words come from that setting alone, apart
 * from the name of a new file in a private folder. */
#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/array.h"
#include "base/file.h"
#include "base/limits.h"
#include "device/camera/child_program.h"
#include "format/picture/picture.h"

static const char photo_mark[] = "{photo}";
static const char *const try_by_hand = "Check the camera's cable, and try camera.command in a "
                                       "terminal. Most USB and board cameras need the group video.";

typedef ARRAY(char *) CommandWords; /* the last is null */

static void *create(const Settings *settings)
{
    return string_duplicate(settings->camera.command);
}

static void free_words(CommandWords *words)
{
    for (size_t i = 0; i < words->count; i++)
        free(words->items[i]);
    ARRAY_FREE(words);
}

/* Blanks separate the words, except inside '' or "". Nothing else has a special meaning. */
static bool split(const char *command, const char *photo_path, CommandWords *words, Error *error)
{
    char quote = 0;
    while (*(command += strspn(command, " \t"))) {
        Text word = {0};
        for (; *command && (quote || !strchr(" \t", *command)); command++) {
            if (!strncmp(command, photo_mark, strlen(photo_mark))) {
                text_add(&word, photo_path);
                command += strlen(photo_mark) - 1;
            } else if (quote ? *command == quote : *command == '"' || *command == '\'') {
                quote = (char)(quote ? 0 : *command);
            } else {
                text_add_char(&word, *command);
            }
        }
        ARRAY_PUSH(words, string_duplicate(text_string(&word)));
        text_free(&word);
    }
    ARRAY_PUSH(words, NULL);
    if (!words->items[0])
        return FAIL(error,
                    "Set it to a program that takes a photo, such as: fswebcam --no-banner {photo}",
                    "camera.command is not set");
    return !quote ||
           FAIL(error, "Add the closing quote.", "a quote in camera.command is not closed");
}

static bool is_installed(const char *program)
{
    if (strchr(program, '/'))
        return !access(program, X_OK);
    const char *search = getenv("PATH");
    char *folders = string_duplicate(search ? search : "/bin:/usr/bin"), path[PATH_MAX];
    bool found = false;
    for (char *rest = folders; rest && !found;) {
        const char *folder = strsep(&rest, ":");
        found = path_join(path, *folder ? folder : ".", program) && !access(path, X_OK);
    }
    free(folders);
    return found;
}

static bool tend(void *source, CameraStatus *status, Error *error)
{
    CommandWords words = {0};
    status->connected = split(source, photo_mark, &words, error) &&
                        (is_installed(words.items[0]) ||
                         FAIL(error, "Install it, or give its whole path in camera.command.",
                              "the program %s is missing, or may not be run", words.items[0]));
    string_copy_printable(status->model, sizeof status->model,
                          words.items[0] ? path_name(words.items[0]) : "");
    free_words(&words);
    return status->connected;
}

/* What the program said, as one line. error_set() makes the rest of it safe to show. */
static const char *one_line(Text *complaints)
{
    for (size_t i = 0; i < complaints->size; i++)
        if (strchr("\r\n\t", complaints->data[i]))
            complaints->data[i] = ' ';
    return complaints->size ? string_trim(complaints->data) : "";
}

/* `path` is null when the photo is the program's output. Some programs exit with 0 after a fault.
 */
static bool collect(const char *program, ChildResult *result, const char *path, Bytes *photo,
                    Error *error)
{
    const char *said = one_line(&result->complaints), *colon = *said ? ": " : "";
    if (!WIFEXITED(result->status))
        return FAIL(error, try_by_hand, "%s was ended by signal %d%s%s", program,
                    WTERMSIG(result->status), colon, said);
    if (WEXITSTATUS(result->status))
        return FAIL(error, try_by_hand, "%s failed with status %d%s%s", program,
                    WEXITSTATUS(result->status), colon, said);
    if (!path) {
        text_free(photo);
        *photo = result->output;
        result->output = (Bytes){0};
    } else if (file_exists(path) && !file_read(path, LIMIT_PICTURE_BYTES, photo, error)) {
        return false;
    }
    if (!photo->size)
        return FAIL(error, try_by_hand, "%s wrote no photo to %s%s%s", program,
                    path ? photo_mark : "its standard output", colon, said);
    if (picture_size(photo, &(int){0}, &(int){0}, error))
        return true;
    error_prefix(error, "the photo from %s", program);
    return false;
}

static void remove_folder(const char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));)
        unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
    rmdir(path);
}

static bool capture(void *source, const CaptureWait *wait, Bytes *photo, Error *error)
{
    const char *temporary = getenv("TMPDIR");
    char folder[PATH_MAX], path[PATH_MAX];
    if (!path_join(folder, temporary && *temporary == '/' ? temporary : "/tmp",
                   "panto-photo-XXXXXX") ||
        !mkdtemp(folder))
        return FAIL(error, "Free some space in /tmp.", "cannot make a folder for the photo: %s",
                    strerror(errno));
    CommandWords words = {0};
    ChildResult result = {0};
    bool ok = (path_join(path, folder, "photo.jpg") ||
               FAIL(error, "Shorten it.", "TMPDIR is too long")) &&
              split(source, path, &words, error) &&
              child_program_run(words.items, LIMIT_PICTURE_BYTES, wait, &result, error) &&
              collect(path_name(words.items[0]), &result, strstr(source, photo_mark) ? path : NULL,
                      photo, error);
    text_free(&result.output);
    text_free(&result.complaints);
    free_words(&words);
    remove_folder(folder);
    return ok;
}

const CameraSource command_source = {create, tend, capture, free,
                                     "Check the camera's cable, and try camera.command in a "
                                     "terminal. If it is only slow, raise camera.timeout_s."};
