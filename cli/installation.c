/* Finds the compiler, the operating system, the libraries and the environment of this process. */
#include "cli/installation.h"

#include "base/numbers.h"
#include "spica/spica.h"

#include <limits.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#ifdef __clang__
static const char compiler[] = __VERSION__;
#else
static const char compiler[] = "GCC " __VERSION__;
#endif

/* Appends a word to `list`, of SPICA_TEXT_SIZE bytes, if it starts with one of the prefixes. */
static void append_if(char *list, const char *word, const char *const *prefixes, int count)
{
    const size_t length = strlen(list);
    for (int p = 0; p < count; p++)
        if (strncmp(word, prefixes[p], strlen(prefixes[p])) == 0)
            snprintf(list + length, SPICA_TEXT_SIZE - length, "%s%s", length ? " " : "", word);
}

/* Lists a loaded library if it serves devices. With links followed, the name of its file gives its
 * version: that of libcuda is the version of NVIDIA's driver. */
static int list_library(struct dl_phdr_info *library, size_t size, void *list)
{
    static const char *const prefixes[] = {
        "libstarpu", "libcuda",   "libcublas.", "libcusolver",   "libOpenCL",  "libclblast",
        "libpocl.",  "libamdocl", "libigdrcl",  "libMesaOpenCL", "libRusticl", "libnvidia-opencl"};
    char path[PATH_MAX];
    (void)size;
    if (realpath(library->dlpi_name, path))
        append_if(list, strrchr(path, '/') + 1, prefixes, COUNT_OF(prefixes));
    return 0;
}

static void list_environment(char *list)
{
    static const char *const prefixes[] = {
        "STARPU_", "CUDA_VISIBLE_DEVICES=", "ROCR_VISIBLE_DEVICES=", "OMP_NUM_THREADS="};
    for (char **variable = environ; *variable; variable++)
        append_if(list, *variable, prefixes, COUNT_OF(prefixes));
}

void show_installation(void (*show)(const char *name, const char *text))
{
    char system[SPICA_TEXT_SIZE] = "unknown";
    char libraries[SPICA_TEXT_SIZE] = "", environment[SPICA_TEXT_SIZE] = "";
    struct utsname names;
    if (uname(&names) == 0)
        snprintf(system, sizeof system, "%s %s %s", names.sysname, names.release, names.machine);
    dl_iterate_phdr(list_library, libraries);
    list_environment(environment);
    show("compiler", compiler);
    show("system", system);
    show("libraries", libraries[0] ? libraries : "none");
    show("environment", environment[0] ? environment : "none");
}
