#include "tools/files.h"

#include "base/numbers.h"
#include "base/status.h"
#include "lib/io/output.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool would_overwrite(const char *input, const char *output)
{
    struct stat one, other;
    if (!input || (strcmp(input, "-") == 0 ? fstat(STDIN_FILENO, &one) : stat(input, &one)) != 0)
        return false;
    return S_ISREG(one.st_mode) && stat(output, &other) == 0 && one.st_dev == other.st_dev &&
           one.st_ino == other.st_ino;
}

static spica_status check_output(const struct arguments *arguments, const char *flag,
                                 const char *path)
{
    if (!path)
        return SPICA_OK;
    if (arguments->json && is_standard_output(path))
        return FAIL(SPICA_ERROR_ARGUMENT, "--json and %s cannot both use standard output", flag);
    if (would_overwrite(arguments->operand[0], path) || would_overwrite(arguments->rhs, path))
        return FAIL(SPICA_ERROR_ARGUMENT, "%s would overwrite the input file %s", flag, path);
    return output_check(path);
}

spica_status check_files(const struct arguments *arguments)
{
    const char *rhs = arguments->rhs, *output = arguments->output, *trace = arguments->trace;
    if (rhs && strcmp(rhs, "-") == 0 && strcmp(arguments->operand[0], "-") == 0)
        return FAIL(SPICA_ERROR_ARGUMENT,
                    "the matrix and the right-hand side cannot both come from standard input");
    if (output && trace && is_same_output(output, trace))
        return FAIL(SPICA_ERROR_ARGUMENT, "-o and --trace cannot both write %s", trace);
    TRY(check_output(arguments, "-o", output));
    TRY(check_output(arguments, "--svg", arguments->svg));
    return check_output(arguments, "--trace", trace);
}

FILE *report_stream(const struct arguments *arguments)
{
    const char *const paths[] = {arguments->output, arguments->trace, arguments->svg};
    for (int p = 0; p < COUNT_OF(paths); p++)
        if (paths[p] && is_standard_output(paths[p]))
            return stderr;
    return stdout;
}
