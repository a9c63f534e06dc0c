/* StarPU's temporary directory, and the archive that keeps its bus measurements between runs. */
#include "runtime/starpu/directory.h"

#include "base/hash.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/status.h"
#include "base/store.h"
#include "runtime/starpu/build.h"

#include <dirent.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The archive is a checksum of CHECKSUM bytes, then each file's name and text, each ended by a zero
 * byte. */
enum { CHECKSUM = sizeof(uint64_t), LARGEST_ARCHIVE = 4 << 20 };

/* The archive's name in the store (base/store.h). Measurements hold for one machine, one build of
 * StarPU and one choice of devices, so the name depends on all three. */
static void archive_name(char *name, size_t size)
{
    static const char *const variables[] = {"CUDA_VISIBLE_DEVICES", "STARPU_OPENCL_ON_CPUS",
                                            "STARPU_HOSTNAME", "OCL_ICD_VENDORS", "POCL_DEVICES"};
    int build[] = {0, 0, 0, STARPU_MAXNODES, STARPU_MAXCPUS, WITH_CUDA};
    starpu_get_version(&build[0], &build[1], &build[2]);
    uint64_t key = hash_bytes(0, build, sizeof build);
    for (int v = 0; v < COUNT_OF(variables); v++) {
        const char *value = getenv(variables[v]);
        key = hash_bytes(key, value ? value : "", value ? strlen(value) : 0);
    }
    char host[64] = "";
    gethostname(host, sizeof host - 1);
    snprintf(name, size, "buses-%s-%016llx", host, (unsigned long long)key);
}

/* Opens a file of the directory's bus/ folder. A name with a slash is refused. */
static FILE *open_in(const struct directory *directory, const char *name, const char *mode)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/bus/%s", directory->path, name);
    return strchr(name, '/') ? NULL : fopen(path, mode);
}

/* Writes out the files that an archive holds from `next` to `end`. Returns false if it cannot. */
static bool unpack(const struct directory *directory, const char *next, const char *end)
{
    while (next < end) {
        const char *text = next + strlen(next) + 1;
        FILE *file = text < end ? open_in(directory, next, "we") : NULL;
        if (!file)
            return false;
        const bool written = fputs(text, file) >= 0;
        if (fclose(file) != 0 || !written)
            return false;
        next = text + strlen(text) + 1;
    }
    return true;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    remove(path);
    return 0;
}

static void remove_tree(const char *path)
{
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

/* Unpacks the stored archive into the directory, if it exists and is intact. */
static void restore(struct directory *directory)
{
    char name[NAME_MAX], buses[PATH_MAX];
    size_t bytes;
    archive_name(name, sizeof name);
    snprintf(buses, sizeof buses, "%s/bus", directory->path);
    char *archive = store_read(name, &bytes);
    if (archive && bytes > CHECKSUM) {
        const uint64_t checksum = hash_bytes(0, archive + CHECKSUM, bytes - CHECKSUM);
        if (memcmp(archive, &checksum, CHECKSUM) == 0 && mkdir(buses, 0700) == 0 &&
            unpack(directory, archive + CHECKSUM, archive + bytes))
            directory->checksum = checksum;
        else
            remove_tree(buses);
    }
    free(archive);
}

spica_status directory_make(struct directory *directory)
{
    const char *places[] = {getenv("TMPDIR"), "/tmp", "/dev/shm", "/var/tmp"};
    const int room = sizeof directory->path;
    directory->checksum = 0;
    for (int i = 0; i < COUNT_OF(places); i++) {
        if (places[i] && places[i][0] == '/' &&
            snprintf(directory->path, room, "%s/spica-XXXXXX", places[i]) < room &&
            mkdtemp(directory->path)) {
            restore(directory);
            return SPICA_OK;
        }
    }
    return FAIL(SPICA_ERROR_RESOURCE, "StarPU needs a writable temporary directory; set TMPDIR");
}

/* Appends a file to an archive of `*bytes`. False if it cannot. */
static bool pack(const struct directory *directory, const char *name, char *archive, size_t *bytes)
{
    FILE *file = *bytes + NAME_MAX + 2 < LARGEST_ARCHIVE ? open_in(directory, name, "re") : NULL;
    if (!file)
        return false;
    *bytes += sprintf(archive + *bytes, "%s", name) + 1;
    *bytes += fread(archive + *bytes, 1, LARGEST_ARCHIVE - 1 - *bytes, file);
    archive[(*bytes)++] = 0;
    const bool whole = feof(file);
    fclose(file);
    return whole;
}

/* Stores the directory's measurements if they have changed. A failure is ignored, since it costs
 * only the time to measure again. */
static void save(const struct directory *directory)
{
    char name[NAME_MAX], buses[PATH_MAX];
    snprintf(buses, sizeof buses, "%s/bus", directory->path);
    struct dirent **entries = NULL;
    const int count = scandir(buses, &entries, NULL, alphasort);
    char *archive = allocate(LARGEST_ARCHIVE, 1);
    size_t bytes = CHECKSUM;
    bool whole = archive && count > 0;
    for (int e = 0; e < count; e++) {
        if (whole && entries[e]->d_name[0] != '.')
            whole = pack(directory, entries[e]->d_name, archive, &bytes);
        free(entries[e]);
    }
    free(entries);
    const uint64_t checksum = whole ? hash_bytes(0, archive + CHECKSUM, bytes - CHECKSUM) : 0;
    if (whole && checksum != directory->checksum) {
        memcpy(archive, &checksum, CHECKSUM);
        archive_name(name, sizeof name);
        store_write(name, archive, bytes);
    }
    free(archive);
}

void directory_remove(const struct directory *directory, bool keep)
{
    if (keep)
        save(directory);
    remove_tree(directory->path);
}
