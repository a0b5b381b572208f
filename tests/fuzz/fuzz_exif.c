/* Any bytes as a picture's EXIF tag. They are read in place, so that one byte too far is seen. */
#include <stdlib.h>

#include "format/picture/exif.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    ExifOrientation orientation = exif_orientation(&(Bytes){(char *)data, size, size});
    if (orientation < EXIF_UPRIGHT || orientation > EXIF_TURN_ANTICLOCKWISE)
        abort();
    return 0;
}
