/* File names taken apart and put together, as declared in base/file.h. */
#include <string.h>

#include "base/file.h"

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_extension(const char *path)
{
    const char *dot = strrchr(path_name(path), '.');
    return dot ? dot + 1 : "";
}

bool path_join(char joined[PATH_MAX], const char *directory, const char *name)
{
    if (name[0] == '/' || !directory[0])
        return string_copy(joined, PATH_MAX, name);
    Text whole = {0};
    text_printf(&whole, "%s%s%s", directory, *path_name(directory) ? "/" : "", name);
    bool fits = string_copy(joined, PATH_MAX, whole.data);
    text_free(&whole);
    return fits;
}

bool path_directory(char directory[PATH_MAX], const char *path)
{
    size_t length = (size_t)(path_name(path) - path);
    if (!length)
        return string_copy(directory, PATH_MAX, ".");
    if (length >= PATH_MAX)
        return false;
    length -= length > 1; /* the root keeps its slash */
    memmove(directory, path, length);
    directory[length] = '\0';
    return true;
}
