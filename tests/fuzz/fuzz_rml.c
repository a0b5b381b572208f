/* Any bytes as RML-1. What would be sent must read back as the very path that was checked. */
#include <stdint.h>
#include <string.h>

#include "format/rml_read.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Text text = {0};
    RmlProgram first = {0};
    RmlProgram again = {0};
    text_add_bytes(&text, data, size);
    if (rml_read(text_string(&text), 0.01, &first, &(Error){0}) &&
        (!rml_read(first.commands.data, 0.01, &again, NULL) ||
         strcmp(first.commands.data, again.commands.data) != 0 ||
         vec3_length(vec3_sub(toolpath_end(&first.path), toolpath_end(&again.path))) != 0))
        abort();
    rml_program_free(&first);
    rml_program_free(&again);
    text_free(&text);
    return 0;
}
