/* Any command line, one word a line, is refused or leaves options that read back as they are. */
#include "cli/arguments.h"

#include "tests/fuzz/target.h"

#include <string.h>

enum { MOST_WORDS = 64 };

static void check_options(spica_options *options)
{
    char text[SPICA_TEXT_SIZE], again[SPICA_TEXT_SIZE];
    for (int o = 0; spica_describe_option(o); o++) {
        const char *name = spica_describe_option(o)->name;
        MUST(spica_options_get(options, name, text, sizeof text) == SPICA_OK);
        MUST(spica_options_set(options, name, text) == SPICA_OK);
        MUST(spica_options_get(options, name, again, sizeof again) == SPICA_OK);
        MUST(strcmp(text, again) == 0);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char *line = calloc(size + 1, 1);
    MUST(line);
    char *words[MOST_WORDS + 1] = {"spica"}, *rest = memcpy(line, bytes, size);
    int count = 1;
    while (count < MOST_WORDS && rest && *rest)
        words[count++] = strsep(&rest, "\n");

    struct arguments arguments;
    const spica_status status = parse_arguments(count, words, &arguments);
    MUST(status == SPICA_OK || (status == SPICA_ERROR_ARGUMENT && spica_message()[0]));
    MUST(status != SPICA_OK || arguments.repeat > 0);
    if (arguments.options)
        check_options(arguments.options);
    spica_options_free(arguments.options);
    free(line);
    return 0;
}
