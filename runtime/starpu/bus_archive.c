/* Packs the bus files into an archive, and unpacks them. */
#include "runtime/starpu/bus_archive.h"

#include "base/hash.h"
#include "base/memory.h"
#include "base/store.h"
#include "runtime/starpu/bus_files.h"

#include <dirent.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

/* The archive is a checksum of CHECKSUM bytes, then each file's name and text, each ended by a zero
 * byte. */
enum { CHECKSUM = sizeof(uint64_t), LARGEST_ARCHIVE = 4 << 20 };

/* The name includes the host's, since the machines of a cluster share a store. */
static void archive_name(uint64_t key, char *name, size_t size)
{
    char host[64] = "";
    gethostname(host, sizeof host - 1);
    snprintf(name, size, "buses-%s-%016llx", host, (unsigned long long)key);
}

/* Writes out the files that an archive holds from `next` to `end`. Returns false if it cannot. */
static bool unpack(const struct directory *directory, const char *next, const char *end)
{
    while (next < end) {
        const char *text = next + strlen(next) + 1;
        FILE *file = text < end ? bus_file_open(directory, next, "we") : NULL;
        if (!file)
            return false;
        const bool written = fputs(text, file) >= 0;
        if (fclose(file) != 0 || !written)
            return false;
        next = text + strlen(text) + 1;
    }
    return true;
}

bool bus_archive_restore(const struct directory *directory, uint64_t key)
{
    char name[NAME_MAX];
    size_t bytes;
    archive_name(key, name, sizeof name);
    char *archive = store_read(name, &bytes);
    bool restored = false;
    if (archive && bytes > CHECKSUM) {
        const uint64_t checksum = hash_bytes(0, archive + CHECKSUM, bytes - CHECKSUM);
        restored = memcmp(archive, &checksum, CHECKSUM) == 0 &&
                   unpack(directory, archive + CHECKSUM, archive + bytes);
    }
    free(archive);
    return restored;
}

/* Appends a file to an archive of `*bytes`. False if it cannot. */
static bool pack(const struct directory *directory, const char *name, char *archive, size_t *bytes)
{
    FILE *file =
        *bytes + NAME_MAX + 2 < LARGEST_ARCHIVE ? bus_file_open(directory, name, "re") : NULL;
    if (!file)
        return false;
    *bytes += sprintf(archive + *bytes, "%s", name) + 1;
    *bytes += fread(archive + *bytes, 1, LARGEST_ARCHIVE - 1 - *bytes, file);
    archive[(*bytes)++] = 0;
    const bool whole = feof(file);
    fclose(file);
    return whole;
}

void bus_archive_save(const struct directory *directory, uint64_t key)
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
    if (whole) {
        const uint64_t checksum = hash_bytes(0, archive + CHECKSUM, bytes - CHECKSUM);
        memcpy(archive, &checksum, CHECKSUM);
        archive_name(key, name, sizeof name);
        store_write(name, archive, bytes);
    }
    free(archive);
}
