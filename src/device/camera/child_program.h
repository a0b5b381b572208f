/* Runs another program without a shell. It gets a session of its own, ordinary signals, no input
 * and none of our descriptors. When this returns, it and its process group have been ended. */
#pragma once

#include "device/camera/camera_source.h"

typedef struct {
    int status;      /* as waitpid() gives it */
    Bytes output;    /* its standard output */
    Text complaints; /* the end of its standard error */
} ChildResult;

/* False when it cannot start, writes more than `most_output_bytes`, or is no longer wanted.
 * The caller frees the result's texts in every case. */
bool child_program_run(char *const words[], size_t most_output_bytes, const CaptureWait *wait,
                       ChildResult *result, Error *error);
