/* Collective operations between jobs, and the agreement of all ranks on one status. */
#include "runtime/cluster.h"

#include "base/memory.h"
#include "base/status.h"
#include "runtime/transport.h"

#include <stdio.h>
#include <string.h>

/* To agree, each rank packs its status's precedence, its column and its rank into one number, its
 * claim. The least claim names the root cause. */
enum { RANK_BITS = 24, COLUMN_BITS = 32 };

/* Statuses in order of precedence. A failure leaves garbage behind, which can cause any of the
 * failures listed after it on another rank. */
enum precedence { ANY_OTHER, RETRY, NOT_DEFINITE, ELSEWHERE, SUCCESS };

static enum precedence precedence_of(spica_status status)
{
    if (status == STATUS_RETRY)
        return RETRY;
    if (status == STATUS_ELSEWHERE)
        return ELSEWHERE;
    return status >= 0 ? SUCCESS : status == SPICA_ERROR_NOT_DEFINITE ? NOT_DEFINITE : ANY_OTHER;
}

static bool has_peers(const struct cluster *cluster)
{
    return cluster && cluster->transport && cluster->size > 1;
}

spica_status cluster_agree_at(struct cluster *cluster, spica_status status, int32_t *column)
{
    if (!has_peers(cluster))
        return status;
    const int64_t precedence = precedence_of(status);
    const int64_t at = precedence == NOT_DEFINITE ? max32(0, *column) : 0;
    int64_t claim = (precedence << COLUMN_BITS | at) << RANK_BITS | cluster->rank;
    cluster->transport->least(cluster, &claim, 1);
    cluster->agreed = SPICA_OK;
    if (claim >> (COLUMN_BITS + RANK_BITS) == SUCCESS)
        return status;

    const int winner = (int)(claim % (1 << RANK_BITS));
    struct {
        spica_status status;
        int32_t column;
        char message[SPICA_TEXT_SIZE];
    } cause = {status, *column, ""};
    snprintf(cause.message, sizeof cause.message, "%s", spica_message());
    cluster->transport->broadcast(cluster, winner, &cause, sizeof cause);
    *column = cause.column;
    cluster->agreed = cause.status;
    return winner == 0 ? FAIL(cause.status, "%s", cause.message)
                       : FAIL(cause.status, "on rank %d: %s", winner, cause.message);
}

spica_status cluster_agree(struct cluster *cluster, spica_status status)
{
    return cluster_agree_at(cluster, status, &(int32_t){0});
}

spica_status cluster_finish(struct cluster *cluster, spica_status status)
{
    if (!has_peers(cluster))
        return status;
    if (status >= 0 || status != cluster->agreed)
        status = cluster_agree(cluster, status);
    cluster->agreed = SPICA_OK;
    return status;
}

spica_status cluster_compare(struct cluster *cluster, uint64_t hash, const char *complaint)
{
    if (!has_peers(cluster))
        return SPICA_OK;
    TRY(cluster_agree(cluster, SPICA_OK));
    int64_t least[] = {(int64_t)(hash >> 1), -(int64_t)(hash >> 1)};
    cluster->transport->least(cluster, least, COUNT_OF(least));
    return least[0] == -least[1] ? SPICA_OK : FAIL(SPICA_ERROR_ARGUMENT, "%s", complaint);
}

spica_status cluster_broadcast(struct cluster *cluster, void *block, size_t bytes)
{
    TRY(cluster_agree(cluster, SPICA_OK));
    if (has_peers(cluster))
        cluster->transport->broadcast(cluster, 0, block, bytes);
    return SPICA_OK;
}

spica_status cluster_merge(struct cluster *cluster, void *block, size_t bytes)
{
    TRY(cluster_agree(cluster, SPICA_OK));
    if (has_peers(cluster))
        cluster->transport->merge(cluster, block, bytes);
    return SPICA_OK;
}

spica_status cluster_collect(struct cluster *cluster, const void *record, size_t bytes, void **all)
{
    char *records = allocate_zeroed(cluster_size(cluster), bytes);
    *all = NULL;
    if (!records)
        return SPICA_ERROR_MEMORY;
    memcpy(records + cluster_rank(cluster) * bytes, record, bytes);
    const spica_status status = cluster_merge(cluster, records, cluster_size(cluster) * bytes);
    if (status < 0)
        free(records);
    else
        *all = records;
    return status;
}

void cluster_hand_in(struct cluster *cluster, int from, const void *block, void *to, size_t bytes)
{
    if (bytes == 0)
        return;
    if (from == 0)
        memmove(to, block, bytes);
    else if (cluster->rank == from)
        cluster->transport->send(cluster, 0, block, bytes);
    else
        cluster->transport->receive(cluster, from, to, bytes);
}
