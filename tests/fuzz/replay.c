/* Runs a fuzz target on every start of each file in some folders. It aborts on a failure. */
#include "tests/fuzz/target.h"

#include <glob.h>

int main(int argc, char **argv)
{
    MUST(argc > 1);
    for (int folder = 1; folder < argc; folder++) {
        static uint8_t bytes[1 << 16];
        glob_t files;
        snprintf((char *)bytes, sizeof bytes, "%s/*", argv[folder]);
        MUST(glob((char *)bytes, 0, NULL, &files) == 0);
        for (size_t f = 0; f < files.gl_pathc; f++) {
            FILE *file = fopen(files.gl_pathv[f], "rb");
            MUST(file);
            const size_t size = fread(bytes, 1, sizeof bytes, file);
            fclose(file);
            for (size_t length = 0; length <= size; length++)
                LLVMFuzzerTestOneInput(bytes, length);
        }
        globfree(&files);
    }
    return 0;
}
