/* Makes and removes StarPU's temporary directory. */
#include "runtime/starpu/directory.h"

#include "base/numbers.h"
#include "base/status.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>

spica_status directory_make(struct directory *directory)
{
    const char *places[] = {getenv("TMPDIR"), "/tmp", "/dev/shm", "/var/tmp"};
    const int room = sizeof directory->path;
    for (int i = 0; i < COUNT_OF(places); i++)
        if (places[i] && places[i][0] == '/' &&
            snprintf(directory->path, room, "%s/spica-XXXXXX", places[i]) < room &&
            mkdtemp(directory->path))
            return SPICA_OK;
    return FAIL(SPICA_ERROR_RESOURCE, "StarPU needs a writable temporary directory; set TMPDIR");
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    remove(path);
    return 0;
}

void directory_remove(const struct directory *directory)
{
    nftw(directory->path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}
