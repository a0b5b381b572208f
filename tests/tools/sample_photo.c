/* sample_photo KIND FILE [SECTION.KEY=VALUE]...: the demo's sample for a kind of job. */
#include <stdio.h>

#include "base/file.h"
#include "job/job.h"

int main(int count, char **words)
{
    static Settings settings;
    const JobKind *kind = count > 2 ? job_kind_find(words[1]) : NULL;
    Error error = {.cause = "usage: sample_photo KIND FILE [SECTION.KEY=VALUE]..."};
    Bytes photo = {0};
    settings_defaults(&settings);
    bool ok = kind != NULL;
    for (int i = 3; ok && i < count; i++)
        ok = settings_assign(&settings, words[i], &error);
    ok = ok && kind->sample(&settings, 1, &photo, &error) &&
         file_write(words[2], photo.data, photo.size, &error);
    if (!ok)
        fprintf(stderr, "%s\n", error.cause);
    text_free(&photo);
    return !ok;
}
